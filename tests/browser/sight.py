"""What of a page can be seen."""

IN_SIGHT = """(elements) => new Promise((done) => {
  const whole = (entry) => entry.intersectionRatio > 0.99;
  const watcher = new IntersectionObserver((entries) => done(entries.map(whole)));
  elements.forEach((element) => watcher.observe(element));
})"""
CLIPPED = """(root) => {
  const { left, right } = root.getBoundingClientRect();
  const sticksOut = (box) => box.width && (box.left < left - 1 || box.right > right + 1);
  const parts = [...root.querySelectorAll("button, select, input, .mcw-plot, .mcw-text, .mcw-rows, table")];
  const overflows = (part) => part.scrollWidth > part.clientWidth + 1;
  const cut = parts.filter((part) => part.matches("button, .mcw-rows") && overflows(part));
  const out = parts.filter((part) => sticksOut(part.getBoundingClientRect()));
  return [...cut, ...out].map((part) => part.outerHTML.slice(0, 200));
}"""


def in_sight(locator):
    """For each element, whether it is whole on the screen."""
    return locator.evaluate_all(IN_SIGHT)


def clipped(locator):
    """The parts inside that stick out sideways, or are cut short."""
    return locator.evaluate(CLIPPED)
