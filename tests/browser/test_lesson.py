"""The hosted app, as a student meets it."""

import re
import shutil

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from mcwidgets.teaching import Practice, read_attempts
from tests.browser import servers
from tests.browser.plots import PlotOnPage
from tests.browser.sight import clipped, in_sight
from tests.browser.stage import PATIENCE, new_page, wait_until
from tests.conftest import ROOT

expect.set_options(timeout=PATIENCE * 1000)

ILLEGIBLE = """(cells) => cells.filter((cell) => {
  const range = document.createRange();
  range.selectNodeContents(cell);
  const named = getComputedStyle(cell, "::before").content !== "none";
  return !named || range.getClientRects().length > 1 || parseFloat(getComputedStyle(cell).fontSize) < 12;
}).map((cell) => cell.textContent)"""
DROP = """(zone, files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app")
    shutil.copy(ROOT / "binder" / "app.ipynb", folder)
    with servers.voila(folder) as address:
        yield f"{address}/voila/render/app.ipynb", folder


class Visitor:
    def __init__(self, browser, address):
        self.page, self.errors = new_page(browser)
        self.received = []
        self.page.on("websocket", lambda socket: socket.on("framereceived", self.received.append))
        self.page.goto(address)
        self.board = PlotOnPage(self.page.locator(".mcw-lesson"))

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def shifts(self):
        """To the right, in decades. The table shows log aT, which divides a time."""
        return [
            -float(box.input_value().replace("−", "-"))
            for box in self.page.locator(".mcw-number:visible").all()
        ]

    def wait_for_board(self):
        self.page.wait_for_selector(".mcw-lesson .mcw-plot[data-ready] .tick")
        wait_until(self.page, lambda: self.shifts() == [0] * 4 and self._at_rest())

    def _at_rest(self):
        """Whether the first and last curves are drawn unshifted, three decades wide."""
        spans = [self.board.points(curve)[[0, -1], 0] for curve in (0, 4) if len(self.board.points(curve))]
        return (
            len(spans) == 2
            and np.allclose(*spans)
            and abs(np.ptp(spans[0]) * self.board.per_pixel()[0] - 3) < 0.01
        )

    def shift_by_hand(self, shifts):
        for curve, shift in enumerate(shifts, 1):
            self.board.drag(self.board.points(curve)[-1], shift / self.board.per_pixel()[0])
            self.board.wait_for_drop()
        wait_until(self.page, lambda: np.allclose(self.shifts()[: len(shifts)], shifts, atol=0.015))

    def was_sent(self, value):
        """Whether a number has reached the page: as text to three decimals, or in an array."""
        text = re.compile(rf"(?<![\d.])({value:.3f}(?!\d)|{str(value)[:7]})".replace(".", r"\."))
        frames = [frame if isinstance(frame, bytes) else frame.encode() for frame in self.received]
        return any(text.search(frame.decode("latin-1")) or _holds(frame, value) for frame in frames)


def _holds(frame, value):
    """Every curve has a point at 1 s, which a shift would put at x = that shift."""
    arrays = (np.frombuffer(frame, "<f8", (len(frame) - start) // 8, start) for start in range(8))
    with np.errstate(all="ignore"):
        return any((abs(array - value) < 1e-6).any() for array in arrays)


def test_a_whole_lesson(browser, app, tmp_path):
    address, folder = app
    answer = Practice("clean", seed=7).reveal().shifts
    student = Visitor(browser, f"{address}?seed=7")
    page = student.page
    student.press("1. A clean melt")
    student.wait_for_board()

    student.press("Hint")
    expect(page.locator(".mcw-advice")).to_contain_text("The reference curve stays put")
    misfit = page.locator(".mcw-joints b").last
    wait_until(page, lambda: "%" in misfit.inner_text())  # once torch is loaded
    before = float(misfit.inner_text().rstrip("%"))
    student.shift_by_hand(answer.truth + 0.1)
    wait_until(page, lambda: float(misfit.inner_text().rstrip("%")) < before / 5)
    assert not any(map(student.was_sent, [*answer.truth, *answer.automatic]))

    student.press("Reveal")
    report = page.locator(".mcw-lesson")
    for text in ("Attempt 1", "Curve by curve", "As WLF constants", "As a long-time prediction"):
        expect(report).to_contain_text(text)
    assert all(map(student.was_sent, [*answer.truth, *answer.automatic]))

    def drawn_shift():
        return (student.board.points(4)[0, 0] - student.board.points(0)[0, 0]) * student.board.per_pixel()[0]

    wait_until(page, lambda: abs(drawn_shift() - answer.automatic.iloc[-1]) < 0.01)

    student.press("Try again")
    student.wait_for_board()
    assert f"{answer.truth.iloc[-1]:.3f}" not in report.text_content()
    student.shift_by_hand(answer.truth - 0.1)
    student.press("Reveal")
    expect(report).to_contain_text("Your 2 attempts scatter by 0.1")

    page.get_by_label("Your name").fill("Zoë <b>")
    with page.expect_download() as download:
        student.press("Download attempts")
    download.value.save_as(tmp_path / "attempts.csv")
    attempts = read_attempts(tmp_path)
    assert set(attempts.student) == {"Zoë <b>"} and set(attempts.seed) == {7}
    np.testing.assert_allclose(attempts.by_hand - attempts.truth, [0.1] * 4 + [-0.1] * 4, atol=0.015)

    (server,) = [child for child in psutil.Process().children() if str(folder) in child.cmdline()]
    (kernel,) = server.children()
    assert server.memory_info().rss + kernel.memory_info().rss < 1e9

    student.press("Next exercise")
    expect(page.locator(".mcw-task")).to_contain_text("15% noise")

    # A second visitor, on the same sample, meets none of this and disturbs none of it.
    other = Visitor(browser, f"{address}?lesson=clean&seed=7")
    other.wait_for_board()
    expect(other.page.get_by_label("Your name")).to_have_value("")
    other.shift_by_hand([0.5])
    other.press("Reveal")
    expect(other.page.locator(".mcw-lesson")).to_contain_text("Attempt 1")
    assert student.shifts() == [0] * 4
    assert not student.errors and not other.errors


def test_on_a_phone_the_meters_are_beside_the_plot_no_table_is_cut_and_a_reload_asks(browser, app):
    student = Visitor(browser, f"{app[0]}?lesson=clean&seed=7")
    page = student.page
    page.set_viewport_size({"width": 390, "height": 664})
    page.locator(".mcw-board").evaluate("(board) => board.scrollIntoView()")
    student.wait_for_board()
    assert all(in_sight(page.locator(".mcw-board, .mcw-joints b")))
    for _ in range(2):
        student.shift_by_hand([0.5])
        student.press("Reveal")
        expect(page.locator(".mcw-task")).to_contain_text("yours were still apart")
        expect(page.locator(".mcw-lesson")).to_contain_text("Curve by curve")
        assert clipped(page.locator(".mcw-lesson")) == []
        assert page.locator(".mcw-report td").evaluate_all(ILLEGIBLE) == []
        student.press("Try again")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    asked.value.dismiss()
    page.close()


def test_a_teacher_drops_the_files_and_gets_the_class_plot(browser, app):
    teacher = Visitor(browser, f"{app[0]}?class")
    page, ada = teacher.page, (ROOT / "tests" / "fixtures" / "attempts_0.2.csv").read_text("utf-8")
    files = {"ada.csv": ada, "bo.csv": ada.replace("Ada", "Bo").replace("0.9,", "1.1,"), "essay.txt": "Dear"}
    page.locator(".mcw-class .mcw-upload").evaluate(DROP, files)
    expect(page.locator(".mcw-class")).to_contain_text("2 students, 2 attempts")
    expect(page.locator(".mcw-class .mcw-advice")).to_contain_text("essay.txt")
    expect(page.locator(".mcw-class img")).to_be_visible()
    with page.expect_download() as download:
        teacher.press("Download the plot")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    assert not teacher.errors
    page.close()
