// When Python dies, one click starts another, and gives it the file and the design that the last one had.
import { byId } from "page/dom.js";
import { ownData, resendData } from "page/own-data.js";
import * as python from "page/python.js";
import { fail, onFailure, setState, showProgress, state } from "page/status.js";

const OUT_OF_MEMORY = /out of memory|MemoryError|allocation failed|could not allocate|cannot enlarge memory/i;
let work; // that of the last reply
let attempts = 0;
let isRestarting = false;
let isSendingFile = false;

/** Notes the work in one of Python's replies. */
export function rememberDesign({ fragment, memo, design }) {
  if (!isRestarting) work = { fragment, memo, design };
}

/** Gives Python work that this page had earlier: as its link, or as its document where it is too large for one. */
export function sendWork({ fragment, memo, design }) {
  if (fragment) return python.send({ name: "link", text: fragment, memo });
  return python.send({ name: "design-file", memo }, { file: new File([design], "design.json") });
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
  const designSent = sendWork(work);
  const fileSent = withFile && ownData() && resendData().then(() => sendWork(work));
  await startAgain();
  isSendingFile = withFile;
  await Promise.all([fileSent, designSent]);
  if (state() === "failed" || attempt !== attempts) return;
  isRestarting = false;
  isSendingFile = false;
}
