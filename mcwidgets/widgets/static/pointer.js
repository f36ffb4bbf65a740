// Pointer gestures on the bqplot figure beside this widget: pick a curve, drag it, or draw a box.
// A dragged curve is a copy drawn here, so it follows the pointer whatever the kernel and network do.

const REACH = 14; // pixels
const CLICK = 3; // a shorter movement is a click
const SVG = "http://www.w3.org/2000/svg";

class Canvas {
  constructor(root, model) {
    Object.assign(this, { root, model });
  }

  get overlay() {
    return this.root.querySelector(".mcw-pointer");
  }

  get area() {
    return this.root.querySelector(".plotarea_events");
  }

  // Between axis coordinates and pixels of the plot area, as things stand now.
  get frame() {
    const [x0, x1, y0, y1] = this.model.get("view");
    const width = this.area.width.baseVal.value;
    const height = this.area.height.baseVal.value;
    return {
      width,
      height,
      pixels: ([x, y]) => [((x - x0) / (x1 - x0)) * width, ((y1 - y) / (y1 - y0)) * height],
      values: ([u, v]) => [x0 + (u / width) * (x1 - x0), y1 - (v / height) * (y1 - y0)],
    };
  }

  locate(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.area.getScreenCTM().inverse());
    const { width, height } = this.frame;
    const at = [Math.min(Math.max(point.x, 0), width), Math.min(Math.max(point.y, 0), height)];
    return { at, inside: at[0] === point.x && at[1] === point.y };
  }

  // bqplot binds each series to its SVG group; ours are named "role:curve", or "role channel:curve".
  series() {
    return [...this.root.querySelectorAll("g.curve")].flatMap((group) => {
      const [role, curve] = String(group.__data__?.name).split(":");
      return curve === undefined ? [] : [{ role, curve: Number(curve), group }];
    });
  }

  // A curve's points are in the same order as the lines that join them, whose names have the channel.
  channel({ role, curve, group }) {
    if (role !== "points") return role.split(" ")[1];
    const own = this.series().filter((series) => series.curve === curve);
    const index = own.filter((series) => series.role === "points").findIndex((series) => series.group === group);
    return own.filter((series) => series.role.startsWith("line"))[index].role.split(" ")[1];
  }
}

function pointsOf({ group }) {
  return group.__data__.values.filter(({ y }) => Number.isFinite(y)).map(({ x, y }) => [x, y]);
}

// Stands in for a curve from the press until Python has redrawn the curve where it was dropped.
class Ghost {
  constructor(canvas, curve) {
    Object.assign(this, { canvas, curve, gestures: 0, hidden: new Set() });
    this.shifts = this.moved = canvas.model.get("content").shifts[curve];
    this.parts = canvas.series().filter((series) => series.curve === curve);
    // On a sheet of its own, so that moving it does not repaint every other curve.
    this.sheet = canvas.overlay.appendChild(document.createElementNS(SVG, "svg"));
    this.sheet.classList.add("mcw-ghost");
    for (const part of this.parts) {
      part.channel = canvas.channel(part);
      part.path = this.sheet.appendChild(part.group.querySelector("path.line").cloneNode());
      part.moved = part.points = pointsOf(part);
    }
  }

  draw(move) {
    // Looked up each time: the halo of a newly selected curve arrives after the drag has begun.
    for (const { curve, group } of this.canvas.series()) {
      if (curve !== this.curve || this.hidden.has(group)) continue;
      group.style.visibility = "hidden";
      this.hidden.add(group);
    }
    const { pixels } = this.canvas.frame;
    for (const part of this.parts) {
      if (move) part.moved = part.points.map((point) => move(point, part.channel));
      const steps = part.moved.map(pixels);
      part.path.setAttribute("d", part.role.startsWith("line") ? `M${steps.join("L")}` : `M${steps.join("ZM")}Z`);
    }
  }

  // Tables of the same Workspace show these shifts at once, without waiting for Python.
  announce(change) {
    this.moved = change && this.shifts.map((shift, axis) => shift + change[axis]);
    const detail = { workspace: this.canvas.model.get("content").workspace, curve: this.curve, shifts: this.moved };
    window.dispatchEvent(new CustomEvent("mcw-drag", { detail }));
  }

  drop() {
    this.shifts = this.moved;
    for (const part of this.parts) part.points = part.moved;
  }

  remove() {
    this.announce(null);
    this.sheet.remove();
    for (const group of this.hidden) group.style.visibility = "";
  }
}

function distanceToSegment([u, v], [u0, v0], [u1, v1]) {
  const along = ((u - u0) * (u1 - u0) + (v - v0) * (v1 - v0)) / ((u1 - u0) ** 2 + (v1 - v0) ** 2 || 1);
  const t = Math.min(Math.max(along, 0), 1);
  return Math.hypot(u - u0 - t * (u1 - u0), v - v0 - t * (v1 - v0));
}

// The log10 of the factor that takes a grabbed coordinate to the pointer.
function factorBetween(from, to, { stretch, offset = 0, gain = 1 }, span) {
  if (!stretch) return (to - from) / gain;
  // A linear axis stretches about zero, where a grab has no leverage: there it acts as from a little way out.
  const lever = (from < offset ? -1 : 1) * Math.max(Math.abs(from - offset), span / 20);
  return Math.log10(Math.max(1 + (to - from) / lever, 0.05));
}

