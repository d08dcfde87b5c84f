// The design lives in the address's fragment, and travels as a link or a file.
import { copyText } from "page/clipboard.js";
import { openDialog } from "page/dialogs.js";
import { byId } from "page/dom.js";
import { send } from "page/python.js";
import { state, toast } from "page/status.js";

const DRAG_ENDS_MS = 400;
const base = () => location.href.split("#")[0];
let fragment = "";
let memo = null; // what this tab remembers beside its address: the file's name, say, which no link holds
let addressTimer;

/** Takes the link's fragment from one of Python's replies. */
export function setFragment(reply) {
  ({ fragment, memo } = reply);
  byId("own-link").value = base() + fragment;
}

/**
 * Called when Python is idle, so that a link that waits to be opened is not overwritten. During a drag it is put off:
 * a change of address costs the browser as much as a repaint, and a flood of them is refused.
 */
export function writeAddress(moving) {
  clearTimeout(addressTimer);
  if (moving) addressTimer = setTimeout(writeAddress, DRAG_ENDS_MS);
  else if (location.hash !== fragment || JSON.stringify(history.state) !== JSON.stringify(memo)) {
    history.replaceState(memo, "", base() + fragment);
  }
}

/** Opens a pasted link as a new entry of the tab's history, so that Back returns to the work before it. */
export function openLink(text) {
  if (fragment) {
    writeAddress();
    history.pushState(memo, "", base() + fragment);
  }
  send({ name: "link", text });
}

export function enableSharing() {
  const openAddress = () => location.hash.length > 1 && send({ name: "link", text: location.href, memo: history.state });
  addEventListener("hashchange", openAddress);
  openAddress();
  byId("copy-link").onclick = async () => {
    if (state() === "busy") await send({ name: "refresh" });
    if (!fragment) toast("This design is too large for a link. Save it as a file, under Share / open.");
    else if (!(await copyText(base() + fragment, "Link copied. It holds the design and none of your data."))) openDialog("share");
  };
  byId("own-link").onfocus = (event) => event.target.select();
  byId("open-link").onsubmit = (event) => {
    event.preventDefault();
    openLink(byId("pasted-link").value);
    event.target.reset();
    byId("share").close();
  };
  byId("save-design").onclick = () => send({ name: "save-design" });
}
