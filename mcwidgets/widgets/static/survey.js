// Shows HTML that Python has built and escaped, and reports the use of its tick boxes, menus and buttons.

function render({ model, el }) {
  el.classList.add("tex2jax_ignore", "mathjax_ignore");
  function draw() {
    const focused = el.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    el.innerHTML = model.get("value");
    if (focused) el.querySelector(`[aria-label="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
  el.addEventListener("change", ({ target }) => {
    const { sweep, filter, header, column } = target.dataset;
    if (sweep) model.send({ event: "tick", sweep, on: target.checked });
    if (filter) model.send({ event: "filter", filter, level: target.value });
    if (header) model.send({ event: "header", row: header });
    if (column) model.send({ event: "mark", column, role: target.value });
  });
  el.addEventListener("click", ({ target }) => {
    if (target.dataset.remove) model.send({ event: "remove", name: target.dataset.remove });
  });
  model.on("change:value", draw);
  draw();
}

export default { render };
