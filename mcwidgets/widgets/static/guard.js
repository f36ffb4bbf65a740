// Asks before a reload discards work, says when the kernel is gone, and hides the still picture meanwhile.

const GRACE = 2000; // ms; a connection that is back by then was never missed
const ENDED = ["dead", "restarting", "autorestarting", "terminating"];
const GONE = "The Python kernel behind this page is gone, so nothing here can be changed or downloaded any more.";
const LOST = "The connection to the Python kernel is lost. Nothing here can be changed until it is back.";

// A notebook's kernel outlives a reload. Voila's does not.
function initialize({ model }) {
  if (!("voila" in document.body.dataset)) return;
  const { kernel } = model.widget_manager;
  const stop = new AbortController();
  const atStake = () => !stop.signal.aborted && model.get("unsaved") && !ENDED.includes(kernel?.status);
  const asking = () => window.event?.type === "beforeunload" && window.event.isTrusted && atStake();
  window.addEventListener("beforeunload", (event) => asking() && event.preventDefault(), stop);
  // Voila hears that event first, and ends the kernel by these two calls even if the user then stays.
  // So they are held back, and made once the page really goes.
  for (const [owner, name] of [[navigator, "sendBeacon"], [kernel ?? {}, "dispose"]]) {
    const original = owner[name];
    owner[name] = (...values) => asking() || original.apply(owner, values);
  }
  window.addEventListener("pagehide", () => atStake() && window.dispatchEvent(new Event("beforeunload")), stop);
  return () => stop.abort();
}

function watch(root, banner, model, signal) {
  const kernel = model.widget_manager.kernel;
  let ended = false;
  let timer = null;
  function show(problem) {
    const again = "voila" in document.body.dataset ? model.get("afterwards") : "Run the cells again.";
    const afterwards = `${again} ${model.get("kept")}`.trim();
    banner.textContent = problem && `${problem} ${problem === GONE ? afterwards : `If it stays away: ${afterwards}`}`;
    root.classList.toggle("mcw-gone", Boolean(problem));
    for (const part of root.children) part.inert = Boolean(problem) && !part.contains(banner);
  }
  function check() {
    ended ||= !kernel || kernel.isDisposed || ENDED.includes(kernel.status);
    clearTimeout(timer);
    if (ended) show(GONE);
    else if (kernel.connectionStatus === "connected") show("");
    else timer = setTimeout(() => show(LOST), GRACE);
  }
  const changes = kernel ? [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed].filter(Boolean) : [];
  for (const change of changes) change.connect(check);
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    for (const change of changes) change.disconnect(check);
  });
  // Some front ends keep their kernel to themselves, and then nothing can be told.
  if (kernel === null || ENDED.includes(kernel?.status)) check();
}

// JupyterLab forgets an output's display id when the page is reloaded, and would go on saving an old picture.
function renewStill(model, data) {
  for (const { outputs } of model.widget_manager.context?.model?.cells ?? []) {
    for (let index = 0; index < (outputs?.length ?? 0); index++) {
      const output = outputs.get(index).toJSON();
      const html = [output.data?.["text/html"] ?? ""].flat().join("");
      if (html.includes(model.get("still")) && html !== data["text/html"]) outputs.set(index, { ...output, data });
    }
  }
}

// Only once Python has answered: a widget that is drawn from a notebook's saved state is not alive.
function announce(el, model, signal) {
  const still = model.get("still");
  connect(model).send({ event: "shown" }, () => {
    if (!still || signal.aborted) return;
    add(el, "style", { textContent: `.${still}, .jp-OutputArea-child:has(.${still}) { display: none !important; }` });
  });
  model.on("msg:custom", (message) => message.still && renewStill(model, message.still));
}

function render({ model, el }) {
  const banner = add(el, "div", { className: "mcw-banner", role: "alert" });
  return whenInside(el, ".mcw-panel", (root, signal) => {
    watch(root, banner, model, signal);
    announce(el, model, signal);
  });
}

export default { initialize, render };
