"""Saving to a typed path, without a browser."""

import ipywidgets as widgets
import pytest

import mcwidgets as mc
from mcwidgets.widgets.panels.files.export import ExportPanel
from tests.workspace.test_storage import VERSION_1


@pytest.fixture(scope="module")
def panel():
    return ExportPanel(mc.Workspace.load(VERSION_1))


def buttons(widget):
    found = {widget.description: widget} if isinstance(widget, widgets.Button) else {}
    for child in getattr(widget, "children", ()):
        found |= buttons(child)
    return found


def save(panel, path):
    panel.path.value = str(path)
    buttons(panel)["Save there"].click()


@pytest.mark.parametrize("content", [b'{"a": 1}', b'{"format": "other"}', b"[1]", b"3", b"\xff\x00\xfe", b""])
def test_another_file_is_replaced_only_on_request(panel, tmp_path, content):
    (path := tmp_path / "settings.json").write_bytes(content)
    save(panel, tmp_path / "settings")
    assert "not saved work" in panel.question.text and not panel.saved.text and path.read_bytes() == content
    buttons(panel)["Replace it"].click()
    assert mc.Workspace.load(path).reference == 30 and not panel.question.text


def test_a_question_that_was_withdrawn_cannot_be_answered(panel, tmp_path):
    (path := tmp_path / "settings.json").write_text("{}")
    for withdraw in (buttons(panel)["Keep it"].click, lambda: panel.path.set_trait("value", "elsewhere")):
        save(panel, path)
        withdraw()
        buttons(panel)["Replace it"].click()
        assert path.read_text() == "{}" and not panel.question.text


def test_new_files_and_saved_work_are_written_without_a_question(panel, tmp_path):
    (tmp_path / "old.json").write_bytes(VERSION_1.read_bytes())
    for name in ("new.json", "old.json"):
        save(panel, tmp_path / name)
        assert panel.saved.text == f"Saved to {tmp_path / name}."
    assert (tmp_path / "old.json").read_bytes() == (tmp_path / "new.json").read_bytes()
