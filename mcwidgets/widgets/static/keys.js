// Keys for the panel that this widget stands in, and a focus that outlasts buttons being disabled.

const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1] };
const TYPING = "textarea, select, input:not([type=checkbox]), [contenteditable=true]";
const SLIDING = "[role=slider], .lm-TabBar";

function meaning({ key, ctrlKey, metaKey, altKey, shiftKey, target }) {
  if (altKey || target.closest(TYPING)) return null;
  const letter = key.toLowerCase();
  if (ctrlKey || metaKey) {
    if (letter === "y" || (letter === "z" && shiftKey)) return { event: "redo" };
    return letter === "z" ? { event: "undo" } : null;
  }
  if (letter === "l") return { event: "lock" };
  if (!ARROWS[key] || target.closest(SLIDING)) return null;
  const [axis, sign] = ARROWS[key];
  return { event: "nudge", axis, steps: sign * (shiftKey ? 10 : 1) };
}

function listenForKeys(root, link, signal) {
  root.addEventListener("keydown", (event) => {
    const message = meaning(event);
    if (!message) return;
    // Or the notebook would act on the key too.
    event.preventDefault();
    event.stopPropagation();
    if (!(event.repeat && (link.busy() || message.event === "lock"))) link.send(message);
  }, { signal });
}

function holdFocus(root, signal) {
  const take = (element) => element.focus({ preventScroll: true });
  let control = null;
  root.tabIndex = -1;
  root.addEventListener("focusin", ({ target }) => target !== root && (control = target), { signal });
  root.addEventListener("focusout", ({ target }) => target !== root && !target.disabled && (control = null), { signal });
  // A drag cancels its press, and with it the focus that a press would give.
  root.addEventListener("pointerdown", ({ target }) => {
    if (!target.closest(".mcw-plot")) return;
    take(root);
    control = null;
  }, { signal });
  root.addEventListener("click", () => root.contains(document.activeElement) || take(root), { signal });
  const watcher = new MutationObserver(() => {
    const active = document.activeElement;
    if (!control || (active !== root && active !== control && active !== document.body)) return;
    take(control.disabled || !control.checkVisibility() ? root : control);
  });
  watcher.observe(root, { subtree: true, attributeFilter: ["disabled"] });
  signal.addEventListener("abort", () => watcher.disconnect());
}

export default {
  render({ model, el }) {
    return whenInside(el, ".mcw-panel", (root, signal) => {
      listenForKeys(root, connect(model), signal);
      holdFocus(root, signal);
    });
  },
};
