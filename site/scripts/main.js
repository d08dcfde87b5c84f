// Starts Python, shows the pre-drawn opening page meanwhile, and puts each of Python's replies on screen.
import { play } from "page/audio.js";
import { assets, hosted, opening } from "page/build.js";
import { enableDialogs } from "page/dialogs.js";
import { byId, element } from "page/dom.js";
import { applyPatch, loadLibraries, showDocument } from "page/embed.js";
import { takeEdits } from "page/figure-edits.js";
import { FILE_EFFECTS } from "page/files.js";
import { renderNodes } from "page/forms.js";
import { handIn } from "page/hand-in.js";
import { runtime } from "page/launch.js";
import { enableManual } from "page/manual.js";
import { markNamedControls, unfoldErrors } from "page/named.js";
import { noteArrival } from "page/own-data.js";
import { refreshPlots } from "page/plots.js";
import * as python from "page/python.js";
import { enableRestart, rememberDesign } from "page/restart.js";
import { save } from "page/save.js";
import { savePage } from "page/saved-page.js";
import { enableSharing, setFragment, writeAddress } from "page/share.js";
import { fail, toast } from "page/status.js";
import { enableThemes } from "page/theme.js";
import { logTicks } from "page/ticks.js";
import { enableUploads } from "page/uploads.js";
import { uncover } from "page/workspace.js";

// For Panel's forms and Bokeh's axes to call, and for the benchmarks to read.
window.pyfilters = { renderNodes, logTicks, memory: python.memory, runtime };
let fileLimit = opening?.fileLimit ?? Infinity;

const EFFECTS = {
  ...FILE_EFFECTS,
  save: ({ filename }, bytes) => save(new Blob([bytes]), filename),
  "save-page": savePage,
  "hand-in": handIn,
  "brought-data": noteArrival,
  play: ({ rate }, bytes) => play(bytes, rate),
  toast: ({ text }) => toast(text),
  reveal({ selector }) {
    document.querySelector("dialog[open]")?.close();
    const target = document.querySelector(selector);
    uncover(target);
    unfoldErrors();
    target.scrollIntoView({ block: "nearest" });
    if (selector === "#views") target.querySelector("[aria-selected=true]").focus();
  },
};

async function present(reply) {
  await applyPatch(reply.patch, reply.buffers);
  if ("fragment" in reply) {
    markNamedControls();
    setFragment(reply);
    rememberDesign(reply);
    takeEdits(reply.figures);
  }
  for (const effect of reply.effects) EFFECTS[effect.name](effect, reply.bytes);
}

function enableButtons() {
  byId("download").onclick = () => python.send({ name: "download" });
  byId("report").onclick = async () => {
    await python.send({ name: "control", key: "view", value: "report" });
    EFFECTS.reveal({ selector: "#views" });
  };
  byId("cancel").onclick = python.cancel;
  byId("reload").onclick = () => location.reload();
  byId("licences").href = assets["licences.txt"].url;
  byId("single-file").hidden = !hosted;
  if (!hosted) Object.assign(byId("offline"), { textContent: "Works offline", hidden: false });
}

/** Ctrl+Z undoes, and Ctrl+Y or Ctrl+Shift+Z redoes, except in a box of text, which has its own history. */
function undoByKey(event) {
  const isTyping = event.target.matches("textarea, input:not([type]), input[type=text]");
  if (isTyping || !(event.ctrlKey || event.metaKey)) return;
  const key = event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  const isRedo = key === "y" || event.shiftKey;
  python.send({ name: "control", key: isRedo ? "redo" : "undo", value: true });
}

/** The controls show, disabled, before Panel has loaded to take their place. */
function showWaitingForms() {
  for (const [region, nodes] of Object.entries(opening?.forms ?? {})) {
    const waiting = element("div", { className: "poster" });
    renderNodes(waiting, nodes);
    if (nodes.length) document.querySelector(`[data-region="${region}"]`).append(waiting);
  }
}

async function showOpening() {
  await loadLibraries();
  if (opening) await showDocument(opening.document);
}

/** `live` is the opening page as Python has it. Its document comes only if it differs from the one on screen. */
async function handOver(live) {
  if (live.document) await showDocument(live.document);
  fileLimit = live.fileLimit;
  setFragment(live);
  rememberDesign(live);
  python.open(present, writeAddress);
}

async function start() {
  enableButtons();
  addEventListener("keydown", undoByKey);
  enableManual();
  enableThemes(refreshPlots);
  enableDialogs();
  enableUploads(() => fileLimit);
  enableSharing();
  let booting;
  const shown = new Promise((underWay) => (booting = python.boot(opening?.identity, underWay))).then(showOpening);
  showWaitingForms();
  const [live] = await Promise.all([booting, shown]);
  await handOver(live);
  enableRestart(async () => handOver(await python.boot()));
}

start().catch(fail);
