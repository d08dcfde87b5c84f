// Tells people and automation what the page is doing.
import { byId, setText } from "page/dom.js";

const QUIET_MS = 700; // quicker work would only flash the bar
const root = document.documentElement;
let toastTimer = null;

export const state = () => root.dataset.state;

export function setState(next) {
  if (state() === next || state() === "failed") return;
  if (state() === "loading" || next === "failed") {
    for (const group of document.querySelectorAll(".waits")) group.disabled = next === "failed";
    byId("activity").hidden = true;
  }
  root.dataset.state = next;
}

/** Shows the progress bar and its Cancel button if `work` takes long. */
export async function watch(work) {
  const bar = byId("activity");
  if (state() === "loading") return work;
  showProgress("Working");
  const timer = setTimeout(() => (bar.hidden = byId("cancel").hidden = false), QUIET_MS);
  await work;
  clearTimeout(timer);
  bar.hidden = true;
}

export function showProgress(text, fraction) {
  setText(byId("activity-text"), state() === "loading" ? `${text}. The controls wait until it is ready.` : text);
  if (fraction === undefined) byId("activity-bar").removeAttribute("value");
  else byId("activity-bar").value = fraction;
}

export function fail(reason) {
  if (state() === "failed") return;
  const lead = state() === "loading" ? "pyfilters could not start" : "Python stopped";
  const remedy = state() === "loading" ? "Check the connection, then reload." : "Reload to go on; the design is kept.";
  byId("failure-text").textContent = `${lead}: ${reason.replace(/\.$/, "")}. ${remedy}`;
  byId("failure").hidden = false;
  setState("failed");
}

export function toast(text) {
  byId("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId("toast").textContent = ""), 5000);
}
