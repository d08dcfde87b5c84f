// Keeps the site for use with no network, and offers an update without ever forcing one.
// The page loads this by itself, and it imports nothing, so that a release that cannot start can still be updated.
const root = document.documentElement;
const badge = document.getElementById("offline");
const button = document.getElementById("update");

/** Storing waits for the start to end, well or badly, because it would share the connection. */
function startEnded() {
  return new Promise((resolve) => {
    const look = () => root.dataset.state !== "loading" && resolve();
    new MutationObserver(look).observe(root, { attributeFilter: ["data-state"] });
    look();
  });
}

/** Plain HTTP has no service workers, and a sandboxed frame throws at the mention of them. */
async function register() {
  try {
    return await navigator.serviceWorker.register("service-worker.js");
  } catch {
    return navigator.serviceWorker?.getRegistration();
  }
}

function offerUpdates(registration) {
  const workers = navigator.serviceWorker;
  const neverStarted = root.dataset.state === "failed";
  let isReplaced = false;

  function review() {
    const isWaiting = registration.waiting && registration.active;
    button.hidden = !(isWaiting || isReplaced);
    // There is no work to disturb, so any reload may as well bring the new release.
    if (isWaiting && neverStarted) registration.waiting.postMessage("update-quietly");
  }

  let controller = workers.controller;
  workers.addEventListener("controllerchange", () => {
    isReplaced = Boolean(controller);
    controller = workers.controller;
    controller.postMessage("check");
    review();
  });
  workers.onmessage = ({ data }) => {
    if (data === "whole") Object.assign(badge, { textContent: "Works offline", hidden: false });
    if (data === "other-tabs") say("Close the other pyfilters tabs first, so that their work is not disturbed.");
  };
  button.onclick = () => {
    if (!registration.waiting) return location.reload();
    registration.waiting.onstatechange = ({ target }) => target.state === "activated" && location.reload();
    registration.waiting.postMessage("update");
  };
  const watch = () => registration.installing?.addEventListener("statechange", review);
  registration.addEventListener("updatefound", watch);
  watch();
  review();
  controller?.postMessage("check");
  if (neverStarted) registration.update().catch(() => {});
}

/** The single file is not stored with the site, since it would more than double what each visitor downloads. */
async function downloadSingleFile(event) {
  event.preventDefault();
  const { href } = event.currentTarget;
  const response = await fetch(href, { method: "HEAD", cache: "no-store" }).catch(() => null);
  if (!response) say("This page works offline, but the one-file app has to be fetched. Go online, and try again.");
  else if (response.status === 404) say("This site was published without the one-file app, pyfilters.html.");
  else Object.assign(document.createElement("a"), { href, download: "" }).click();
}

async function say(text) {
  const status = await import("page/status.js").catch(() => null);
  if (status) status.toast(text);
  else alert(text);
}

document.getElementById("single-file").onclick = downloadSingleFile;
await startEnded();
const registration = await register().catch(() => null);
if (registration) offerUpdates(registration);
