// "Keep on this computer": the user's data in IndexedDB, and a list of them with their work in localStorage.
// Nothing is stored until the box is ticked, since classroom computers are shared.
import { inStore } from "page/database.js";
import { byId, element } from "page/dom.js";
import { bring, onOwnData, ownData } from "page/own-data.js";
import { sendWork } from "page/restart.js";
import { toast } from "page/status.js";

const LIST = "pyfilters kept work";
const TAB_ENTRY = "pyfilters kept entry";
const inFiles = (mode, act) => inStore("pyfilters kept files", "files", mode, act);
let current = null; // the id of the entry that follows the work on screen
let latest = null; // the work on the user's data, as Python last gave it

function entries() {
  try {
    const list = JSON.parse(localStorage.getItem(LIST));
    return Array.isArray(list) ? list.filter((entry) => entry?.id && entry.work?.memo) : [];
  } catch {
    return [];
  }
}

function follow(id) {
  current = id;
  byId("keep").checked = Boolean(id);
  try {
    if (id) sessionStorage.setItem(TAB_ENTRY, id);
    else sessionStorage.removeItem(TAB_ENTRY);
  } catch {
    // A reload then asks for the file.
  }
}

function writeEntry() {
  const entry = { id: current, time: Date.now(), work: latest };
  localStorage.setItem(LIST, JSON.stringify([entry, ...entries().filter(({ id }) => id !== current)]));
}

function complain(error) {
  const cause = error?.name === "QuotaExceededError" ? "The disk is full" : "This browser does not allow storing";
  const text = `${cause}, so this was not kept. Nothing on screen is lost. Use Save work for a file of your own.`;
  byId("keep-problem").textContent = text;
  toast(text);
}

/** Takes note of the work in one of Python's replies. */
export function noteWork({ fragment, design, memo, hasOwnData }) {
  byId("keep-field").hidden = !hasOwnData;
  if (hasOwnData) latest = { fragment, design, memo };
}

/** Called when Python is idle. An entry that another tab has forgotten stays forgotten. */
export function storeWork() {
  if (!current) return;
  const entry = entries().find(({ id }) => id === current);
  if (!entry) return follow(null);
  try {
    if (JSON.stringify(entry.work) !== JSON.stringify(latest)) writeEntry();
  } catch (error) {
    follow(null);
    complain(error);
  }
}

async function keep() {
  // A File only points at the disk, and an ArrayBuffer is what every browser can store.
  const copied = async (file) => ({ name: file.name, bytes: await file.arrayBuffer() });
  const origin = ownData();
  const id = `${Date.now()} ${Math.random()}`;
  byId("keep-problem").textContent = "";
  try {
    const files = await Promise.all((origin.files ?? [origin.saved].filter(Boolean)).map(copied));
    await inFiles("readwrite", (store) => store.put({ files, link: origin.link, isSaved: Boolean(origin.saved) }, id));
    if (origin !== ownData() || !byId("keep").checked) return await forget(id);
    follow(id);
    writeEntry();
  } catch (error) {
    follow(null);
    complain(error);
    await forget(id);
  }
  showList();
}

async function forget(id) {
  if (id === current) follow(null);
  try {
    const rest = entries().filter((entry) => entry.id !== id);
    if (rest.length) localStorage.setItem(LIST, JSON.stringify(rest));
    else localStorage.removeItem(LIST);
    await inFiles("readwrite", (store) => store.delete(id));
  } catch {
    // Where nothing can be stored, there is nothing to forget.
  }
  showList();
}

/** Resolves to whether the entry's data were still there. The work goes first too, for the guesses it overrules. */
async function reopen({ id, work }) {
  const stored = await inFiles("readonly", (store) => store.get(id)).catch(() => null);
  follow(null);
  if (stored) {
    const files = stored.files.map(({ name, bytes }) => new File([bytes], name));
    if (stored.link) await bring({ link: stored.link });
    else if (stored.isSaved) await bring({ saved: files[0] });
    else {
      sendWork(work);
      await bring({ files, viewed: files.findIndex(({ name }) => name === work.memo.file) });
    }
  } else toast("The browser has cleared the stored file. The work is back; choose the file again.");
  await sendWork(work);
  if (stored) follow(id);
}

function showList() {
  const lines = () =>
    entries().map((entry) => {
      const name = String(entry.work.memo.file);
      const when = new Date(entry.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
      const open = element("button", { className: "link", title: `Open this work, as it was on ${when}` }, name);
      const drop = element("button", { className: "link", title: `Remove ${name} and its work from this computer` }, "Forget");
      open.onclick = () => {
        byId("share").close();
        reopen(entry);
      };
      drop.onclick = () => forget(entry.id);
      return element("li", {}, open, element("span", { className: "note muted" }, when), drop);
    });
  for (const list of document.querySelectorAll(".recent")) {
    list.querySelector("ul").replaceChildren(...lines());
    list.hidden = !entries().length;
  }
}

/** After a reload of kept work, resolves once it is back. Null if there is none. */
export function reopenAfterReload() {
  let id;
  try {
    id = sessionStorage.getItem(TAB_ENTRY);
  } catch {
    return null;
  }
  const entry = entries().find((each) => each.id === id);
  return entry ? reopen(entry) : null;
}

/** At the bare address the list stands under Data, until there are data. It is always in the share dialog. */
export function enableKeeping() {
  const listUnderData = byId("recent");
  if (location.hash.length > 1) listUnderData.remove();
  onOwnData(() => {
    follow(null);
    listUnderData.remove();
  });
  byId("keep").onchange = ({ target }) => (target.checked ? keep() : current && forget(current));
  showList();
}
