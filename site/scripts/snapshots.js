// Keeps the worker's memory snapshot between visits. Storage may be forbidden, full or slow: that is never an error.
import { hosted, release } from "page/build.js";
import { inStore } from "page/database.js";

const PATIENCE_MS = 2000; // after this a fresh start is the better bet
// Each site of a host has one snapshot, and all single files share one, so that old ones cannot pile up.
const place = hosted ? new URL(".", location.href).pathname : "single file";
// Memory is valid only under the code, the browser and the kind of device that made it.
const owner = [release, navigator.userAgent, navigator.maxTouchPoints > 1].join(" ");

const withStore = (mode, act) => inStore("pyfilters", "snapshots", mode, act);

/** Resolves to `{ snapshot, canStore }`: the stored one if it fits, and whether a new one could be kept. */
export async function findSnapshot() {
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  try {
    const record = await Promise.race([withStore("readonly", (store) => store.get(place)), timeout]);
    if (record?.owner === owner && record.snapshot) return { snapshot: record.snapshot, canStore: true };
    if (record) forgetSnapshot();
    return { canStore: true };
  } catch {
    return { canStore: false };
  }
}

/** Resolves to whether `snapshot` could be stored. */
export async function keepSnapshot(snapshot) {
  const put = (content) => withStore("readwrite", (store) => store.put({ owner, snapshot: { ...snapshot, content } }, place));
  try {
    // A Blob never passes through this thread, but Safari's private windows cannot store one.
    await put(snapshot.content).catch(async () => put(await snapshot.content.arrayBuffer()));
    return true;
  } catch {
    return false;
  }
}

export function forgetSnapshot() {
  return withStore("readwrite", (store) => store.delete(place)).catch(() => {});
}
