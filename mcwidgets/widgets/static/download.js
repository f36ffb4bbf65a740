// Asks Python for the file on each click. Only the view that asked saves the answer.

function save(name, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function render({ model, el }) {
  const button = document.createElement("button");
  const problem = document.createElement("span");
  button.className = "jupyter-button";
  problem.setAttribute("role", "alert");
  el.classList.add("mcw-download");
  el.append(button, problem);
  let request = null;

  function draw() {
    button.textContent = model.get("description");
    button.title = model.get("tooltip") ?? "";
    button.disabled = model.get("disabled");
    button.classList.toggle("mcw-waiting", request !== null);
  }

  button.addEventListener("click", () => {
    request = Math.random();
    problem.textContent = "";
    model.send({ request });
    draw();
  });
  model.on("msg:custom", (message, buffers) => {
    if (message.request !== request) return;
    request = null;
    if (message.error) problem.textContent = message.error;
    else save(message.name, buffers[0] ?? "");
    draw();
  });
  model.on("change:description change:tooltip change:disabled", draw);
  draw();
}

export default { render };
