"""Nothing outlives `close()`: no widget, no observer and no thread."""

import asyncio
import threading

import pytest
from ipywidgets.widgets.widget import _instances

import mcwidgets as mc
from mcwidgets.widgets import App, ImportPanel, Toolbar
from mcwidgets.widgets.parts.jobs import Job
from mcwidgets.workspace.storage.recovery import Recovery
from tests.widgets import samples
from tests.widgets.test_panels import PANELS, errors, within, workspace


@pytest.fixture
def survivors():
    before = set(_instances)
    return lambda: [type(widget).__name__ for key, widget in _instances.items() if key not in before]


def observers(thing):
    return sum(len(each) for kinds in thing._trait_notifiers.values() for each in kinds.values())


def test_each_panel_closes_all_its_parts_and_no_other_panel_s(survivors):
    ws = workspace("emulsion-like")
    ws.auto()
    other = Toolbar(ws)
    kept, listening = survivors(), observers(ws)
    for kind in PANELS:
        kind(ws).close()
        assert (survivors(), observers(ws)) == (kept, listening), kind
    ws.undo()
    assert not other.redo.disabled


def test_a_lesson_leaves_nothing_after_several_exercises(survivors):
    lesson = mc.Lesson()
    for name in ("vertical", "clean"):
        lesson.practice.open(name)
        lesson.reveal.click()
    assert lesson.practice.revealed
    lesson.close()
    lesson.close()
    lesson.practice.open("noisy")
    assert survivors() == []
    fresh = mc.teaching.Practice()
    assert observers(lesson.practice) == observers(fresh)
    assert observers(lesson.workspace) == observers(fresh.workspace)


def test_an_explorer_leaves_nothing_after_every_tab_and_other_data(survivors):
    ws = workspace("emulsion-like")
    listening, explorer = observers(ws), mc.Explorer(ws)
    tabs = explorer._desk.tabs
    for curves in (
        samples.modulus_and_phase(),
        samples.ageing(),
        samples.glass_former(4),
        samples.viscosity(),
    ):
        ws.auto()
        for index in reversed(range(len(tabs.children))):
            tabs.selected_index = index
        explorer._show_importer()
        explorer._show_desk()
        ws.set_curves(curves)
    assert all(page.children for page in tabs.children) and not errors(explorer)
    explorer.close()
    ws.undo()
    assert (survivors(), observers(ws)) == ([], listening)


def test_an_explorer_leaves_nothing_of_its_import_panel_and_recovery_offer(survivors, tmp_path):
    ws = workspace("melt")
    Recovery(tmp_path).keep(ws.snapshot())
    explorer = mc.Explorer()
    explorer.keep_recovery_copies(tmp_path)
    (importer,) = within(explorer, ImportPanel)
    for curves in (samples.viscosity(), samples.ageing()):
        curves.to_frame()[["state", "x", "y"]].to_csv(tmp_path / "data.csv", index=False)
        importer.read(tmp_path / "data.csv", state="state", x="x", y="y")
        importer.accept()
    assert len(explorer.workspace.curves.x) == len(curves.x)
    explorer.close()
    assert survivors() == []


def test_the_app_closes_the_pages_that_are_out_of_sight(survivors):
    app = App("lesson=clean")
    app.open_own_data()
    app.open_start()
    app.close()
    assert survivors() == []


def test_closing_ends_a_run_and_a_job():
    started, ended = threading.Event(), []

    def endless(progress):
        started.set()
        while progress(None):
            started.wait()
        ended.append(True)

    async def main():
        toolbar.auto.click()
        toolbar.job = Job(toolbar)
        toolbar.job.start(endless, ended.append)
        assert await asyncio.to_thread(started.wait, 30) and ws.running
        toolbar.close()
        assert not ws.running
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    ws = workspace("melt")
    toolbar, before = Toolbar(ws), ws.snapshot()
    asyncio.run(main())  # which waits for the threads
    assert ended == [True] and ws.snapshot() is before and not ws.previewing
