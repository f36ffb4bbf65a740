"""Reading a plot off the page, and moving the real mouse over it."""

import json

import numpy as np

# From the SVG as drawn, not from what the drag script believes.
_POINTS = """(plot, name) => [...plot.querySelectorAll('g.curve')]
    .filter((group) => group.__data__.name === name)
    .flatMap((group) => {
        const path = group.querySelector('path.line'), matrix = path.getScreenCTM();
        return [...(path.getAttribute('d') ?? '').matchAll(/[ML]([^,]+),([^MLZ]+)/g)]
            .map(([, x, y]) => new DOMPoint(+x, +y).matrixTransform(matrix)).map(({ x, y }) => [x, y]);
    })"""


class PlotOnPage:
    """The first plot inside a locator. Curves go by their position in `curves.all_states`."""

    def __init__(self, within, index=0):
        self.element = within.locator(".mcw-plot").nth(index)
        self.page = within.page

    def points(self, curve):
        """Where the curve's points are on the screen, a row of x and y for each."""
        return self.line(f"points:{curve}")

    def line(self, name):
        return np.array(self.element.evaluate(_POINTS, name))

    def middle(self, curve):
        points = self.points(curve)
        return points[len(points) // 2]

    def drawing(self):
        """Everything that is drawn, for telling whether it changed."""
        return self.element.evaluate(
            "(plot) => [...plot.querySelectorAll('path.line')].map((path) => path.getAttribute('d')).join('')"
        )

    def per_pixel(self):
        """Axis units (decades, on a log axis) for a pixel rightward and a pixel upward."""
        left, right, bottom, top = json.loads(self.element.locator(".mcw-pointer").get_attribute("data-view"))
        area = self.element.locator(".plotarea_events").bounding_box()
        return (right - left) / area["width"], (top - bottom) / area["height"]

    def drag(self, start, dx, dy=0, steps=6, release=True):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(start[0] + dx, start[1] + dy, steps=steps)
        if release:
            mouse.up()

    def wait_for_drop(self):
        """Until Python has redrawn what was dragged or brushed."""
        self.element.locator(".mcw-ghost, .mcw-box").first.wait_for(state="detached")
