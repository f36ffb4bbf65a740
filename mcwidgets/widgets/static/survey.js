// Shows HTML that Python has built and escaped, and reports the use of its tick boxes, filters and buttons.

function render({ model, el }) {
  el.classList.add("tex2jax_ignore", "mathjax_ignore");
  function draw() {
    const focused = el.contains(document.activeElement) && document.activeElement.getAttribute("aria-label");
    el.innerHTML = model.get("value");
    if (focused) el.querySelector(`[aria-label="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
  el.addEventListener("change", ({ target }) => {
    const { sweep, filter } = target.dataset;
    model.send(sweep ? { event: "tick", sweep, on: target.checked } : { event: "filter", filter, level: target.value });
  });
  el.addEventListener("click", ({ target }) => {
    if (target.dataset.remove) model.send({ event: "remove", name: target.dataset.remove });
  });
  model.on("change:value", draw);
  draw();
}

export default { render };
