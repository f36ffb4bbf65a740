// Tells Python when everything sent so far is on the screen.

export default {
  render({ model }) {
    model.on("msg:custom", ({ frame }) => frame && afterPaint(() => model.send({ event: "painted", frame })));
  },
};
