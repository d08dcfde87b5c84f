// Python fills a dialog only while it is open.
import { pageAddress } from "page/build.js";
import { byId } from "page/dom.js";
import { send } from "page/python.js";

export function openDialog(id) {
  byId(id).showModal();
  send({ name: "dialog", dialog: id, address: pageAddress() });
}

export function enableDialogs() {
  for (const button of document.querySelectorAll("[data-dialog]")) button.onclick = () => openDialog(button.dataset.dialog);
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.onclose = () => send({ name: "dialog", dialog: document.querySelector("dialog[open]")?.id ?? "" });
  }
}
