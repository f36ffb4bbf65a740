// A box for each specimen. Pointing at one lifts it in the plot.

export default {
  render({ model, el }) {
    const link = connect(model);
    el.classList.add("mcw-legend", "mcw-specimens");
    el.onpointerleave = () => pointAt(model, null);
    let shape = null;
    let boxes = [];
    function build({ label, colour }, curve) {
      const chip = add(el, "label", { className: "mcw-name", onpointerenter: () => pointAt(model, curve) });
      const box = add(chip, "input", { type: "checkbox", ariaLabel: `Use specimen ${label}` });
      box.onchange = () => link.send({ curve, on: box.checked }, refresh);
      add(chip, "i", { className: "mcw-swatch" }).style.background = colour;
      add(chip, "span", { textContent: label });
      return box;
    }
    function refresh() {
      const { switches } = model.get("content");
      const wanted = JSON.stringify(switches.map(({ label }) => label));
      if (wanted !== shape) {
        shape = wanted;
        el.replaceChildren();
        boxes = switches.map(build);
      }
      if (!link.busy()) switches.forEach(({ on }, i) => (boxes[i].checked = on));
    }
    model.on("change:content", refresh);
    refresh();
  },
};
