// Holds the user's files, which stay on disk, and hands Python one at a time as it asks for them.
import { decodeAudio } from "page/decode-audio.js";
import { byId } from "page/dom.js";
import { send } from "page/python.js";
import { save } from "page/save.js";

let files = [];
let viewed = 0;
let limit;
let zipParts = [];
let cancelled = false;

byId("cancel").addEventListener("click", () => (cancelled = true));

/** `sizeLimit()` gives the size in bytes of the largest file that Python takes. */
export function limitFiles(sizeLimit) {
  limit = sizeLimit;
}

/** Lists the files in place of any earlier ones, and shows one of them. */
export function chooseFiles(chosen, shown = 0) {
  [files, viewed] = [chosen, Math.max(shown, 0)];
  return resendFile();
}

/** Sends the list and the file on view, as a Python that has been restarted needs them. */
export function resendFile() {
  if (!files.length) return Promise.resolve();
  return sendFile(viewed, { name: "files", purpose: "list", names: files.map((file) => file.name) });
}

/** Compressed sound becomes WAV here, since only the browser can decode it. */
async function contentOf(file) {
  const sound = await decodeAudio(file);
  return sound ? sound.buffer : file.arrayBuffer();
}

/** A file is read only when its turn comes. Python words a refusal, without the file being read if it is too large. */
function sendFile(index, request) {
  const file = files[index];
  // In a Panel layout the page may be drawn again, while Python keeps its list.
  if (!file) return send({ ...request, index, size: 0, problem: "The page no longer holds this file. Choose the files again." });
  const command = { ...request, index, size: file.size };
  async function arrayBuffer() {
    try {
      const bytes = await contentOf(file);
      command.size = bytes.byteLength;
      return bytes.byteLength <= limit() ? bytes : undefined;
    } catch (error) {
      const unreadable = `${file.name} could not be opened. If it is a folder or has moved, choose the file again.`;
      command.problem = error instanceof DOMException ? unreadable : error.message;
    }
  }
  return send(command, { file: file.size <= limit() ? { name: file.name, arrayBuffer } : undefined });
}

/** What Python may ask of the page. */
export const FILE_EFFECTS = {
  "view-file"({ index }) {
    viewed = index;
    sendFile(index, { name: "files", purpose: "view" });
  },
  /** The zip comes in parts, one for each file, so that Python never holds the whole. */
  "filter-file"({ index }, part) {
    if (index === 0) [zipParts, cancelled] = [[], false];
    if (part) zipParts.push(new Blob([part]));
    if (cancelled) send({ name: "files", purpose: "stop" });
    else sendFile(index, { name: "files", purpose: "filter" });
  },
  "save-zip"({ filename }, part) {
    save(new Blob([...zipParts, part]), filename);
    zipParts = [];
  },
};
