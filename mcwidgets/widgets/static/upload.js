// Sends files in pieces, each once the last has been dealt with: the server drops a message above 10 MB.

const PIECE = 1 << 20;

function render({ model, el }) {
  const [input, button, status, problem] = ["input", "button", "span", "span"].map((tag) => document.createElement(tag));
  const { description, hint, accept, limit } = model.get("content");
  Object.assign(input, { type: "file", multiple: !accept, accept, hidden: true });
  Object.assign(button, { className: "jupyter-button", textContent: description });
  button.classList.toggle("mod-primary", !accept);
  status.setAttribute("role", "status");
  status.textContent = hint;
  problem.setAttribute("role", "alert");
  el.classList.add("mcw-upload");
  el.append(input, button, status, problem);

  const waiting = new Map();
  model.on("msg:custom", ({ handled }) => waiting.get(handled)?.());
  async function send(message, buffers = []) {
    const id = Math.random();
    await new Promise((done) => {
      waiting.set(id, done);
      model.send({ ...message, id }, undefined, buffers);
    });
    waiting.delete(id);
  }

  async function upload(files) {
    if (!files.length || button.disabled) return;
    const total = files.reduce((sum, file) => sum + file.size, 0);
    const name = files.length > 1 ? `This set of ${files.length} files` : files[0].name;
    problem.textContent = "";
    if (total > limit) {
      const size = Math.ceil(total / 1e6);
      problem.textContent = `${name} is too large: ${size} MB, and the limit is ${limit / 1e6} MB. Export fewer columns or points.`;
      return;
    }
    button.disabled = true;
    try {
      let sent = 0;
      await send({ event: "begin", names: files.map((file) => file.name) });
      for (const [index, file] of files.entries()) {
        for (let start = 0; start < file.size; start += PIECE) {
          status.textContent = `Uploading… ${Math.round((100 * sent) / total)}%`;
          const piece = await file.slice(start, start + PIECE).arrayBuffer();
          sent += piece.byteLength;
          await send({ event: "piece", index }, [piece]);
        }
      }
      status.textContent = "Reading…";
      await send({ event: "end" });
    } catch {
      problem.textContent = `${name} could not be opened. If it is a folder, choose the files in it.`;
    } finally {
      button.disabled = false;
      status.textContent = hint;
    }
  }

  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const files = [...input.files];
    input.value = ""; // so that the same file can be chosen again
    upload(files);
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    el.addEventListener(type, (event) => {
      event.preventDefault();
      event.stopPropagation();
      el.classList.toggle("mcw-over", type === "dragover");
      if (type === "drop") upload([...event.dataTransfer.files]);
    });
  }
}

export default { render };
