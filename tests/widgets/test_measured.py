"""The "What was measured" box, in the Explorer and in the import panel."""

import pandas as pd
import pytest

import mcwidgets as mc
from mcwidgets.widgets import (
    DataPanel,
    ExportPanel,
    FindingsPanel,
    ImportPanel,
    LifetimePanel,
    MasterPanel,
    MeasuredPanel,
    RheologyPanel,
    ShiftPanel,
    SpectrumPanel,
)
from mcwidgets.widgets.parts.wording import for_widgets
from tests.widgets import samples

pytestmark = pytest.mark.filterwarnings("error::mcwidgets.errors.AssumptionWarning")
REMEDY = "State it under “What was measured”."
COLUMNS = {"state": "Oven", "x": "w (rad/s)", "y": ["One (Pa)", "Two (Pa)"]}


@pytest.fixture
def ws():
    return mc.Workspace(samples.vague_curves(), progress=False)


@pytest.fixture
def importer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    samples.vaguely_named().to_csv("vague.csv", index=False)
    panel = ImportPanel(lambda _: None)
    panel.read("vague.csv", **COLUMNS)
    return panel


def shown(box):
    return [(row.name.text, row.unit.value, row.kind.menu.value, row.kind.source.text) for row in box.rows]


def test_the_box_is_built_when_opened_and_its_button_counts_what_is_open(ws):
    button = mc.Explorer(ws)._desk.measured
    assert button.panel is None and button.description == "What was measured (4)"
    button.value = True
    box = button.panel.box
    state, _, one, two = box.rows
    assert shown(box)[::2] == [("Oven", "", "", "unknown"), ("One", "Pa", "storage modulus", "assumed")]
    assert "temperature" not in dict(one.kind.menu.options)
    state.kind.menu.value = "none of these"
    for choice in (one.kind, two.kind, box.deformation):
        choice.confirm.click()
    assert list(ws.curves.describe().source) == ["given", "read", "given", "given"]
    assert (ws.curves.state_quantity.kind, ws.curves.deformation) == (None, "shear")
    assert button.description == "What was measured"
    button.value = False
    ws.undo()
    button.value = True
    assert box.deformation.source.text == "assumed" and button.description.endswith("(1)")


def test_law_menus_and_labels_follow_a_correction_and_its_undo(ws):
    box, shifts, master, data = MeasuredPanel(ws).box, ShiftPanel(ws), MasterPanel(ws), DataPanel(ws)
    box.rows[0].kind.menu.value = "concentration"
    assert "WLF" not in dict(shifts.law.options)
    ws.undo()
    assert "WLF" in dict(shifts.law.options) and box.rows[0].kind.menu.value == ""
    box.rows[0].unit.value, box.rows[1].unit.value = " °C ", "Hz"
    assert shown(box)[0] == ("Oven", "°C", "temperature", "read")
    assert shifts.plot.x.widget.label == "Oven (°C)"
    assert master.plot.x.widget.label.endswith("(Hz)") and data.plot.x.widget.label == "ω (Hz)"


def test_a_lifetime_is_offered_once_x_is_a_time(ws):
    box, lifetime = MeasuredPanel(ws).box, LifetimePanel(ws)
    assert lifetime.layout.display == "none"
    box.rows[1].unit.value = "weeks"
    box.rows[1].kind.menu.value = "time"
    assert lifetime.layout.display is None and lifetime.plot.x.widget.label == "w (weeks)"


def test_a_refused_unit_is_explained_and_put_back(ws):
    box = MeasuredPanel(ws).box
    row = box.rows[2]
    row.kind.menu.value = "stress"
    row.unit.value = "N"
    assert "none of these" in box.error.text and "=" not in box.error.text and row.unit.value == "Pa"
    row.kind.menu.value = "none of these"
    row.unit.value = "N"
    row.kind.menu.value = "force"
    assert shown(box)[2] == ("One", "N", "force", "given") and not box.error.text


def test_other_curves_get_their_own_rows_and_names_stay_text(ws):
    box = MeasuredPanel(ws).box
    box.name.value = "<b>EPDM</b>"
    assert ws.name == "<b>EPDM</b>" and box.deformation.menu in box._grid.children
    spare = box.rows[3].unit
    xs = [samples.X] * 2
    ws.set_curves(mc.Curves.from_arrays([1, 2], xs, xs, state="<i>", x="t (s)", y="stress (Pa)"))
    assert len(box.rows) == 3 and spare.comm is None and box.rows[0].name.value == "&lt;i&gt;"
    assert box.name.value == "" and box.deformation.menu not in box._grid.children


