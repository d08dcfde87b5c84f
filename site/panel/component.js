// The Panel component of pf.explore: a frame that holds the page, and its line to pyfilters/notebook/_line.py.
// The page and its libraries are asked for over that line, so a saved notebook holds none of them.
const WAITING = "Waiting for Python. In a saved notebook, run this cell to start pyfilters.";
const MOVED = "This explorer is now shown in another place.";
const assets = new Map(); // one copy serves every explorer in this tab
const explorers = new Set();

export function render({ model, el }) {
  const view = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const waiting = new Map();
  const frame = Object.assign(document.createElement("iframe"), { title: "pyfilters", allow: "clipboard-write" });
  frame.style.cssText = "display: block; width: 100%; height: 100%; border: 1px solid #8884; box-sizing: border-box";
  const comm = () => model.document.roots().find((root) => root.type.endsWith("CommManager")); // only in a notebook
  let asked = 0;
  let assetsInOrder = Promise.resolve();

  /** Resolves to Python's answer, with its `bytes`. */
  function ask(request) {
    return new Promise((resolve) => {
      waiting.set(++asked, resolve);
      sendAtOnce(JSON.stringify({ ...request, view, number: asked }));
    });
  }

  /** In a notebook, Panel would hold each step of a drag for 50 ms. It sets no timer while it thinks itself blocked. */
  function sendAtOnce(text) {
    const manager = comm();
    const canHurry = manager?._event_buffer && manager.process_events;
    if (canHurry) Object.assign(manager, { _blocked: true, _timeout: Date.now() + manager.timeout });
    model.send_msg(text);
    if (canHurry && manager._event_buffer.length) manager.process_events();
  }

  function asset(name) {
    const key = `${model.versions} ${name}`;
    const fetched = assetsInOrder.then(async () => {
      if (assets.has(key)) return assets.get(key);
      const { bytes, failure } = await ask({ kind: "asset", name });
      if (failure) throw new Error(failure);
      const blob = new Blob([bytes], { type: name.endsWith(".js") ? "text/javascript;charset=utf-8" : "" });
      return assets.set(key, { blob, url: URL.createObjectURL(blob) }).get(key);
    });
    assetsInOrder = fetched.catch(() => {});
    return fetched;
  }

  function showNote(text, ...more) {
    const note = Object.assign(document.createElement("p"), { role: "status" });
    note.append(text, " ", ...more);
    el.replaceChildren(note);
  }

  async function showPage() {
    showNote(WAITING);
    try {
      frame.srcdoc = await (await asset("index.html")).blob.text();
      el.replaceChildren(frame);
    } catch (error) {
      showNote(`pyfilters could not start: ${error.message}`);
    }
  }

  function showMoved() {
    showNote(MOVED, Object.assign(document.createElement("button"), { textContent: "Show it here", onclick: showPage }));
  }

  // A link can name this page only if opening it would bring up this explorer and no other.
  const hasAddress = () => !comm() && explorers.size === 1;
  let isLinkTaken = false;
  const panel = {
    ask,
    assetUrl: async (name) => (await asset(name)).url,
    address: () => (hasAddress() ? location.href.split("#")[0] : ""),
    inNotebook: () => Boolean(comm()),
    /** The link that the page was opened with, once: a frame that is moved in a layout loads again. */
    takeLink() {
      const link = !isLinkTaken && hasAddress() && location.hash.includes("design=") ? location.hash : "";
      isLinkTaken = true;
      return link;
    },
  };
  frame.pyfiltersPanel = panel;

  model.on("msg:custom", ([text, bytes]) => {
    const message = JSON.parse(text);
    if (message.kind === "changed") panel.onChange?.();
    else if (message.view === view) {
      waiting.get(message.number)({ ...message, bytes });
      waiting.delete(message.number);
    } else if (message.kind === "opening") showMoved();
  });
  explorers.add(model.id);
  model.on("remove", () => explorers.delete(model.id));
  el.style.height = "100%";
  setTimeout(showPage); // a notebook's comm is attached after its views are made
}
