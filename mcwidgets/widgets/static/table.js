// One row per parameter. Cells are built once and then updated, so that typing and focus survive a redraw.

const ICONS = {
  locked: "M3 7h10v7H3zM5 7V5a3 3 0 0 1 6 0v2",
  unlocked: "M3 7h10v7H3zM5 7V4.5a3 3 0 0 1 5.8-1",
  less: "M10 4 6 8l4 4",
  more: "m6 4 4 4-4 4",
  switch: "M3 5.5h10L10.5 3M13 10.5H3L5.5 13",
};

function iconButton(parent, icon, label, onclick) {
  const button = add(parent, "button", { type: "button", className: "mcw-icon", title: label, onclick });
  button.setAttribute("aria-label", label);
  button.innerHTML = `<svg viewBox="0 0 16 16"><path d="${ICONS[icon]}"/></svg>`;
  return button;
}

function parameterCells(row, link, { key, name }, tools) {
  // The number box lies on the readout, and shows once it is clicked.
  const field = add(add(row, "td"), "span", { className: "mcw-field" });
  const readout = add(field, "span", { className: "mcw-readout" });
  const controls = add(add(row, "td"), "span", { className: "mcw-cell" });
  const box = add(field, "input", { type: "text", inputMode: "decimal", className: "mcw-number" });
  box.setAttribute("aria-label", name);
  let shown = {};
  let typing = false;
  const restore = () => !typing && (box.value = shown.number);
  box.oninput = () => (typing = true);
  box.onfocus = () => box.select();
  box.onblur = () => (typing = false);
  box.onchange = () => {
    typing = false;
    link.send({ event: "set", key, text: box.value }, restore);
  };
  const nudge = (sign) => (event) => link.send({ event: "nudge", key, steps: sign * (event.shiftKey ? 10 : 1) });
  const buttons = [
    iconButton(controls, "less", `Decrease ${name}`, nudge(-1)),
    iconButton(controls, "more", `Increase ${name}`, nudge(1)),
  ];
  const lock = iconButton(controls, "unlocked", `Lock ${name}`, () => link.send({ event: "lock", key }));
  lock.hidden = !tools;
  return (cell) => {
    if (JSON.stringify(cell) === JSON.stringify(shown)) return;
    shown = cell;
    readout.textContent = cell.text;
    readout.classList.toggle("mcw-unfitted", !cell.fitted);
    controls.hidden = box.hidden = !cell.adjustable;
    for (const control of [box, ...buttons]) control.disabled = cell.locked || cell.busy;
    lock.disabled = cell.busy;
    lock.setAttribute("aria-pressed", cell.locked);
    lock.querySelector("path").setAttribute("d", ICONS[cell.locked ? "locked" : "unlocked"]);
    restore();
  };
}

function checkbox(row, label, send) {
  const box = add(add(row, "td", { className: "mcw-check" }), "input", { type: "checkbox" });
  box.setAttribute("aria-label", label);
  box.onchange = () => send(box.checked);
  return box;
}

// Scrolls the table alone; `scrollIntoView` would move the page under a drag.
function reveal(row) {
  const box = row.closest(".mcw-rows");
  if (!box) return;
  const [own, around] = [row.getBoundingClientRect(), box.getBoundingClientRect()];
  box.scrollTop += Math.min(own.top - around.top - own.height, 0) + Math.max(own.bottom - around.top - box.clientHeight, 0);
}

