// The design lives in the address's fragment, and travels as a link or a file.
import { copyText } from "page/clipboard.js";
import { openDialog } from "page/dialogs.js";
import { byId } from "page/dom.js";
import { send } from "page/python.js";

const base = () => location.href.split("#")[0];
let fragment = "";

export function setFragment(next) {
  fragment = next;
  byId("own-link").value = base() + fragment;
}

/** Called when Python is idle: browsers refuse a flood of history changes, and a link may still wait to be opened. */
export function writeAddress() {
  try {
    if (location.hash !== fragment) history.replaceState(null, "", base() + fragment);
  } catch {
    setTimeout(writeAddress, 1000);
  }
}

export function enableSharing() {
  const openAddress = () => location.hash.length > 1 && send({ name: "link", text: location.href });
  addEventListener("hashchange", openAddress);
  openAddress();
  byId("copy-link").onclick = async () => {
    if (document.documentElement.dataset.state === "busy") await send({ name: "refresh" });
    if (!(await copyText(base() + fragment, "Link copied. It holds the design and none of your data."))) openDialog("share");
  };
  byId("own-link").onfocus = (event) => event.target.select();
  byId("open-link").onsubmit = (event) => {
    event.preventDefault();
    send({ name: "link", text: byId("pasted-link").value });
    event.target.reset();
    byId("share").close();
  };
  byId("save-design").onclick = () => send({ name: "save-design" });
}
