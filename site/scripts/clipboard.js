import { element } from "page/dom.js";
import { toast } from "page/status.js";

/** Copies `text`, and resolves to whether that worked. */
export async function copyText(text, confirmation) {
  const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false) || copyBySelecting(text);
  toast(copied ? confirmation : "The browser refused to copy. Select the text and press Ctrl+C.");
  return copied;
}

/** Pages on plain HTTP have no clipboard interface, but may still copy a selection. */
function copyBySelecting(text) {
  const focused = document.activeElement;
  const box = element("textarea", { value: text, style: "position: fixed; opacity: 0" });
  (document.querySelector("dialog[open]") ?? document.body).append(box);
  box.select();
  const copied = document.execCommand("copy");
  box.remove();
  focused?.focus();
  return copied;
}
