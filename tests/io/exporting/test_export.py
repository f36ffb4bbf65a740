"""Tables, figures, the report and the code all say what the Workspace holds now."""

import base64
import html
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.figure import Figure

import mcwidgets as mc
from mcwidgets.io.exporting.exporter import render
from mcwidgets.workspace.code.script import as_code

HOSTILE = ["=1+1", "<script>alert(1)</script>", "$x$ \\oops{", "{=A1}", '@a\'"""\n']


@pytest.fixture(scope="module")
def melt():
    return mc.datasets.load("melt").curves


@pytest.fixture(scope="module")
def fitted(melt):
    workspace = mc.Workspace(melt, progress=False)
    workspace.auto()
    return workspace.snapshot()


@pytest.fixture
def workspace(fitted):
    return mc.Workspace.from_snapshot(fitted)


def table(source, content):
    return pd.read_csv(io.BytesIO(render(source, "csv", content)))


def run(code, **names):
    exec(code, names)
    return names


def change_reference(workspace, states):
    workspace.set_reference((states[2] + states[3]) / 2)


def edit_by_hand(workspace, states):
    workspace.move(states[3], log10_a=-1.25)


def exclude(workspace, states):
    workspace.exclude(states[-1])
    workspace.exclude(states[1], x_range=(1, 10))
    workspace.exclude_points([3, 5])


def all_and_optimize(workspace, states):
    exclude(workspace, states)
    workspace.lock(("log10_a", states[1]), workspace.values["log10_a", states[1]] + 0.01)
    workspace.optimize(progress=False)
    workspace.set_reference(states[1])


@pytest.mark.parametrize("change", [change_reference, edit_by_hand, exclude, all_and_optimize])
def test_every_export_follows_a_change(workspace, melt, change):
    change(workspace, melt.states)
    states, fit = workspace.curves.states, workspace.current_fit
    log10_a = np.array([workspace.values["log10_a", state] for state in states])
    assert (fit is None) == (change in (edit_by_hand, exclude))

    shifts = table(workspace, "shifts")
    assert list(shifts["state"]) == list(states) and list(shifts["log10_a"]) == pytest.approx(log10_a)
    assert shifts["log10_a_std"].isna().all() == (fit is None)
    assert (shifts["flags"] == "not fitted").all() == (fit is None)

    used = workspace.curves.to_frame().query("used")
    x = used["x"] * 10 ** used["state"].map(dict(zip(states, log10_a, strict=True)))
    np.testing.assert_allclose(table(workspace, "master_curve").iloc[:, 2], x)
    sheets = pd.read_excel(io.BytesIO(render(workspace, "xlsx")), sheet_name=None, engine="calamine")
    np.testing.assert_allclose(sheets["Shifts"]["log10_a"], log10_a)
    np.testing.assert_allclose(sheets["Master curve"].iloc[:, 2], x)
    assert ("Smooth fit" in sheets) == (fit is not None)

    dots = [line.get_xdata() for line in mc.plot(workspace).axes[0].lines if line.get_marker() != "None"]
    np.testing.assert_allclose(np.concatenate(dots), x)
    np.testing.assert_allclose(
        mc.plot(workspace, "shifts").axes[0].lines[0].get_ydata().astype(float), log10_a
    )

    report = render(workspace, "html").decode()
    assert f"Verdict: {fit.verdict if fit else 'not fitted'}" in report
    assert f"<td>Reference</td><td>{melt.label(workspace.reference)}</td>" in report
    assert f"mcwidgets {mc.__version__}" in report

    for names in (run(as_code(workspace.snapshot())), run(as_code(workspace.snapshot(), False), curves=melt)):
        again = names["fit" if fit else "workspace"]
        assert again.values == pytest.approx(workspace.values, abs=1e-9)
        assert again.locked.keys() == (fit or workspace).locked.keys()
        assert again.curves.to_frame().equals(workspace.curves.to_frame())