function shifted(value, factor, { stretch, offset = 0, gain = 1 }) {
  return stretch ? offset + (value - offset) * 10 ** factor : value + gain * factor;
}

function attach(root, model, tip) {
  const link = connect(model);
  const canvas = new Canvas(root, model);
  const ghosts = new Map();
  let gesture = null;

  function nearest(at) {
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

  function drag(series, start) {
    const { curve } = series;
    const grabbed = canvas.frame.values(start);
    const { stretch, tie, channels } = model.get("motion");
    const held = channels[canvas.channel(series)];
    const { free } = model.get("curves")[curve];
    let ghost = null;
    let change = [0, 0];
    const release = (message) => {
      if (!ghost) return;
      ghost.drop();
      link.send(message, () =>
        afterPaint(() => {
          if (--ghost.gestures) return;
          ghost.remove();
          ghosts.delete(curve);
        }),
      );
    };
    return {
      move(at) {
        if (!ghost && Math.hypot(at[0] - start[0], at[1] - start[1]) < CLICK) return;
        if (!ghost) {
          ghost = ghosts.get(curve) ?? new Ghost(canvas, curve);
          ghosts.set(curve, ghost);
          ghost.gestures++;
        }
        const [x0, x1, y0, y1] = model.get("view");
        const [x, y] = canvas.frame.values(at);
        const [ofA, ofB] = held.powers;
        const da = free[0] ? factorBetween(grabbed[0], x, { stretch }, x1 - x0) : 0;
        const db = free[1] && ofB ? (factorBetween(grabbed[1], y, held, y1 - y0) - ofA * da) / ofB : 0;
        change = [da, db];
        ghost.draw((point, channel) => {
          const axis = channels[channel] ?? held;
          return [shifted(point[0], da, { stretch }), shifted(point[1], axis.powers[0] * da + axis.powers[1] * db, axis)];
        });
        ghost.announce([da, db + tie * da]);
        link.stream({ event: "drag", curve, change });
      },
      end: () => release({ event: "drop", curve, change }),
      cancel() {
        ghost?.draw((point) => point);
        ghost?.announce([0, 0]);
        release({ event: "drop", curve, change: [0, 0] });
      },
    };
  }

  function box(start) {
    const rectangle = canvas.area.parentNode.appendChild(document.createElementNS(SVG, "rect"));
    rectangle.classList.add("mcw-box");
    let end = start;
    return {
      move(at) {
        end = at;
        rectangle.setAttribute("x", Math.min(start[0], end[0]));
        rectangle.setAttribute("y", Math.min(start[1], end[1]));
        rectangle.setAttribute("width", Math.abs(start[0] - end[0]));
        rectangle.setAttribute("height", Math.abs(start[1] - end[1]));
      },
      end() {
        const clicked = Math.hypot(start[0] - end[0], start[1] - end[1]) < CLICK;
        if (clicked && model.get("tool") === "zoom") return rectangle.remove();
        const corners = clicked ? [-5, 5].map((step) => start.map((value) => value + step)) : [start, end];
        const [[x0, y0], [x1, y1]] = corners.map(canvas.frame.values);
        const limits = [Math.min(x0, x1), Math.max(x0, x1), Math.min(y0, y1), Math.max(y0, y1)];
        link.send({ event: "box", tool: model.get("tool"), limits }, () => rectangle.remove());
      },
      cancel: () => rectangle.remove(),
    };
  }

  function hover(at, inside) {
    const picking = model.get("tool") === "pick";
    const about = inside && picking ? model.get("curves")[nearest(at)?.curve] : undefined;
    const cursor = about?.free.some(Boolean) ? "grab" : about ? "pointer" : "";
    root.style.cursor = inside && !picking ? "crosshair" : cursor;
    tip.hidden = !about;
    if (about) tip.textContent = about.label;
  }

  function finish(how) {
    gesture?.[how]();
    gesture = null;
    root.style.cursor = "";
  }

  const handlers = {
    pointerdown(event) {
      if (event.button !== 0 || gesture || !canvas.area) return;
      const { at, inside } = canvas.locate(event);
      if (!inside) return;
      if (model.get("tool") !== "pick") gesture = box(at);
      else {
        const series = nearest(at);
        if (!series) return;
        const { curve } = series;
        link.send({ event: "pick", curve });
        if (model.get("curves")[curve]?.free.some(Boolean)) gesture = drag(series, at);
      }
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
    pointerleave: () => (tip.hidden = true),
  };
  const stop = new AbortController();
  for (const [name, handler] of Object.entries(handlers)) root.addEventListener(name, handler, stop);
  window.addEventListener("keydown", (event) => event.key === "Escape" && finish("cancel"), {
    signal: stop.signal,
    capture: true,
  });
  model.on("change:view", () => ghosts.forEach((ghost) => ghost.draw()));
  root.dataset.ready = "true";
  return () => {
    finish("cancel");
    stop.abort();
  };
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

    // The element is rendered before it is put beside its figure.
    let detach = () => {};
    const timer = setInterval(() => {
      const root = el.closest(".mcw-plot");
      if (!root) return;
      clearInterval(timer);
      detach = attach(root, model, tip);
    }, 30);
    return () => {
      clearInterval(timer);
      detach();
    };
  },
};
