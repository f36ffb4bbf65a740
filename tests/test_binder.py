import shutil

import pytest
from traitlets.config.loader import PyFileConfigLoader

from tests.conftest import ROOT


@pytest.mark.parametrize("host", [None, 300])
def test_the_idle_limit_is_set_only_where_the_host_has_none(host, tmp_path, monkeypatch):
    monkeypatch.setattr("jupyter_core.paths.jupyter_config_path", lambda: [str(tmp_path)])
    shutil.copy(ROOT / "binder" / "settings.py", tmp_path / "voila.py")
    if host:
        (tmp_path / "jupyter_config.json").write_text(
            f'{{"MappingKernelManager": {{"cull_idle_timeout": {host}}}}}'
        )
    settings = PyFileConfigLoader("voila.py", str(tmp_path)).load_config()
    assert dict(settings.MappingKernelManager).get("cull_idle_timeout") == (None if host else 600)
