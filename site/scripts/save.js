import { element } from "page/dom.js";

/** Hands a Blob to the browser as a download. */
export function save(blob, filename) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