def test_smooth_fit_is_that_of_a_current_fit_only(workspace, melt):
    band = table(workspace, "smooth_fit")
    np.testing.assert_allclose(
        band[["y", "lower", "upper"]], workspace.fit.master_band()[["y", "lower", "upper"]]
    )
    edit_by_hand(workspace, melt.states)
    with pytest.raises(mc.DataError, match="Optimize first"):
        render(workspace, "csv", "smooth_fit")


def test_a_notebook_can_draw_a_figure(fitted):
    assert mc.plot(fitted.fit)._repr_png_().startswith(b"\x89PNG")


def test_a_stopped_run_is_not_a_fit(melt):
    stopped = mc.superpose(melt, progress=lambda iterate: False)
    assert set(table(stopped, "shifts")["flags"]) == {"not fitted"}


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.csv", b"state,")]
)
def test_the_extension_names_the_format(fitted, tmp_path, name, start):
    mc.export(fitted.fit, tmp_path / name, "shifts")
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.doc", None, r"\.csv"),
        ("a.csv", "all", "shifts"),
        ("a.png", "shared", "data"),
        ("no/a.csv", None, "Cannot write"),
    ],
)
def test_bad_requests_write_nothing(fitted, tmp_path, name, content, message):
    with pytest.raises(mc.DataError, match=message):
        mc.export(fitted.fit, tmp_path / name, content)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["points.csv", "results.xlsx"])
def test_exported_data_reads_back(workspace, melt, tmp_path, name):
    exclude(workspace, melt.states)
    mc.export(workspace, tmp_path / name, "data" if name.endswith("csv") else None)
    again = mc.read(tmp_path / name)
    pd.testing.assert_frame_equal(again.to_frame(), workspace.curves.to_frame())
    assert (again.x_quantity.unit, again.x_kind) == (melt.x_quantity.unit, melt.x_kind)
    mc.export(workspace, tmp_path / "master_curve.csv", "master_curve")
    assert len(mc.read(tmp_path / "master_curve.csv").x) == workspace.curves.used.sum()


def test_text_from_a_file_stays_text():
    x = np.logspace(0, 2, 12)
    ys = [np.log1p(x * 2**step) for step in range(len(HOSTILE))]
    curves = mc.Curves.from_arrays(HOSTILE, [x] * 5, ys, state="=cmd", x="$<b>$", y="+<i>y")
    workspace = mc.Workspace(curves, progress=False)
    workspace.auto()

    assert table(workspace, "shifts")["state"][0] == "'=1+1"
    assert list(table(workspace, "master_curve").iloc[:1, :2].to_dict("records")[0].items()) == [
        ("'=cmd", "'=1+1"),
        ("channel", "'+<i>y"),
    ]
    book = openpyxl.load_workbook(io.BytesIO(render(workspace, "xlsx")))
    assert [cell.value for cell in book["Shifts"]["A"][1:]] == HOSTILE
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)

    report = render(workspace, "html").decode()
    assert "&lt;script&gt;" in report and not re.search("<script|<i>|<b>\\$", report)
    for image in re.findall(r'base64,([^"]+)', report):
        svg = base64.b64decode(image).decode()
        assert "<script" not in svg and "DejaVuSans-Oblique-78" not in svg  # an italic x, from $x$
    assert run(as_code(workspace.snapshot()))["fit"].values == pytest.approx(workspace.values, abs=1e-9)


def test_undetermined_shifts_get_no_number():
    x = np.logspace(0, 2, 15)
    flat = 1 + 0.01 * np.random.default_rng(0).standard_normal((3, 15))
    fit = mc.superpose(mc.Curves.from_arrays([1, 2, 3], [x] * 3, flat), progress=False)
    assert render(fit, "html").decode().count("<td>undetermined</td>") >= 2
    assert list(mc.plot(fit, "shifts").axes[0].lines[0].get_xdata()) == [1]


def test_code_spells_out_the_options(melt):
    workspace = mc.Workspace(
        melt,
        method="pairwise",
        noise_floor=np.float64(0.02),
        prior=mc.GaussianPrior(0.1),
        vertical=mc.TemperatureDensity(lambda state: 1000 - state / 2),
        transforms=[mc.Background(bounds=(0, 1e-3))],
        locked={"background": 1e-4},
        progress=False,
    )
    workspace.auto()
    assert run(as_code(workspace.snapshot()))["fit"].values == pytest.approx(workspace.values, abs=1e-9)


