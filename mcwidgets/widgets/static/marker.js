// The marker on a loss profile. It is drawn here, so it follows a drag whatever the kernel and network do.

const SVG = "http://www.w3.org/2000/svg";
const SIDE = 1000; // of the sheet, which is stretched over the plot area

// NaN beyond the profile's ends, and in its gaps.
function heightAt({ x, y }, value) {
  const i = x.findIndex((end, k) => k > 0 && x[k - 1] <= value && value <= end);
  if (i < 0) return NaN;
  const share = (value - x[i - 1]) / (x[i] - x[i - 1] || 1);
  return (1 - share) * (y[i - 1] ?? NaN) + share * (y[i] ?? NaN);
}

export default {
  render({ model, el }) {
    const sheet = el.appendChild(document.createElementNS(SVG, "svg"));
    sheet.setAttribute("viewBox", `0 0 ${SIDE} ${SIDE}`);
    sheet.setAttribute("preserveAspectRatio", "none");
    const [rule, dot] = ["mcw-rule", "mcw-dot"].map((name) => {
      const path = sheet.appendChild(document.createElementNS(SVG, "path"));
      path.classList.add("line", name);
      return path;
    });
    // Values under the pointer, by curve or by shared parameter. They outrank Python's, which lag.
    const held = new Map();

    function draw() {
      const { value: known, colour, view, follows } = model.get("content");
      const profile = model.get("profile");
      sheet.style.display = view ? "" : "none";
      if (!view) return;
      const dragged = held.get(follows.curve ?? follows.name)?.[follows.axis ?? 0];
      const value = dragged === undefined ? known : (follows.sign ?? 1) * dragged;
      const [x0, x1, y0, y1] = view;
      const u = (SIDE * (value - x0)) / (x1 - x0);
      const v = (SIDE * (y1 - heightAt(profile, value))) / (y1 - y0);
      sheet.style.stroke = colour;
      rule.setAttribute("d", `M${u},0V${SIDE}`);
      dot.setAttribute("d", Number.isFinite(v) ? `M${u},${v}h0.01` : "");
      el.dataset.value = value;
    }

    function hold(workspace, key, values) {
      if (workspace !== model.get("workspace")) return;
      held.set(key, values);
      draw();
    }

    const stop = new AbortController();
    const listen = (name, action) => window.addEventListener(name, ({ detail }) => action(detail), stop);
    listen("mcw-drag", ({ workspace, curve, shifts }) => hold(workspace, curve, shifts));
    listen("mcw-slide", ({ workspace, name, value }) => hold(workspace, name, [value]));
    model.on("change:content change:profile", draw);
    draw();
    return () => stop.abort();
  },
};
