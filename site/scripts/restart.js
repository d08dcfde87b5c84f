// When Python dies, one click starts another, and gives it the file and the design that the last one had.
import { byId } from "page/dom.js";
import { resendFile } from "page/files.js";
import * as python from "page/python.js";
import { fail, onFailure, setState, showProgress, state } from "page/status.js";

const OUT_OF_MEMORY = /out of memory|MemoryError|allocation failed|could not allocate|cannot enlarge memory/i;
let design; // sends the design of the last reply
let attempts = 0;
let isRestarting = false;
let isSendingFile = false;

/** Notes the design in Python's `reply`: its link, or its document where it is too large for one. */
export function rememberDesign({ fragment, memo, design: text }) {
  if (isRestarting) return;
  if (fragment) design = () => python.send({ name: "link", text: fragment, memo });
  else design = () => python.send({ name: "design-file", memo }, { file: new File([text], "design.json") });
}

function explain(reason) {
  const cause = OUT_OF_MEMORY.test(reason) ? "it ran out of memory" : reason;
  if (isSendingFile) {
    return `Python stopped again on your file: ${cause}. Restart keeps the design alone. The pyfilters command can take larger files.`;
  }
  return `Python stopped: ${cause}. Restart keeps the design and your file.`;
}

/** `startAgain()` boots Python, shows its opening page and opens the line to it. */
export function enableRestart(startAgain) {
  onFailure(explain);
  const button = Object.assign(byId("reload"), { textContent: "Restart", title: "Start Python again, as you left it" });
  button.onclick = () => restart(startAgain).catch(fail);
}

async function restart(startAgain) {
  const attempt = ++attempts;
  const withFile = !isSendingFile; // a file that stops a fresh Python would do so every time
  isRestarting = true;
  isSendingFile = false;
  python.close();
  setState("loading");
  showProgress("Restarting Python");
  // The work goes first, since the file may open only with its overruled guesses. It is sent again in case it was
  // on another source.
  const designSent = design();
  const fileSent = withFile && resendFile().then(design);
  await startAgain();
  isSendingFile = withFile;
  await Promise.all([fileSent, designSent]);
  if (state() === "failed" || attempt !== attempts) return;
  isRestarting = false;
  isSendingFile = false;
}