def test_panels_say_what_is_assumed_without_python_or_a_warning(ws):
    ws.set_options(law="wlf")
    ws.auto()
    findings, rheology, spectrum = FindingsPanel(ws), RheologyPanel(ws), SpectrumPanel(ws)
    findings.more.value = True
    assert any(row.children[0].text.endswith(f"in °C. {REMEDY}") for row in findings._rows)
    assert (
        rheology.assumed.text == f"Took One (Pa) for the storage modulus and Two (Pa) for the loss. {REMEDY}"
    )
    assert REMEDY in spectrum.findings.value and "with_kinds" not in spectrum.findings.value
    assert spectrum.card.card.text and not spectrum.error.text

    files = ExportPanel(ws)
    files.menu.value, download, sent = "report.html", files.download, []
    download.send = lambda reply, buffers=None: sent.append(reply)
    download.receive({"request": 1})
    assert sent == [{"request": 1, "name": "report.html"}]

    ws.set_kinds({"One": "storage modulus", "Two": "loss modulus"})
    assert rheology.assumed.text == ""


def test_the_card_follows_the_deformation_in_the_box(ws):
    ws.set_kinds({"One": "storage modulus", "Two": "loss modulus"}, {"x": "Hz"})
    ws.auto()
    box, panel = MeasuredPanel(ws).box, SpectrumPanel(ws)
    assert panel.card.problem.text.endswith(REMEDY) and not panel.card.card.text
    panel.deformation.value = "shear"  # as programs do
    assert panel.spectrum.deformation == "shear" and panel.card.card.text
    box.deformation.menu.value = "tension"
    assert panel.spectrum.deformation == "tension" and "Poisson" in panel.card.problem.text


def test_a_name_with_brackets_leaves_no_python_in_a_remedy():
    message = "Took it. State it with curves.with_kinds(kinds={'G(t). [1]': 'time'}). Then (maybe) go on."
    assert for_widgets(message) == f"Took it. {REMEDY} Then (maybe) go on."


def test_the_import_panels_choices_are_arguments_of_read(importer):
    preview, box = importer.preview, importer.preview.measured
    preview.x_kind.value = "time"
    box.rows[1].kind.menu.value = "frequency"
    box.rows[0].kind.menu.value = "temperature"
    box.deformation.menu.value, box.name.value = "tension", "EPDM"
    stated = {
        "kinds": {"w": "frequency", "Oven": "temperature"},
        "deformation": "tension",
        "name": "EPDM",
    }
    assert preview.arguments == COLUMNS | stated
    assert (preview.curves.x_kind, preview.curves.deformation) == ("frequency", "tension")


def test_the_code_of_an_import_gives_the_same_curves_with_a_corrected_unit(importer):
    preview = importer.preview
    row = preview.measured.rows[2]
    row.unit.value = "1/Pa"
    row.kind.menu.value = "loss compliance"
    row.unit.value = "s"
    assert preview.measured.error.text
    assert shown(preview.measured)[2] == ("One", "1/Pa", "loss compliance", "given")
    exec(preview.to_code(), scope := {"mc": mc})
    pd.testing.assert_frame_equal(scope["curves"].describe(), preview.curves.describe())
    assert "with_kinds" in preview.code.value


def test_what_is_stated_lasts_as_long_as_its_column(importer):
    preview, box = importer.preview, importer.preview.measured
    box.rows[0].unit.value, box.rows[2].kind.menu.value = "°C", "stress"
    box.rows[3].kind.menu.value = "stress"
    samples.vaguely_named().eval("Oven = Oven + 1").to_csv("more.csv", index=False)
    importer.add("more.csv")
    preview.second_y.value = ""
    assert not preview.error.text and preview.arguments["kinds"] == {"One": "stress"}
    assert len(preview.curves.states) == 8 and preview.curves.state_quantity.unit == "°C"
    importer.read("vague.csv", **COLUMNS)
    assert shown(box)[0] == ("Oven", "", "", "unknown")
    importer.read("vague.csv", **COLUMNS, kinds={"Three": "stress"})
    assert "'Three'" in preview.error.text and preview.curves is None
