// Every way that data comes in: chosen, dropped or pasted.
import { byId } from "page/dom.js";
import { limitFiles } from "page/files.js";
import { bring } from "page/own-data.js";
import { send } from "page/python.js";
import { openLink } from "page/share.js";

/** `limit` gives the size in bytes of the largest file that Python takes. */
export function enableUploads(limit) {
  limitFiles(limit);
  const isDesign = (file) => /\.(json|pyfilters)$/i.test(file.name);
  const uploadText = (text) => upload([new File([text], "Pasted table")]);

  function openDesign(file) {
    if (file.size <= limit()) bring({ saved: file });
    else send({ name: "refuse", text: `${file.name} is too large for the browser. Use the pyfilters command.` });
  }

  // A design that comes with data is opened last, so that it is applied to that data.
  function upload(files) {
    const data = files.filter((file) => !isDesign(file));
    if (data.length) bring({ files: data });
    files.filter(isDesign).forEach(openDesign);
  }

  function onChoice(id, take) {
    byId(id).onchange = ({ target }) => {
      if (target.files.length) take([...target.files]);
      target.value = ""; // so that choosing the same file again, once mended, is a change
      byId("share").close();
    };
  }

  onChoice("file", upload);
  onChoice("design-file", ([file]) => openDesign(file));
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
    upload([...event.dataTransfer.files]);
  });
  addEventListener("paste", (event) => {
    if (event.target.closest?.("textarea, input:not([type]), input[type=text]")) return;
    const text = event.clipboardData.getData("text/plain");
    if (/^\S*#\S+$/.test(text.trim())) openLink(text);
    else if (text.trim().includes("\n")) uploadText(text);
  });
  byId("paste-form").onsubmit = (event) => {
    event.preventDefault();
    uploadText(byId("pasted-table").value);
    byId("paste").close();
  };
}