def test_code_asks_for_what_it_cannot_write(melt):
    transforms = [mc.Background(bounds=(0, 1), shape=np.sqrt)]
    code = as_code(mc.Workspace(melt, transforms=transforms).snapshot())
    with pytest.raises(NameError, match="my_transforms"):
        run(code)
    assert run(code, my_transforms=transforms)["workspace"].options.transforms == tuple(transforms)


def test_the_master_table_has_a_row_for_each_point_and_says_that_x_is_reduced(workspace, melt):
    workspace.exclude(130, x_range=(0.05, 0.11), channel="G″ (Pa)")
    wide, long = table(workspace, "master_table"), table(workspace, "master_curve")
    assert list(wide) == ["T (°C)", "reduced ω at 120 °C (rad/s)", "G′ (Pa)", "G″ (Pa)"]
    assert len(wide) == len(melt.x) / 2 and wide["G″ (Pa)"].isna().sum() == 1
    for channel, rows in long.groupby("channel"):
        np.testing.assert_allclose(wide[[*wide.columns[:2], channel]].dropna(), rows.drop(columns="channel"))


def test_a_prediction_is_exported_for_a_state(fitted):
    written = pd.read_csv(io.BytesIO(render(fitted.fit, "csv", "prediction", state=150)))
    np.testing.assert_allclose(written[["y", "lower"]], fitted.fit.predict(150)[["y", "lower"]])
    with pytest.raises(mc.DataError, match="state="):
        render(fitted.fit, "csv", "prediction")


def test_a_figure_goes_into_given_axes_with_its_labels_and_without_the_fit(fitted):
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert fitted.fit.plot(ax=right, x_label="$a_T ω$", y_label="$\\oops{$", smooth=False) is figure
    assert not (left.lines or right.collections or figure.legends)
    assert len(right.lines) == 14 and right.get_xlabel() == "$a_T ω$"
    figure.savefig(io.BytesIO())


def test_a_spectrum_is_exported_as_a_card_its_terms_a_figure_and_in_the_report(workspace, melt, tmp_path):
    with pytest.raises(mc.DataError, match="no spectrum"):
        mc.export(workspace, tmp_path / "melt.inp")
    spectrum = workspace.spectrum = mc.spectrum(workspace.fit)
    workspace.set_law("wlf")
    card = spectrum.card("abaqus", poisson=0.45, law="wlf").encode()
    assert render(spectrum, "inp", poisson=0.45, law="wlf") == render(workspace, "inp", poisson=0.45) == card
    for terms in (table(spectrum, None), table(workspace, "spectrum")):
        np.testing.assert_allclose(terms.iloc[: len(spectrum.terms), :2], spectrum.terms, rtol=1e-5)
    assert len(mc.plot(spectrum).axes) == 3
    assert all(b"Relaxation spectrum" in render(source, "html") for source in (spectrum, workspace))
    edit_by_hand(workspace, melt.states)
    assert b"Relaxation spectrum" not in render(workspace, "html")


@pytest.mark.parametrize("name", HOSTILE[:2])
def test_the_report_and_the_workbook_say_what_was_measured(workspace, tmp_path, name):
    workspace.set_name(name)
    workspace.set_kinds(deformation="tension")
    report = render(workspace.current_fit, "html").decode()
    assert f"<h1>{html.escape(name)}: master curve" in report and "<script" not in report
    assert "<td>G′ (Pa), as y</td><td>storage modulus (read)</td>" in report and "tension (given)" in report
    mc.export(workspace, tmp_path / "results.xlsx")
    about = {item.value: text for item, text in openpyxl.load_workbook(tmp_path / "results.xlsx")["About"]}
    assert (about["Sample"].value, about["Sample"].data_type) == (name, "s")
    assert about["T (°C), as state"].value == "temperature (read)"
    pd.testing.assert_frame_equal(mc.read(tmp_path / "results.xlsx").to_frame(), workspace.curves.to_frame())
