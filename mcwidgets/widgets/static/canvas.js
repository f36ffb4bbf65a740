// A bqplot figure as the pointer script sees it, and the copy of a curve that is dragged on it.
// The copy is drawn here, so it follows the pointer whatever the kernel and network do.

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

  // Dims every curve but this one; with null, or one that is not drawn, none.
  lift(curve) {
    for (const group of this.root.querySelectorAll(".mcw-dim")) group.classList.remove("mcw-dim");
    const all = this.series();
    if (!all.some((series) => series.curve === curve)) return;
    for (const series of all) series.group.classList.toggle("mcw-dim", series.curve !== curve);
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
