// A chip for each curve, which selects it, and the symbol of each channel.

export default {
  render({ model, el }) {
    const link = connect(model);
    el.classList.add("mcw-legend");
    el.onpointerleave = () => pointAt(model, null);
    function refresh() {
      const { curves, channels } = model.get("content");
      el.replaceChildren();
      for (const { curve, label, colour, selected, hidden } of curves) {
        const chip = add(el, "button", { className: "mcw-name", onclick: () => link.send({ event: "pick", curve }) });
        chip.onpointerenter = () => pointAt(model, curve);
        chip.classList.toggle("mcw-selected", selected);
        chip.classList.toggle("mcw-unused", hidden);
        add(chip, "i", { className: "mcw-swatch" }).style.background = colour;
        add(chip, "span", { textContent: label });
      }
      for (const { label, size, hole } of channels) {
        const chip = add(el, "span", { className: "mcw-name" });
        add(chip, "i", { className: "mcw-symbol" }).style.cssText =
          `width: ${size + 2}px; height: ${size + 2}px; border-width: ${hole ? (size - hole) / 2 : size / 2 + 1}px`;
        add(chip, "span", { textContent: label });
      }
    }
    model.on("change:content", refresh);
    refresh();
  },
};
