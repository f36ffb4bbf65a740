// Tells Python when the page has drawn its first plot, or has none to draw.

const PATIENCE = 1000; // ms; bqplot draws nothing that is out of sight

export default {
  render({ model, el }) {
    return whenInside(el, "body", () => {
      const start = performance.now();
      const timer = setInterval(() => {
        if (!document.querySelector(".mcw-plot[data-ready] .tick") && performance.now() - start < PATIENCE) return;
        clearInterval(timer);
        model.send({ event: "drawn" });
      }, 100);
    });
  },
};
