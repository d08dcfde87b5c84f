// The single-file app with someone's work inside it: making one, and finding the work in this one.
import { hosted, untouchedPage } from "page/build.js";
import { save } from "page/save.js";
import { toast } from "page/status.js";

const PIECES = "script[data-saved-work]";
const PIECE_BYTES = 3 * 2 ** 14; // a whole number of base64 groups; WebKit is slow to read a long element

/** The work file in this page, or null. A piece that is damaged is left out, and Python then refuses the rest. */
export function savedWork() {
  const pieces = Array.from(document.querySelectorAll(PIECES), ({ textContent }) => {
    try {
      return Uint8Array.from(atob(textContent), (letter) => letter.charCodeAt(0));
    } catch {
      return "";
    }
  });
  return pieces.length ? new File(pieces, "work.pyfilters") : null;
}

/** The work goes in as base64, so nothing that anyone wrote can be read as markup. */
export async function savePage({ filename }, work) {
  const page = await emptyPage().catch(() => null);
  if (!page) return toast("The app's single file could not be fetched, so no page was saved. Go online, or use Save work.");
  const bytes = new Uint8Array(work);
  const pieces = [];
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    const piece = btoa(String.fromCharCode(...bytes.subarray(start, start + PIECE_BYTES)));
    pieces.push(`<script type="text/plain" data-saved-work>${piece}</script>\n`);
  }
  // Before the app's own parts, so that a page that is cut short does not start without its work.
  const place = page.indexOf("</head>");
  save(new Blob([page.slice(0, place), ...pieces, page.slice(place)], { type: "text/html" }), filename);
}

async function emptyPage() {
  if (hosted) {
    const response = await fetch("pyfilters.html");
    return response.ok ? response.text() : null;
  }
  for (const piece of untouchedPage.querySelectorAll(PIECES)) piece.remove();
  return `<!doctype html>\n${untouchedPage.outerHTML}`;
}
