// The design lives in the address's fragment, and travels as a link or a file.
import { inPanel, pageAddress } from "page/build.js";
import { copyText } from "page/clipboard.js";
import { openDialog } from "page/dialogs.js";
import { byId } from "page/dom.js";
import { enableKeeping, noteWork, reopenAfterReload, storeWork } from "page/kept.js";
import { bring, linkOfThisTab } from "page/own-data.js";
import { send } from "page/python.js";
import { savedWork } from "page/saved-page.js";
import { state, toast } from "page/status.js";

const DRAG_ENDS_MS = 400;
let fragment = "";
let memo = null; // what this tab remembers beside its address: the file's name, say, which no link holds
let addressTimer;

/** Takes the link's fragment from one of Python's replies. */
export function setFragment(reply) {
  ({ fragment, memo } = reply);
  byId("own-link").value = pageAddress() + fragment;
  if (!inPanel) noteWork(reply);
}

/**
 * Called when Python is idle, so that a link that waits to be opened is not overwritten. During a drag it is put off:
 * a change of address costs the browser as much as a repaint, and a flood of them is refused.
 */
export function writeAddress(moving) {
  clearTimeout(addressTimer);
  if (inPanel) return;
  if (moving) {
    addressTimer = setTimeout(writeAddress, DRAG_ENDS_MS);
    return;
  }
  if (location.hash !== fragment || JSON.stringify(history.state) !== JSON.stringify(memo)) {
    history.replaceState(memo, "", pageAddress() + fragment);
  }
  storeWork();
}

/** Opens a pasted link as a new entry of the tab's history, so that Back returns to the work before it. */
export function openLink(text) {
  if (fragment && !inPanel) {
    writeAddress();
    history.pushState(memo, "", pageAddress() + fragment);
  }
  bring({ link: text });
}

/** An address that this tab wrote has its memo. Any other is someone's link, which may carry data. */
function openAddress() {
  if (location.hash.length <= 1) return;
  if (history.state) send({ name: "link", text: location.href, memo: history.state });
  else bring({ link: location.href });
}

/** The data come first: kept on this computer, from this tab's link, or saved in the page. Then the address's work. */
function openAtStart() {
  const isReload = Boolean(history.state);
  if (isReload && reopenAfterReload()) return;
  const link = isReload && linkOfThisTab();
  const saved = savedWork();
  if (link) bring({ link });
  else if (saved) bring({ saved });
  openAddress();
}

export function enableSharing() {
  byId("save-page").hidden = inPanel;
  if (!inPanel) {
    addEventListener("hashchange", openAddress);
    enableKeeping();
    openAtStart();
  }
  byId("copy-link").onclick = async () => {
    if (state() === "busy") await send({ name: "refresh" });
    if (!fragment) toast("This design is too large for a link. Save it as a file, under Share / open.");
    else if (!(await copyText(pageAddress() + fragment, "Link copied. It holds the design and none of your data."))) openDialog("share");
  };
  byId("own-link").onfocus = (event) => event.target.select();
  byId("open-link").onsubmit = (event) => {
    event.preventDefault();
    openLink(byId("pasted-link").value);
    event.target.reset();
    byId("share").close();
  };
  for (const name of ["save-design", "save-work", "save-page"]) byId(name).onclick = () => send({ name });
}
