// A card as plain text, with a button that copies it.

function render({ model, el }) {
  const text = document.createElement("pre");
  const button = document.createElement("button");
  button.className = "jupyter-button";
  el.classList.add("mcw-card");
  el.append(text, button);

  function draw() {
    text.textContent = model.get("text");
    button.textContent = "Copy";
    el.hidden = !model.get("text");
  }

  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(model.get("text"));
      button.textContent = "Copied";
    } catch {
      // A page that is served without HTTPS has no clipboard.
      getSelection().selectAllChildren(text);
      button.textContent = "Press Ctrl+C";
    }
  });
  model.on("change:text", draw);
  draw();
}

export default { render };
