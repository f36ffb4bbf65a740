import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import mcwidgets as mc
from mcwidgets import datasets
from mcwidgets.datasets import download


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    monkeypatch.setenv("MCWIDGETS_OFFLINE", "1")
    monkeypatch.setenv("MCWIDGETS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("MCWIDGETS_DATA", raising=False)


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A local server with a generated file in the emulsion's layout; yields that file's path."""
    path = tmp_path / "served" / "emulsions_v2.csv"
    path.parent.mkdir()
    rows = [",".join(f"{10**row},{row + state + 1}" for state in range(7)) for row in range(4)]
    path.write_text("\n".join(["state,," * 6 + "state,", ",".join(["X,Y"] * 7), *rows]))
    monkeypatch.setitem(download.SHA256, path.name, hashlib.sha256(path.read_bytes()).hexdigest())
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=path.parent)
    ) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("MCWIDGETS_DATA_URL", f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("MCWIDGETS_OFFLINE")
        yield path
        http.shutdown()


@pytest.mark.parametrize("name", datasets.generated_names())
def test_generated_examples_are_seeded_and_as_noisy_as_asked(name):
    example = datasets.load(name, seed=3, noise=0.05)
    assert example.generated
    assert tuple(example.truth.state) == example.curves.states
    assert example.curves.notes == []
    np.testing.assert_array_equal(example.curves.y, datasets.load(name, seed=3, noise=0.05).curves.y)
    assert not np.array_equal(example.curves.y, datasets.load(name, seed=4, noise=0.05).curves.y)

    exact = datasets.load(name, noise=0).curves.to_frame()
    scale = exact.groupby("state").y.transform("max") if name == "diffusion" else exact.y
    assert np.std((example.curves.y - exact.y) / scale) == pytest.approx(0.05, rel=0.2)


@pytest.mark.parametrize("name", datasets.generated_names())
def test_the_truth_collapses_the_noiseless_curves(name):
    example = datasets.load(name, noise=0)
    points = example.curves.to_frame().drop_duplicates().merge(example.truth)
    x, y = points.x, points.y - example.parameters.get("background", 0) * points.x
    if mu := example.parameters.get("mu"):
        x = ((x + points.state) ** (1 - mu) - points.state ** (1 - mu)) / (1 - mu)
    x, y = x * 10**points.log10_a, y * 10**points.log10_b
    points = points.assign(x=x, y=y) if name == "diffusion" else points.assign(x=np.log(x), y=np.log(y))

    for _, channel in points.groupby(["channel", "branch"] if name == "gel" else "channel"):
        curves = [curve for _, curve in channel.groupby("state")]
        for first, second in pairwise(curves):
            overlap = second[second.x.between(first.x.min(), first.x.max())]
            assert len(overlap) >= 5
            np.testing.assert_allclose(CubicSpline(first.x, first.y)(overlap.x), overlap.y, atol=1e-3)


@pytest.mark.parametrize(("name", "sign"), [("melt", 1), ("creep", -1)])
def test_wlf_constants_are_those_at_the_first_state(name, sign):
    example = datasets.load(name)
    above = example.truth.state - example.truth.state[0]
    wlf = -example.parameters["C1"] * above / (example.parameters["C2"] + above)
    np.testing.assert_allclose(sign * example.truth.log10_a, wlf, atol=1e-12)


def test_diffusion_has_zero_and_negative_values_and_uses_them_all():
    points = datasets.diffusion().curves.to_frame()
    assert (points.x == 0).any() and (points.x < 0).any() and (points.y < 0).any() and points.used.all()


@pytest.mark.parametrize("name", datasets.paper_names())
def test_paper_sets_equal_the_tidy_files(name, reference_data, paper_curves, monkeypatch):
    monkeypatch.setenv("MCWIDGETS_DATA", str(reference_data))
    example = datasets.load_or_stand_in(name)
    assert not example.generated and example.truth is None
    columns = ["state", "x", "y", "used"]
    ours, tidy = (
        curves.to_frame()[columns].sort_values(columns, ignore_index=True)
        for curves in (example.curves, paper_curves(name))
    )
    pd.testing.assert_frame_equal(ours, tidy, rtol=1e-6, atol=0)


def test_plazeks_shifts_are_the_published_ones(reference_data):
    published = pd.read_json(reference_data / "paper" / "expected.json").polystyrene
    assert list(datasets.plazek_shifts().state) == published["temperature"]
    np.testing.assert_allclose(10 ** datasets.plazek_shifts().log10_aT, published["aT_manual"])


def test_a_download_is_cached_and_then_works_offline(server, monkeypatch):
    assert list(datasets.emulsion().curves.y[:4]) == [1, 2, 3, 4]
    server.unlink()
    monkeypatch.setenv("MCWIDGETS_OFFLINE", "1")
    assert len(datasets.emulsion().curves.states) == 7


def test_a_damaged_cache_is_downloaded_again(server):
    download.locate(server.name).write_text("cut short")
    assert download.locate(server.name).read_text() == server.read_text()


def test_a_wrong_or_missing_download_says_where_to_put_the_file(server, tmp_path):
    server.write_text("a login page")
    with pytest.raises(mc.DataError, match="not the published file"):
        datasets.emulsion()
    server.unlink()
    with pytest.raises(mc.DataError, match=r"download failed.*emulsions_v2\.csv.*MCWIDGETS_DATA") as caught:
        datasets.emulsion()
    assert str(tmp_path / "cache") in str(caught.value)
    assert not list((tmp_path / "cache").iterdir())


@pytest.mark.parametrize("place", ["", "original", "paper/original"])
def test_the_users_folder_comes_first_and_is_checked(place, server, tmp_path, monkeypatch):
    folder = tmp_path / "mine" / place
    folder.mkdir(parents=True)
    path = server.rename(folder / server.name)
    monkeypatch.setenv("MCWIDGETS_DATA", str(tmp_path / "mine"))
    assert download.locate(path.name) == path
    path.write_text("edited")
    with pytest.raises(mc.DataError, match="differs from the published file"):
        datasets.load_or_stand_in("emulsion")


@pytest.mark.parametrize("name", datasets.paper_names())
def test_offline_a_stand_in_is_labelled_as_such(name):
    with pytest.raises(mc.DataError, match="MCWIDGETS_OFFLINE"):
        datasets.load(name)
    example = datasets.load_or_stand_in(name)
    assert example.generated
    assert "stand-in" in example.title and "not measurements" in example._repr_html_()


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("rubber", {}, "Use one of: melt"),
        ("melt", {"noise": -1}, "noise level"),
        ("melt", {"seed": 1.5}, "whole number"),
        ("polystyrene", {"seed": 1}, "measured data"),
    ],
)
def test_bad_requests_are_named(name, settings, message):
    with pytest.raises(mc.DataError, match=message):
        datasets.load(name, **settings)