function buildRow(body, link, point, first, columns) {
  const row = add(body, "tr");
  const { curve, label } = first;
  const isCurve = curve !== null;
  const name = add(add(row, "th", { scope: "row" }), isCurve ? "button" : "span", { className: "mcw-name" });
  const swatch = add(name, "i", { className: "mcw-swatch" });
  add(name, "span", { textContent: label });
  row.onpointerenter = () => point(curve);
  if (isCurve) name.onclick = () => link.send({ event: "pick", curve });
  const cells = first.cells.map((cell) => parameterCells(row, link, cell, columns.tools));
  if (cells.length < columns.shifts.length) add(row, "td", { colSpan: 2 * (columns.shifts.length - cells.length) });
  const toggle = (event, text) => checkbox(row, `${text} ${label}`, (on) => link.send({ event, curve, on }));
  const [shown, used] = isCurve && columns.tools ? [toggle("show", "Show"), toggle("use", "Use")] : [];
  if (!isCurve && columns.tools) add(row, "td", { colSpan: 2 });
  const flags = add(add(row, "td", { className: "mcw-flags" }), "span");
  let drawn = "";
  return (data) => {
    if (shown && !link.busy()) {
      Object.assign(shown, { checked: data.shown, disabled: !data.used || data.busy });
      Object.assign(used, { checked: data.used, disabled: data.busy });
    }
    if (drawn === JSON.stringify(data)) return;
    drawn = JSON.stringify(data);
    swatch.style.background = data.colour;
    if (data.selected && !row.classList.contains("mcw-selected")) reveal(row);
    row.classList.toggle("mcw-selected", data.selected);
    row.classList.toggle("mcw-unused", !data.used);
    data.cells.forEach((cell, i) => cells[i](cell));
    flags.textContent = data.flags;
    flags.title = name.title = data.about;
    row.classList.toggle("mcw-flagged", data.flagged);
  };
}

// A row as it will be once Python has heard of the drag.
function dragged(row, shifts) {
  const cells = row.cells.map((cell) => {
    const value = cell.sign * shifts[cell.key[0] === "log10_a" ? 0 : 1];
    const text = value.toFixed(3).replace(/^-(0\.0+)$/, "$1").replace("-", "−");
    return { ...cell, text, number: text, fitted: false };
  });
  return { ...row, cells };
}

export default {
  render({ model, el }) {
    const link = connect(model);
    const table = add(el, "table", { className: "mcw-table" });
    let shape = null;
    let rows = [];
    const drags = new Map();

    function refresh() {
      const { columns, rows: data } = model.get("content");
      const wanted = JSON.stringify([columns, data.map((row) => [row.label, row.cells.map((cell) => cell.name)])]);
      if (wanted !== shape) {
        shape = wanted;
        table.replaceChildren();
        const head = add(add(table, "thead"), "tr");
        add(head, "th", { textContent: columns.state });
        columns.shifts.forEach(({ name, meaning }, i) => {
          add(head, "th", { textContent: name, title: `${meaning}. After a fit, ± is one standard deviation.`, className: "mcw-readout" });
          const beside = add(head, "th");
          if (i === 0 && columns.switchable) iconButton(beside, "switch", "Show the shift with the other sign", () => link.send({ event: "switch" }));
        });
        if (columns.tools) {
          add(head, "th", { textContent: "show", title: "Draw the curve. Hidden curves stay in the fit." });
          add(head, "th", { textContent: "use", title: "Include the curve in the fit." });
        }
        add(head, "th");
        const body = add(table, "tbody");
        rows = data.map((row) => buildRow(body, link, (curve) => pointAt(model, curve), row, columns));
      }
      data.forEach((row, i) => rows[i](drags.get(row.curve) ? dragged(row, drags.get(row.curve)) : row));
    }
    model.on("change:content", refresh);
    model.on("msg:custom", () => link.busy() || refresh());
    refresh();

    let due = null;
    function onDrag({ detail: { workspace, curve, shifts } }) {
      if (workspace !== model.get("content").workspace) return;
      drags.set(curve, shifts);
      // Not in the pointer's own frame: laying the table out would hold the curve back.
      due ??= setTimeout(() => {
        due = null;
        refresh();
      }, INTERVAL / 2);
    }
    const stop = new AbortController();
    window.addEventListener("mcw-drag", onDrag, stop);
    table.onpointerleave = () => pointAt(model, null);
    onPointAt(model, (curve) => {
      [...table.tBodies[0].rows].forEach((row, i) => row.classList.toggle("mcw-pointed", i === curve));
    }, stop.signal);
    return () => stop.abort();
  },
};
