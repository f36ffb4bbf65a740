// Put in front of every script here: blob modules cannot import one another.

const INTERVAL = 40; // ms; Jupyter's server drops the kernel's messages beyond 1000 a second

// Messages to Python, which acknowledges each one after all the redrawing that it caused.
function connect(model) {
  const view = Math.random().toString(36).slice(2);
  const waiting = new Map();
  let count = 0;
  let newest = null;
  let resting = false;

  function send(message, done = () => {}) {
    newest = null;
    const id = `${view}-${++count}`;
    waiting.set(id, done);
    model.send({ ...message, id });
  }

  // For a stream of positions: only the newest waits its turn, so a slow kernel builds no backlog.
  function stream(message = newest) {
    newest = message;
    if (!message || resting || waiting.size) return;
    send(message);
    resting = true;
    setTimeout(() => {
      resting = false;
      stream();
    }, INTERVAL);
  }

  model.on("msg:custom", ({ handled }) => {
    const done = waiting.get(handled);
    if (!done) return;
    waiting.delete(handled);
    done();
    stream();
  });
  return { send, stream, busy: () => waiting.size > 0, pending: () => waiting.size > 0 || Boolean(newest) };
}

// Text only ever enters the page as text.
function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function afterPaint(action) {
  requestAnimationFrame(() => requestAnimationFrame(action));
}

// An element is rendered before it is put in its place. Gives the function that undoes `attach`.
function whenInside(el, selector, attach) {
  const stop = new AbortController();
  const timer = setInterval(() => {
    const root = el.closest(selector);
    if (!root) return;
    clearInterval(timer);
    attach(root, stop.signal);
  }, 30);
  return () => {
    clearInterval(timer);
    stop.abort();
  };
}

// The curve that is pointed at, or null, shared by all scripts whose `group` is the same.
function pointAt(model, curve) {
  window.dispatchEvent(new CustomEvent("mcw-point", { detail: { group: model.get("group"), curve } }));
}

function onPointAt(model, action, signal) {
  const listener = ({ detail: { group, curve } }) => (curve === null || group === model.get("group")) && action(curve);
  window.addEventListener("mcw-point", listener, { signal });
}
