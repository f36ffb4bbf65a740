// Shows HTML that Python has built and escaped, and reports the use of its tick boxes, menus and buttons.

function render({ model, el }) {
  el.classList.add("tex2jax_ignore", "mathjax_ignore");
  function draw() {
    const focused = el.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    el.innerHTML = model.get("value");
    if (focused) el.querySelector(`[aria-label="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
  el.addEventListener("change", ({ target }) => {
    const { sweep, filter, header, column, lock, type } = target.dataset;
    if (sweep) model.send({ event: "tick", sweep, on: target.checked });
    if (filter) model.send({ event: "filter", filter, level: target.value });
    if (header) model.send({ event: "header", row: header });
    if (column) model.send({ event: "mark", column, role: target.value });
    if (lock) model.send({ event: "lock", name: lock, on: target.checked });
    if (type) model.send({ event: "type", name: type, text: target.value });
  });
  el.addEventListener("click", ({ target }) => {
    if (target.dataset.remove) model.send({ event: "remove", name: target.dataset.remove });
    const opener = target.closest("tr")?.querySelector("[data-open]");
    if (opener) model.send({ event: "open", index: opener.dataset.open });
  });
  model.on("change:value", draw);
  draw();
}

export default { render };
