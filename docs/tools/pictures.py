"""Remakes the example files and the screenshots that are committed. It needs Chromium."""

import io
import tempfile
from pathlib import Path

import nbformat
from PIL import Image, ImageOps

from docs.tools import examples
from docs.tools.notebooks import NOTEBOOKS
from tests.browser.stage import Stage, launch, open_stage

FOLDER = Path(__file__).parents[1] / "images"
_AT_REST = 2500  # ms; plots glide to their places, and some are worked out in the background


def shoot(stage: Stage, name: str) -> None:
    stage.catch_up()
    stage.page.mouse.move(0, 0)
    stage.page.wait_for_timeout(_AT_REST)
    stage.page.wait_for_function("!document.querySelector('.mcw-busy')")
    taken = stage.page.locator(".widget-vbox:has(.mcw-panel) > .jupyter-widgets:has(.mcw-panel)").first
    picture = Image.open(io.BytesIO(taken.screenshot())).convert("RGB")
    picture = ImageOps.expand(picture, border=12, fill="white")
    picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(
        FOLDER / name, optimize=True
    )


def explore(stage: Stage, curves: str, setup: str = "", tab: str = "") -> None:
    stage.show(
        "mc.Explorer(ws, hosted=True)", f"ws = mc.Workspace({curves}, progress=False)\nws.auto()\n{setup}"
    )
    if tab:
        stage.open_tab(tab)
        stage.page.locator(".mcw-taller").click()


def of_the_manual(stage: Stage) -> list[str]:
    dma, seals, binders = (repr(str(examples.FOLDER / f"{name}.csv")) for name in ("dma", "seals", "binders"))
    scenes = {
        "explorer.png": ("mc.datasets.melt().curves, reference=140",),
        "shifts.png": (f"mc.read({dma}), reference=0", "ws.set_law('wlf')", "Shifts"),
        "spectrum.png": (
            f"mc.read({dma}), reference=0",
            "ws.set_law('wlf'); ws.set_spectrum(); ws.set_card('abaqus', poisson=0.35)",
            "Spectrum",
        ),
        "lifetime.png": (f"mc.read({seals}, specimen='Specimen')", "ws.set_lifetime(50, 40)", "Predict"),
        "formula.png": (
            f"mc.read({binders}, where={{'Ageing': 20}}), reference=30",
            "ws.set_formula('ca', {'Gg': '1 GPa'})",
            "Formula",
        ),
    }
    for name, scene in scenes.items():
        explore(stage, *scene)
        shoot(stage, name)

    stage.show("mc.Explorer()")
    with stage.page.expect_file_chooser() as chooser:
        stage.page.get_by_text("Upload files…").click()
    chooser.value.set_files(examples.FOLDER / "dma.csv")
    stage.button("Use these curves").wait_for()
    shoot(stage, "import.png")

    stage.show("mc.Lesson('clean', seed=7)")
    shoot(stage, "lesson.png")
    stage.run(_A_FAIR_ATTEMPT)
    stage.button("Reveal").click()
    stage.wait_for("widget.practice.revealed")
    shoot(stage, "reveal.png")
    return [*scenes, "import.png", "lesson.png", "reveal.png"]


_A_FAIR_ATTEMPT = """
best = mc.superpose(widget.workspace.curves).shifts
for row, slip in zip(best[1:].itertuples(), (0.03, -0.02, 0.06, 0.09)):
    widget.workspace.move(row.state, log10_a=row.log10_a + slip)
"""


def of_the_notebooks(stage: Stage, done: list[str]) -> None:
    """Each widget as its cell shows it."""
    for path in NOTEBOOKS:
        before = []
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                *lines, last = cell.source.splitlines()
                if cell.metadata.get("picture", done[0]) not in done:
                    stage.show(last, "\n".join([*before, *lines]))
                    shoot(stage, cell.metadata["picture"])
                before += lines if "picture" in cell.metadata else [*lines, last]


def main() -> None:
    examples.write()
    with (
        tempfile.TemporaryDirectory() as folder,
        launch() as browser,
        open_stage(browser, "voila", Path(folder)) as stage,
    ):
        stage.page.set_viewport_size({"width": 1200, "height": 768})
        of_the_notebooks(stage, done=of_the_manual(stage))


if __name__ == "__main__":
    main()
