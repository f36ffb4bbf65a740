// A slider that tells moving from letting go, so that a whole slide is one undo step.

export default {
  render({ model, el }) {
    const link = connect(model);
    const slider = add(el, "input", { type: "range", className: "mcw-slider" });
    let sliding = false;
    function refresh() {
      const { label, low, high, value, disabled } = model.get("content");
      slider.setAttribute("aria-label", label);
      Object.assign(slider, { min: low, max: high, step: (high - low) / 500, disabled });
      if (!sliding && !link.busy()) slider.value = value;
    }
    // The loss marker goes there at once; with null, back to where Python has it.
    function announce(value) {
      const { workspace, name } = model.get("content");
      window.dispatchEvent(new CustomEvent("mcw-slide", { detail: { workspace, name, value } }));
    }
    function settle() {
      refresh();
      if (!sliding && !link.busy()) announce(null);
    }
    function release() {
      if (!sliding) return;
      sliding = false;
      link.send({ event: "drop", value: slider.valueAsNumber }, settle);
    }
    slider.oninput = () => {
      sliding = true;
      announce(slider.valueAsNumber);
      link.stream({ event: "drag", value: slider.valueAsNumber });
    };
    // No change event comes when the thumb is let go where it began.
    slider.onchange = slider.onpointerup = slider.onblur = release;
    model.on("change:content", refresh);
    refresh();
  },
};
