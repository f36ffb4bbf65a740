"""How live the Explorer feels in Chromium, at 22 curves × 60 points × 2 channels.

Run it from the checkout: python -m benchmarks.browser [voila|lab]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.browser.plots import PlotOnPage
from tests.browser.stage import launch, open_stage

CURVE, DRAGS, MOVES, RUNS = 10, 5, 60, 5
RANDOM = np.random.default_rng(0)

SETUP = """
import time, numpy as np
random, omega, times = np.random.default_rng(0), np.logspace(-1, 2, 60), np.logspace(-3, 7, 41)
temperatures = np.linspace(100, 205, 22)
def moduli(temperature):
    reduced = np.outer(omega * 10 ** (-10 * (temperature - 100) / (temperature - 30)), times)
    weights = 1e5 * times**-0.35 * (1 + 8 * (times > 1e4)) / (1 + reduced**2)
    exact = np.column_stack([(weights * reduced**2).sum(axis=1), (weights * reduced).sum(axis=1)])
    return exact * np.exp(0.02 * random.standard_normal(exact.shape))
names = dict(state="T (°C)", x="ω (rad/s)", y=["G′ (Pa)", "G″ (Pa)"])
ws = mc.Workspace(mc.Curves.from_arrays(temperatures, [omega] * 22, list(map(moduli, temperatures)), **names))
ended = []
ws.observe(lambda change: change.new or ended.append(time.time()), "running")
"""

# A message posted from an animation frame is handled once that frame has been rendered.
WATCH = """(curve) => {
  const rendered = (then) => requestAnimationFrame(() => {
    const channel = new MessageChannel();
    channel.port1.onmessage = then;
    channel.port2.postMessage(0);
  });
  Object.assign(window, { moves: [], readouts: [], markers: [], verdicts: [] });
  addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    const move = { x: event.clientX, at: event.timeStamp, moved: performance.now() };
    moves.push(move);
    rendered(() => (move.rendered = performance.now()));
  });
  const box = document.querySelectorAll(".mcw-table tbody tr")[curve].querySelector(".mcw-readout");
  new MutationObserver(() => {
    const value = parseFloat(box.textContent.replace("−", "-"));
    rendered(() => readouts.push({ value, at: performance.now() }));
  }).observe(box, { childList: true });
  const marker = document.querySelector(".mcw-marker");
  new MutationObserver(() => {
    const value = Number(marker.dataset.value);
    rendered(() => markers.push({ value, at: performance.now() }));
  }).observe(marker, { attributeFilter: ["d"], subtree: true });
  new MutationObserver(() => {
    if (document.querySelector(".mcw-status :is(.mcw-good, .mcw-doubtful, .mcw-poor)"))
      rendered(() => rendered(() => verdicts.push(Date.now())));
  }).observe(document.querySelector(".mcw-status"), { childList: true, subtree: true });
}"""


def measure_drag(stage, plot):
    """For each pointer event of a drag: ms until the curve, its readout and its marker show it."""
    page, (x, y), (per_pixel, _) = stage.page, plot.points(CURVE)[0], plot.per_pixel()
    page.evaluate("moves.length = readouts.length = markers.length = 0")
    page.mouse.move(x, y)
    page.mouse.down()
    stage.catch_up()
    for step in range(MOVES):
        # At random moments: Playwright waits for each event's frame, and would fall in step with the frames.
        time.sleep(RANDOM.uniform(0, 1 / 60))
        page.mouse.move(x + 4 + step, y)
    page.mouse.up()
    plot.wait_for_drop()
    stage.catch_up()
    displays, delays = page.evaluate("[readouts, markers]"), []
    for move in page.evaluate("moves"):
        reached = (move["x"] - x - 0.5) * per_pixel
        shown = [next(one["at"] for one in own if abs(one["value"]) >= reached) for own in displays]
        delays.append(np.array([move["moved"], move["rendered"], *shown]) - move["at"])
    return delays


def measure_backlog(stage):
    """Milliseconds from the end of a run in the kernel until the page has rendered its result."""
    stage.page.evaluate("verdicts.length = 0")
    stage.button("Optimize").click()
    stage.page.wait_for_function("verdicts.length", polling=100)
    return stage.page.evaluate("verdicts[0]") - 1000 * stage.value("ended[-1]")


def main(frontend="voila"):
    with (
        tempfile.TemporaryDirectory() as folder,
        launch() as browser,
        open_stage(browser, frontend, Path(folder)) as stage,
    ):
        stage.show("mc.Explorer(ws)", SETUP)
        stage.run(f"ws.selected = ws.curves.states[{CURVE}]")
        stage.open_tab("Shifts")
        stage.page.wait_for_selector(".mcw-marker[data-value]")
        stage.page.evaluate(WATCH, CURVE)
        plot, delays, backlogs = PlotOnPage(stage.panel("Master curve")), [], []
        for _ in range(DRAGS):
            stage.run(f"ws.reset(); ws.selected = ws.curves.states[{CURVE}]")
            stage.catch_up()
            delays += measure_drag(stage, plot)
        for _ in range(RUNS):
            stage.run("ws.reset()")
            stage.catch_up()
            backlogs.append(measure_backlog(stage))
        print(f"{frontend}, Chromium {browser.version}: {len(delays)} pointer events, {RUNS} runs\n")
    names = (
        "pointer to the curve moved",
        "pointer to that frame rendered",
        "pointer to the row's readout",
        "pointer to the loss marker",
    )
    print("| ms | median | 95th percentile |\n| --- | --- | --- |")
    for name, times in (
        *zip(names, np.transpose(delays), strict=True),
        ("end of a run to its result", backlogs),
    ):
        print(f"| {name} | {np.median(times):.0f} | {np.percentile(times, 95):.0f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
