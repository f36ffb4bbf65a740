"""The import and export panels, without a browser."""

import re

import pytest

import mcwidgets as mc
from mcwidgets.io.reading.sources import Source
from mcwidgets.widgets.panels.files.export import ExportPanel
from mcwidgets.widgets.panels.files.importer import ImportPanel
from tests.io.reading.samples import (
    STATES,
    X,
    assert_is_the_sample,
    long_rows,
    named,
    side_by_side,
    text,
    workbook,
)
from tests.io.reading.test_physics import polar
from tests.io.reading.test_survey import two_materials
from tests.workspace.test_storage import VERSION_1


@pytest.fixture
def loaded():
    return []


@pytest.fixture
def panel(loaded):
    return ImportPanel(loaded.append)


def upload(control, name, content):
    control.receive({"id": 0, "event": "begin", "names": [name]})
    for piece in (content[:100], content[100:]):
        control.receive({"id": 0, "event": "piece", "index": 0}, [piece])
    control.receive({"id": 0, "event": "end"})


def test_paste_preview_and_accept(panel, loaded):
    panel.paste.value = text(long_rows(), "\t")
    preview = panel.preview
    assert (preview.x.value, preview.y.value, preview.second_y.value) == tuple(long_rows()[0][1:])
    assert preview.states.value == "-10, 5, 20, 40" and preview.image.value and not loaded
    preview.use.click()
    assert_is_the_sample(loaded[0].curves)


def test_a_steep_curve_is_proposed_as_the_reference_and_another_can_be_chosen(panel, loaded):
    slopes = {0: 0.01, 10: 0.02, 20: 0.05, 30: 0.4, 40: 0.6, 50: 0.5, 60: 0.1}
    rows = [[state, f, 1e3 * f**slope] for state, slope in slopes.items() for f in (0.1, 0.3, 1, 3, 10)]
    panel.read(named(text([["T (°C)", "f (Hz)", "E' (MPa)"], *rows])))
    assert panel.preview.reference.label == "40 °C (proposed)"
    panel.accept()
    panel.preview.reference.value = 10
    panel.preview.change(y_scale="linear")
    panel.accept()
    assert [workspace.reference for workspace in loaded] == [40, 10]


def test_guesses_can_be_corrected(panel):
    panel.read(named(text(long_rows())))
    preview = panel.preview
    preview.second_y.value = ""
    preview.states.value = "1,5; 2,5; none; 4"
    preview.x_kind.value = "time"
    preview.y_scale.value = "linear"
    curves = preview.curves
    assert (curves.channels, curves.states) == (("G'",), (1.5, 2.5, 4))
    assert (curves.x_kind, curves.y_scale) == ("time", "linear")


def test_missing_states_can_be_typed(panel, loaded):
    upload(panel.upload, "bare.csv", text(side_by_side()).encode())
    preview = panel.preview
    assert (
        preview.use.disabled and "4 sweeps" in preview.error.text and "column group 4" in preview.table.value
    )
    preview.states.value = "1, 2"
    assert "2 values" in preview.error.text and preview.states.value == "1, 2"
    preview.states.value = ", ".join(map(str, STATES))
    preview.use.click()
    assert_is_the_sample(loaded[0].curves)


def test_unknown_columns_can_be_chosen(panel):
    panel.read(named(text([["T", *"uvqz"], *([s, x, 2 * x, 3 * x, 4 * x] for s in STATES for x in X)])))
    assert panel.preview.curves is None
    panel.preview.y.value = "q"
    assert panel.preview.curves.channels == ("q",)


def test_where_the_reader_gives_up_the_columns_are_marked_in_a_grid(panel, loaded, tmp_path, monkeypatch):
    rows = [[7 * x % 3, storage, t, x, loss, x % 2] for t, x, storage, loss in long_rows(header=())]
    (tmp_path / "bare.csv").write_text(text([["<b>rig 2"], *rows]))
    panel.read(tmp_path / "bare.csv")
    preview = panel.preview
    assert preview.use.disabled and preview.marking.value and "&lt;b&gt;rig 2" in preview.grid.value
    for column, role in ((0, "x"), (3, "x"), (1, "y"), (4, "y"), (2, "state")):
        preview.grid.receive({"event": "mark", "column": str(column), "role": role})
    assert_is_the_sample(preview.curves)
    assert (preview.x.value, preview.state.value) == ("column D", "column C")
    assert preview.to_code() == "curves = mc.read('bare.csv', header='none', x=3, y=[1, 4], state=2)"
    monkeypatch.chdir(tmp_path)
    exec(preview.to_code(), scope := {"mc": mc})
    assert_is_the_sample(scope["curves"])


def test_the_grid_starts_from_the_heading_row_that_was_found(panel):
    panel.read(named(text([["Operator:", "NN"], *long_rows()])))
    preview = panel.preview
    assert not preview.marking.value
    preview.marking.value = True
    preview.grid.receive({"event": "mark", "column": "3", "role": "y"})
    assert preview.arguments == {"header": 1, "y": 3} and preview.curves.channels == ("G''",)


