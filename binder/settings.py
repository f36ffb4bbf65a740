"""Settings for Jupyter's server and for Voila, so that no kernel outlives its visitor."""

import os
from pathlib import Path

from jupyter_core.paths import jupyter_config_path

c = get_config()  # noqa: F821


def host_has_a_limit():
    """This file outranks the host's, so it must leave the host's own limit alone."""
    files = [path for folder in jupyter_config_path() for path in Path(folder).glob("*") if path.is_file()]
    texts = (path.read_text(encoding="utf-8", errors="replace") for path in files if os.access(path, os.R_OK))
    in_a_file = any("cull_idle_timeout" in text and "host_has_a_limit" not in text for text in texts)
    return in_a_file or "cull_idle_timeout" in c.MappingKernelManager


if not host_has_a_limit():
    c.MappingKernelManager.cull_idle_timeout = 600
    c.MappingKernelManager.cull_interval = 60
    c.MappingKernelManager.cull_connected = True


def set_xsrf_cookie(request, **_):
    """A page that is closed or reloaded needs this cookie to shut its kernel down."""
    request.xsrf_token  # noqa: B018


c.VoilaConfiguration.prelaunch_hook = set_xsrf_cookie
