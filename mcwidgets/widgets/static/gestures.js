// What a press can begin on a plot. Each gives `move(at)`, `end()` and `cancel()`; places are in pixels.

const CLICK = 3; // a shorter movement is a click
const WHEEL = 0.002; // the view's change in ln, for a pixel of scrolling

const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
const decades = (value, sign = "") => (value < -0.0005 ? "−" : sign) + Math.abs(value).toFixed(3);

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

function drag({ canvas, model, link, ghosts, say }, series, start) {
  const { curve } = series;
  const grabbed = canvas.frame.values(start);
  const { stretch, tie, channels, names } = model.get("motion");
  const held = channels[canvas.channel(series)];
  const { free, label } = model.get("curves")[curve];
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
      if (!ghost && apart(at, start) < CLICK) return;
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
      const shifts = names.map(({ name, sign }, i) => `${name} ${decades(sign * ghost.moved[i])} (${decades(sign * change[i], "+")})`);
      say([label, ...shifts.filter((_, i) => free[i])].join(" · "), at);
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

// With the tool "range", only its width counts.
function box({ canvas, link }, tool, start) {
  const rectangle = canvas.area.parentNode.appendChild(document.createElementNS(SVG, "rect"));
  rectangle.classList.add("mcw-box");
  let end = start;
  return {
    move(at) {
      end = at;
      const [top, bottom] = tool === "range" ? [0, canvas.frame.height] : [start[1], end[1]];
      rectangle.setAttribute("x", Math.min(start[0], end[0]));
      rectangle.setAttribute("y", Math.min(top, bottom));
      rectangle.setAttribute("width", Math.abs(start[0] - end[0]));
      rectangle.setAttribute("height", Math.abs(top - bottom));
    },
    end() {
      const clicked = apart(start, end) < CLICK;
      if (clicked && (tool === "zoom" || tool === "range")) return rectangle.remove();
      const corners = clicked ? [-5, 5].map((step) => start.map((value) => value + step)) : [start, end];
      const [[x0, y0], [x1, y1]] = corners.map(canvas.frame.values);
      const limits = [Math.min(x0, x1), Math.max(x0, x1), Math.min(y0, y1), Math.max(y0, y1)];
      link.send({ event: "box", tool, limits }, () => rectangle.remove());
    },
    cancel: () => rectangle.remove(),
  };
}

// A horizontal line that is set where it is let go.
function level({ canvas, link }, start) {
  const line = add(canvas.overlay, "i", { className: "mcw-level" });
  let end = start;
  const move = (at) => (line.style.top = `${(end = at)[1]}px`);
  move(start);
  return {
    move,
    end: () => link.send({ event: "level", y: canvas.frame.values(end)[1] }, () => line.remove()),
    cancel: () => line.remove(),
  };
}

function pan({ canvas, model, link }, start) {
  const [view, { values }] = [model.get("view"), canvas.frame];
  return {
    move(at) {
      const limits = view.map((limit, i) => limit + values(start)[i >> 1] - values(at)[i >> 1]);
      link.stream({ event: "view", limits });
    },
    end() {},
    cancel: () => link.send({ event: "view", limits: view }),
  };
}

// Gives the function that zooms about a place. Turns that Python has yet to answer add up.
function wheel({ canvas, model, link }) {
  let wanted = null;
  return (at, pixels) => {
    const view = wanted && link.pending() ? wanted : model.get("view");
    const { width, height } = canvas.frame;
    const centre = [view[0] + (at[0] / width) * (view[1] - view[0]), view[3] - (at[1] / height) * (view[3] - view[2])];
    wanted = view.map((limit, i) => centre[i >> 1] + (limit - centre[i >> 1]) * Math.exp(WHEEL * pixels));
    link.stream({ event: "view", limits: wanted });
  };
}
