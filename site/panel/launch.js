// Takes the place of scripts/launch.js when the page is inside a Panel component, where Python runs on the host.
import { panel } from "page/build.js";
import { byId } from "page/dom.js";
import { bring } from "page/own-data.js";
import { send } from "page/python.js";
import { showProgress } from "page/status.js";

const PART_BYTES = 3 * 2 ** 20; // Jupyter and Bokeh's server hang up on a message of more than 10 or 20 MB
const SILENCE_MS = 10_000;
const SILENCE = "Waiting for Python, which is busy or has stopped";

export const runtime = { from: "host", canSuspend: true };

async function ask(request) {
  const timer = setTimeout(showProgress, SILENCE_MS, SILENCE);
  const answer = await panel.ask(request);
  clearTimeout(timer);
  if (answer.failure) throw new Error(answer.failure);
  return answer;
}

function base64(bytes) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.readAsDataURL(new Blob([bytes]));
  });
}

/** A reply's arrays, then its download, come joined. Each is copied, because Bokeh knows only this frame's buffers. */
function unpack({ text, sizes, hasContent, bytes }) {
  const joined = new Uint8Array(bytes);
  const buffers = {};
  let start = 0;
  for (const [name, size] of sizes) buffers[name] = joined.slice(start, (start += size)).buffer;
  return { text, buffers, bytes: hasContent ? joined.slice(start) : undefined };
}

class Python {
  #cancelled = false;

  tell({ type }) {
    if (type === "cancel") this.#cancelled = true;
  }

  die() {}

  /** Long work pauses to tell its progress, and is then told to go on or to stop. */
  async ask({ command, bytes = new ArrayBuffer(0) }) {
    this.#cancelled = false;
    for (let start = 0; start < bytes.byteLength && !this.#cancelled; start += PART_BYTES) {
      showProgress("Sending the file to Python", start / bytes.byteLength);
      await ask({ kind: "part", start, part: await base64(bytes.slice(start, start + PART_BYTES)) });
    }
    if (this.#takeCancel()) [command, bytes] = [{ ...command, problem: "Sending the file was cancelled." }, new ArrayBuffer(0)];
    let answer = await ask({ kind: "command", command, size: bytes.byteLength });
    while (answer.kind === "progress") {
      showProgress(answer.task, answer.fraction);
      answer = await ask({ kind: "go-on", cancel: this.#takeCancel() });
    }
    return unpack(answer);
  }

  #takeCancel() {
    const cancelled = this.#cancelled;
    this.#cancelled = false;
    return cancelled;
  }
}

function sayWhereDataGo() {
  const place = panel.inNotebook() ? "in this notebook's kernel" : `on the server at ${parent.location.host}`;
  const words = `Python runs ${place}. Files that you choose are sent there.`;
  for (const claim of document.querySelectorAll("[data-privacy]")) {
    claim.textContent = words;
    claim.style.display = "block"; // in a narrow frame too
  }
  document.querySelector("meta[name=description]")?.remove();
  byId("offline").remove();
}

export async function launch(_shown, onUnderWay) {
  if (onUnderWay) sayWhereDataGo(); // not again at a restart
  onUnderWay?.();
  const refresh = () => send({ name: "refresh" }, { topic: "refresh" });
  panel.onChange = refresh;
  const { text } = await ask({ kind: "open" });
  const link = panel.takeLink();
  if (link) bring({ link });
  refresh(); // its reply tells of any work that is left to finish
  return { python: new Python(), opening: JSON.parse(text) };
}
