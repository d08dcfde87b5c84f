// Brings into view what the page speaks of: the controls that a lesson quotes, and a wrong value in a closed fold.
let lessonText = "";
let shown = new WeakSet();

function unfold(target) {
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

/** Each control is unfolded once, so that the reader may fold it away again. */
export function markNamedControls() {
  const text = document.querySelector(".group.lesson")?.textContent ?? "";
  if (text !== lessonText) {
    for (const part of document.querySelectorAll(".named")) part.classList.remove("named");
    for (const fold of document.querySelectorAll(".page details[open]")) fold.open = false;
    [lessonText, shown] = [text, new WeakSet()];
  }
  const names = [...text.matchAll(/[“"]([^”"]+)[”"]/g)].map((match) => match[1]);
  if (!names.length) return;
  const isNamed = ({ textContent }) => names.some((name) => textContent === name || textContent.startsWith(`${name}, `));
  for (const label of [...document.querySelectorAll(".page :is(label, summary, button:not([role=tab]))")].filter(isNamed)) {
    if (shown.has(label)) continue;
    shown.add(label);
    const control = label.closest(".field") ?? label;
    for (const part of [control, label.closest(".menu")]) part?.classList.add("named");
    unfold(label);
    if (label.closest("aside") && innerWidth > 820) control.scrollIntoView({ block: "nearest" });
  }
}

export function unfoldErrors() {
  for (const error of document.querySelectorAll(".page details .error:not(:empty)")) unfold(error);
}
