// Starts the script of each of our widgets as it enters the page. parts/runtime.py says why they do not start themselves.

const MARK = "mcw-script-"; // and the model's id, as a class
const page = (window.mcwRuntime ??= { modules: new Map(), styles: new Set(), started: new WeakSet() });

function load(source) {
  if (!page.modules.has(source)) {
    const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    page.modules.set(source, import(address).finally(() => URL.revokeObjectURL(address)));
  }
  return page.modules.get(source);
}

function addStyle(textContent) {
  if (!textContent || page.styles.has(textContent)) return;
  page.styles.add(textContent);
  document.head.append(Object.assign(document.createElement("style"), { textContent }));
}

// What a script may do with its model. Its listeners go when `owner` stops listening.
function handle(model, owner) {
  return {
    get: (name) => model.get(name),
    send: (message, callbacks, buffers) => model.send(message, callbacks, buffers),
    on: (events, action) => owner.listenTo(model, events, action),
    widget_manager: model.widget_manager,
  };
}

async function start(el, manager) {
  const id = [...el.classList].find((name) => name.startsWith(MARK)).slice(MARK.length);
  if (page.started.has(el) || !manager.has_model(id)) return; // or it is another notebook's
  page.started.add(el);
  const model = await manager.get_model(id);
  const source = model.get("_source");
  addStyle(source.style);
  if (!source.script) return;
  const { default: script } = await load(source.script);
  const view = (await Promise.all(Object.values(model.views ?? {}))).find((each) => each.el === el);
  if (!view) return; // closed meanwhile
  if (script.initialize && !page.started.has(model)) {
    page.started.add(model);
    model.once("destroy", script.initialize({ model: handle(model, model) }) ?? (() => {}));
  }
  view.once("remove", script.render?.({ model: handle(model, view), el }) ?? (() => {}));
}

function initialize({ model }) {
  function startWithin(root) {
    for (const el of [root, ...root.getElementsByClassName("mcw-script")]) {
      if (el.classList.contains("mcw-script")) start(el, model.widget_manager);
    }
  }
  const watcher = new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      // A widget gets its classes just after it is displayed.
      if (type === "attributes" && target.classList.contains("mcw-script")) start(target, model.widget_manager);
      addedNodes.forEach((node) => node instanceof HTMLElement && startWithin(node));
    }
  });
  watcher.observe(document.body, { attributeFilter: ["class"], childList: true, subtree: true });
  startWithin(document.body);
  return () => watcher.disconnect();
}

export default { initialize };
