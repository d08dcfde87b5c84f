// Keeps the site for use with no network, and offers an update without ever forcing one.
import { hosted } from "page/build.js";
import { byId } from "page/dom.js";
import { toast } from "page/status.js";

function showBadge(text) {
  Object.assign(byId("offline"), { textContent: text, hidden: false });
}

export async function enableOffline() {
  if (!hosted) return showBadge("Works offline");
  byId("single-file").hidden = false;
  const workers = navigator.serviceWorker; // absent on plain HTTP
  const registration = await workers?.register("service-worker.js").catch(() => null);
  if (!registration) return;

  const review = () => {
    if (workers.controller) showBadge("Works offline");
    byId("update").hidden = !(registration.waiting && workers.controller);
  };
  const watch = () => registration.installing?.addEventListener("statechange", review);
  registration.addEventListener("updatefound", watch);
  workers.addEventListener("controllerchange", review);
  workers.onmessage = () => toast("Close the other pyfilters tabs first, so that their work is not disturbed.");
  byId("update").onclick = () => {
    workers.oncontrollerchange = () => location.reload();
    registration.waiting.postMessage("update");
  };
  watch();
  review();
}
