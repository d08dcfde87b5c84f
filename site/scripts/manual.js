// Opens the manual: in a tab of its own on a site, and in a dialog where the page has no other addresses.
import { assetUrl, hosted } from "page/build.js";
import { byId, element } from "page/dom.js";
import { send } from "page/python.js";
import { toast } from "page/status.js";

const FOLDER = "manual/";
let pages, viewer;

function makeViewer() {
  const title = element("h2", { id: "manual-title" }, "Manual");
  const close = element("button", { title: "Back to the plots" }, "Close");
  const frame = element("iframe", { title: "Manual", manualPages: pages });
  frame.style.cssText = "width: 100%; height: 78vh; border: 0";
  const dialog = element("dialog", { id: "manual" }, element("form", { method: "dialog" }, title, close), frame);
  dialog.setAttribute("aria-labelledby", title.id);
  dialog.style.width = "min(76rem, 96vw)";
  document.body.append(dialog);
  return { dialog, frame };
}

/** `address` is a page's name, an anchor in the page on show, or both. */
async function showEmbedded(address) {
  const [name, anchor] = address.split("#");
  try {
    pages ??= await (await fetch(await assetUrl("manual.json"))).json();
  } catch (error) {
    return toast(`The manual could not be opened: ${error.message}`);
  }
  const { dialog, frame } = (viewer ??= makeViewer());
  if (!dialog.open) dialog.showModal();
  if (name) {
    frame.srcdoc = pages[name];
    await new Promise((loaded) => (frame.onload = loaded));
    frame.contentDocument.addEventListener("click", followEmbedded);
  }
  frame.contentDocument.getElementById(anchor)?.scrollIntoView();
}

function followEmbedded(event) {
  const link = event.target.closest("a[href]");
  if (!link) return;
  event.preventDefault();
  const address = link.getAttribute("href");
  if (address.startsWith("../#")) {
    viewer.dialog.close();
    // A worked example. With a memo it opens on its own data, and the user's file keeps its filter.
    send({ name: "link", text: address, memo: {} });
  } else if (/^https?:/.test(address)) {
    open(address, "_blank", "noopener");
  } else {
    showEmbedded(address);
  }
}

export function enableManual() {
  byId("help").onclick = () => (hosted ? open(`${FOLDER}index.html`, "_blank") : showEmbedded("index.html"));
  if (hosted) return;
  addEventListener("click", (event) => {
    const link = event.composedPath().find((node) => node.matches?.(`a[href^="${FOLDER}"]`));
    if (!link) return;
    event.preventDefault();
    showEmbedded(link.getAttribute("href").slice(FOLDER.length));
  });
}