def test_the_panel_never_goes_on_without_a_usable_point(panel, loaded):
    rows = [[t, x, -y] for t, x, y, _ in long_rows(header=())]
    panel.read(named(text([["T (°C)", "time (h)", "Change (dB)"], *rows])))
    preview = panel.preview
    assert preview.y_scale.value == "linear" and not preview.use.disabled
    preview.y_scale.value = "log"
    assert preview.use.disabled and "No point can be used" in preview.error.text
    assert "=" not in preview.notes.value
    with pytest.raises(mc.DataError, match="No point can be used"):
        panel.accept()
    assert not loaded


def test_a_sheet_can_be_chosen(panel):
    panel.read(workbook({"PS": long_rows(), "PC": long_rows()}))
    assert panel.preview.curves is None
    panel.preview.sheet.value = "PC"
    assert_is_the_sample(panel.preview.curves)


def test_a_bad_file_takes_the_place_of_a_good_one(panel, loaded):
    panel.read(named(text(long_rows())))
    upload(panel.upload, "<script>.csv", b"nothing")
    assert "&lt;script&gt;" in panel.preview.error.value and "<script>" not in panel.preview.summary.value
    with pytest.raises(mc.DataError, match="no curves"):
        panel.accept()


def test_examples_paths_and_saved_work(panel, loaded):
    panel.open_example("melt")
    panel.path.value = str(VERSION_1)
    assert [len(workspace.curves.channels) for workspace in loaded] == [2, 1]
    panel.path.value = "no such file"
    assert "Check the path" in panel.error.text


def test_a_hosted_panel_reads_no_path(loaded):
    panel = ImportPanel(loaded.append, allow_paths=False)
    panel.path.value = str(VERSION_1)
    assert not loaded and "Upload the file" in panel.error.text
    panel.read(Source("work.json", VERSION_1.read_bytes()))
    assert loaded


def test_downloads_and_code_follow_the_workspace():
    workspace = mc.Workspace.load(VERSION_1)
    panel = ExportPanel(workspace)
    assert "mc.superpose" in panel.code.value and "smooth_fit.csv" in dict(panel.menu.options).values()
    workspace.move(20, log10_a=0.625)
    panel.menu.value = "shifts.csv"
    assert b"20.0,0.625," in panel.download.make()[1]
    assert panel.downloads["shifts.csv"].make() == panel.download.make()
    assert "0.625" in panel.code.value and "smooth_fit.csv" not in dict(panel.menu.options).values()


def test_a_damaged_file_leaves_the_work_alone(tmp_path):
    workspace = mc.Workspace(mc.datasets.load("melt").curves)
    panel, before = ExportPanel(workspace), workspace.snapshot()
    upload(panel.upload, "work.json", VERSION_1.read_bytes()[:-50])
    assert "damaged" in panel.error.text and workspace.snapshot() is before
    upload(panel.upload, "work.json", VERSION_1.read_bytes())
    assert workspace.reference == 30
    workspace.undo()
    assert workspace.snapshot() is before


def test_a_refusal_is_mended_by_a_click(panel):
    panel.read(two_materials())
    preview = panel.preview
    assert preview.curves is None and "Material: PS | PC" in preview.error.text
    assert preview.remedies[0].description == "Only PS"
    preview.remedies[0].click()
    assert preview.curves.states == STATES and preview.arguments == {"where": {"Material": "PS"}}
    preview.specimen.value = "Run"
    assert set(preview.curves.to_frame().specimen) == {1, 2}


def test_filters_and_tick_boxes_are_a_where(panel):
    panel.read(two_materials())
    preview, table = panel.preview, panel.preview.table
    number = re.search(r'data-filter="(\d)" aria-label="Material"', table.value)[1]
    table.receive({"event": "filter", "filter": number, "level": "1"})
    table.receive({"event": "tick", "sweep": "8", "on": False})
    assert preview.arguments["where"] == {"Material": "PC", "sweep": list(range(10, 17))}
    assert (len(preview.curves.specimens_at(-10)), len(preview.curves.specimens_at(5))) == (1, 2)
    table.receive({"event": "tick", "sweep": "all", "on": False})
    assert preview.error.text == "No sweep is ticked." and table.value.count("data-sweep") == 9
    table.receive({"event": "tick", "sweep": "all", "on": True})
    assert preview.arguments["where"] == {"Material": "PC"}


def test_uploads_add_up_and_a_file_can_be_removed(panel):
    for state in (*STATES, 40.0):
        upload(panel.upload, f"<i>{state}.csv", text(long_rows(states=[state])).encode())
    assert_is_the_sample(panel.preview.curves)
    assert "<i>" not in panel.preview.names.value + panel.preview.table.value
    panel.preview.names.receive({"event": "remove", "name": "<i>5.0.csv"})
    assert panel.preview.curves.states == (-10, 20, 40)
    panel.accept()
    upload(panel.upload, "next.csv", text(long_rows(states=[1, 2])).encode())
    assert panel.preview.curves.states == (1, 2)
    panel.remove("next.csv")
    assert panel.preview.curves is None and panel.preview.layout.display == "none"


def test_the_phase_angle_is_offered(panel):
    panel.read(polar())
    panel.preview.add_angle.click()
    assert panel.preview.curves.y_scales == ("log", "linear")
