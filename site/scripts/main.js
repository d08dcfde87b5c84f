// Starts Python, shows the pre-drawn opening page meanwhile, and puts each of Python's replies on screen.
import { play } from "page/audio.js";
import { assets, opening } from "page/build.js";
import { enableDialogs } from "page/dialogs.js";
import { byId, element } from "page/dom.js";
import { applyPatch, loadLibraries, showDocument } from "page/embed.js";
import { renderNodes } from "page/forms.js";
import { enableOffline } from "page/offline.js";
import { refreshPlots } from "page/plots.js";
import * as python from "page/python.js";
import { save } from "page/save.js";
import { enableSharing, setFragment, writeAddress } from "page/share.js";
import { fail, toast } from "page/status.js";
import { enableThemes } from "page/theme.js";
import { logTicks } from "page/ticks.js";
import { enableUploads } from "page/uploads.js";

// For Panel's forms and Bokeh's axes to call, and for the benchmarks to read.
window.pyfilters = { renderNodes, logTicks, memory: python.memory };
let fileLimit = opening?.fileLimit ?? Infinity;

const EFFECTS = {
  save: ({ filename }, bytes) => save(new Blob([bytes]), filename),
  play: ({ rate }, bytes) => play(bytes, rate),
  toast: ({ text }) => toast(text),
  reveal({ selector }) {
    document.querySelector("dialog[open]")?.close();
    document.querySelector(selector).scrollIntoView({ block: selector === "#views" ? "start" : "nearest" });
  },
};

async function present(reply) {
  await applyPatch(reply.patch, reply.buffers);
  setFragment(reply.fragment);
  for (const effect of reply.effects) EFFECTS[effect.name](effect, reply.bytes);
}

function enableButtons() {
  byId("download").onclick = () => python.send({ name: "download" });
  byId("cancel").onclick = python.cancel;
  byId("reload").onclick = () => location.reload();
  byId("licences").href = assets["licences.txt"].url;
  addEventListener("keydown", (event) => {
    const typing = event.target.matches("textarea, input:not([type]), input[type=text]");
    const key = (event.ctrlKey || event.metaKey) && !typing && event.key.toLowerCase();
    if (key !== "z" && key !== "y") return;
    event.preventDefault();
    python.send({ name: "control", key: key === "y" || event.shiftKey ? "redo" : "undo", value: true });
  });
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

async function start() {
  enableButtons();
  enableThemes(refreshPlots);
  enableDialogs();
  enableUploads(() => fileLimit);
  enableSharing();
  let booting;
  const shown = new Promise((underWay) => (booting = python.boot(opening?.identity, underWay))).then(showOpening);
  showWaitingForms();
  const [live] = await Promise.all([booting, shown]);
  if (live.document) await showDocument(live.document);
  fileLimit = live.fileLimit;
  setFragment(live.fragment);
  python.open(present, writeAddress);
  enableOffline();
}

start().catch((error) => fail(error.message));
