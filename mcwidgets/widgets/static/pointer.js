// The pointer on the bqplot figure beside this widget: what it is near, and which gesture a press begins.

const REACH = 14; // pixels
const DWELL = 200; // ms on a curve before the others are dimmed, or crossing the plot would make it flicker
const LINE = 30; // pixels, for a wheel that counts in lines

function distanceToSegment([u, v], [u0, v0], [u1, v1]) {
  const along = ((u - u0) * (u1 - u0) + (v - v0) * (v1 - v0)) / ((u1 - u0) ** 2 + (v1 - v0) ** 2 || 1);
  const t = Math.min(Math.max(along, 0), 1);
  return Math.hypot(u - u0 - t * (u1 - u0), v - v0 - t * (v1 - v0));
}

function nearest({ canvas, model, ghosts }, at) {
  const { pixels } = canvas.frame;
  let best = { score: REACH };
  for (const series of canvas.series().filter(({ role }) => role === "points")) {
    const held = ghosts.get(series.curve)?.parts.find((part) => part.group === series.group);
    const points = (held?.moved ?? pointsOf(series)).map(pixels);
    points.forEach((point, i) => {
      const toPoint = Math.hypot(at[0] - point[0], at[1] - point[1]);
      const distance = Math.min(toPoint, distanceToSegment(at, point, points[i + 1] ?? point) + 4);
      // Where curves lie on one another, the selected one is the one meant.
      const score = series.curve === model.get("selected") ? distance * 0.4 - 0.01 : distance;
      if (distance < REACH && score < best.score) best = { score, series };
    });
  }
  return best.series;
}

// The gesture that a press begins, if any.
function begin(plot, at) {
  const { model, link } = plot;
  const tool = model.get("tool");
  if (tool === "level") return level(plot, at);
  if (tool !== "pick" && tool !== "range") return box(plot, tool, at);
  const series = nearest(plot, at);
  if (series) link.send({ event: "pick", curve: series.curve });
  if (tool === "range") return box(plot, tool, at);
  if (model.get("curves")[series?.curve]?.free.some(Boolean)) return drag(plot, series, at);
  return model.get("zoomed") ? pan(plot, at) : null;
}

function cursorFor(model, about) {
  const tool = model.get("tool");
  if (about) return about.free.some(Boolean) ? "grab" : "pointer";
  if (tool === "pick") return model.get("zoomed") ? "move" : "";
  return { range: "col-resize", level: "ns-resize" }[tool] ?? "crosshair";
}

function attach(root, model, tip, signal) {
  const canvas = new Canvas(root, model);
  const plot = { canvas, model, link: connect(model), ghosts: new Map(), say };
  const zoom = wheel(plot);
  let gesture = null;
  let pointed = null;
  let dwelling = null;

  function say(text, at) {
    tip.hidden = !text;
    if (!text) return;
    tip.textContent = text;
    // It slides along itself, so that it stays inside the plot.
    const along = (100 * at[0]) / canvas.frame.width;
    tip.style.transform = `translate(calc(${at[0]}px - ${along}%), ${at[1] < 36 ? at[1] + 20 : at[1] - 34}px)`;
  }

  function point(curve) {
    if (curve === pointed) return;
    pointed = curve;
    clearTimeout(dwelling);
    if (curve === null) pointAt(model, null);
    else dwelling = setTimeout(() => pointAt(model, curve), DWELL);
  }

  function hover(at, inside) {
    const picking = inside && ["pick", "range"].includes(model.get("tool"));
    const curve = picking ? nearest(plot, at)?.curve : undefined;
    const about = model.get("curves")[curve];
    root.style.cursor = inside ? cursorFor(model, about) : "";
    say(about?.label, at);
    point(about ? curve : null);
  }

  function finish(how) {
    if (!gesture) return;
    gesture[how]();
    gesture = null;
    root.style.cursor = "";
    say("");
  }

  const handlers = {
    pointerdown(event) {
      if (event.button !== 0 || gesture || !canvas.area) return;
      const { at, inside } = canvas.locate(event);
      point(null); // a curve is dragged onto its neighbours, so they have to be seen
      gesture = inside ? begin(plot, at) : null;
      if (!gesture) return;
      root.setPointerCapture(event.pointerId);
      if (model.get("tool") === "pick") root.style.cursor = "grabbing";
      event.preventDefault();
    },
    pointermove(event) {
      if (!canvas.area) return;
      const { at, inside } = canvas.locate(event);
      if (gesture) gesture.move(at);
      else hover(at, inside);
    },
    pointerup: () => finish("end"),
    pointercancel: () => finish("cancel"),
    pointerleave() {
      say("");
      point(null);
    },
    // A bare wheel scrolls the page. A pinch on a touchpad comes as a wheel with Ctrl.
    wheel(event) {
      if (!model.get("zoomable") || gesture || !canvas.area) return;
      const { at, inside } = canvas.locate(event);
      if (!inside) return;
      if (!(event.ctrlKey || event.metaKey || model.get("tool") === "zoom")) return say("Ctrl + wheel zooms", at);
      event.preventDefault();
      say("");
      zoom(at, event.deltaY * (event.deltaMode ? LINE : 1));
    },
  };
  for (const [name, handler] of Object.entries(handlers)) root.addEventListener(name, handler, { signal, passive: false });
  window.addEventListener("keydown", (event) => event.key === "Escape" && finish("cancel"), { signal, capture: true });
  onPointAt(model, (curve) => canvas.lift(curve), signal);
  model.on("change:view", () => plot.ghosts.forEach((ghost) => ghost.draw()));
  signal.addEventListener("abort", () => finish("cancel"));
  root.dataset.ready = "true";
}

export default {
  render({ model, el }) {
    const tip = add(el, "span", { className: "mcw-tip", hidden: true });
    const note = add(el, "span", { className: "mcw-note" });
    const show = () => {
      note.textContent = model.get("note");
      el.dataset.view = JSON.stringify(model.get("view"));
    };
    model.on("change:note change:view", show);
    show();
    return whenInside(el, ".mcw-plot", (root, signal) => attach(root, model, tip, signal));
  },
};
