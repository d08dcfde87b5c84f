// Where the user's data came from, so that they can be given to Python again: after a restart, a reload or a return.
// An origin is { files }, chosen together; { saved }, a work file or design file; or { link }, which carries data.
import { chooseFiles, resendFile } from "page/files.js";
import { send } from "page/python.js";

const TAB_LINK = "pyfilters link with data";
let origin = null;
let arrived = false;
let onChange = () => {};

export const ownData = () => origin;

export function onOwnData(listener) {
  onChange = listener;
}

/** Python says so when a link or a file brought its own data. */
export function noteArrival() {
  arrived = true;
}

/** Gives Python data, or work that may hold some. Resolves once the reply is on screen. */
export async function bring(source) {
  if (source.files) {
    hold(source);
    await chooseFiles(source.files, source.viewed);
  } else if (source.link) await send({ name: "link", text: source.link });
  else await send({ name: "design-file" }, { file: source.saved });
  if (arrived) hold(source);
  arrived = false;
}

/** For a Python that has been restarted. */
export function resendData() {
  return origin.files ? resendFile() : bring(origin);
}

/** The address never holds data, so the link that did is kept for a reload, until the tab is closed. */
export function linkOfThisTab() {
  try {
    return sessionStorage.getItem(TAB_LINK);
  } catch {
    return null;
  }
}

function hold(source) {
  if (source === origin) return;
  origin = source;
  try {
    sessionStorage.removeItem(TAB_LINK);
    if (source.link) sessionStorage.setItem(TAB_LINK, source.link);
  } catch {
    // A reload then names the data that it needs.
  }
  onChange();
}
