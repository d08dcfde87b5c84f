// Every way that data comes in: chosen, dropped or pasted.
import { byId } from "page/dom.js";
import { send } from "page/python.js";

/** `limit` is the largest file in bytes. Python words the refusal, without the file being read. */
export function enableUploads(limit) {
  const upload = (file, name = "file") =>
    send({ name, filename: file.name, size: file.size }, { file: file.size <= limit() ? file : undefined });
  const uploadText = (text) => upload(new File([text], "Pasted table"));

  for (const [id, name] of [["file", "file"], ["design-file", "design-file"]]) {
    byId(id).onchange = ({ target }) => {
      if (target.files.length) upload(target.files[0], name);
      target.value = ""; // so that choosing the same file again, once mended, is a change
      byId("share").close();
    };
  }
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    upload(event.dataTransfer.files[0]);
  });
  addEventListener("paste", (event) => {
    if (event.target.closest?.("textarea, input:not([type]), input[type=text]")) return;
    const text = event.clipboardData.getData("text/plain");
    if (/^\S*#\S+$/.test(text.trim())) send({ name: "link", text });
    else if (text.trim().includes("\n")) uploadText(text);
  });
  byId("paste-form").onsubmit = (event) => {
    event.preventDefault();
    uploadText(byId("pasted-table").value);
    byId("paste").close();
  };
}
