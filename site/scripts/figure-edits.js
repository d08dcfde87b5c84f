// What the user changes in a figure: its words, its upright range and the curves that are hidden.
// The edits lie over Python's description of the plot, so the screen and the saved picture cannot differ.
// Python keeps them with the view, as text that it does not read, so that they travel with the work.
import { isPending, sendSoon } from "page/python.js";

const TOPIC = "figure edits";
const TYPING_PAUSE_MS = 300;
let savedEdits = "";
const edits = new Map();
const keys = new WeakMap();
const shown = new Map();
const listeners = new Set();

/** Edits belong to a plot of one quantity: another channel, or another unit, has its own. */
function editsOf(model) {
  const key = keys.get(model);
  if (!edits.has(key)) edits.set(key, { words: {}, y: null, hidden: new Set() });
  return edits.get(key);
}

/** A curve keeps its colour and shape while its name changes, as "12 spikes" does. */
export const curveOf = ([, colour, shape]) => `${colour} ${shape}`;
export const canHide = ([, , shape]) => shape !== "colours" && shape !== "grips";

/** Bokeh typesets what stands between TeX delimiters. */
const plain = (text) => text?.replace(/(?<=\$)(?=\$)|(?<=\\)(?=[[(])/g, "\u200b");

export function withEdits(model, description) {
  keys.set(model, JSON.stringify([model.name, description.title, description.labels]));
  const { words, y, hidden } = editsOf(model);
  const { title = description.title, ...labels } = words;
  const all = Object.entries({ ...description.labels, ...labels }).map(([side, text]) => [side, plain(text)]);
  return { ...description, title, labels: Object.fromEntries(all), y: y ?? description.y, hidden };
}

/** Draws what the page does not draw from the description itself. `refresh` draws the whole plot again. */
export function showEdits(view, description, refresh) {
  const { model } = view;
  shown.set(model.name, { view, description, refresh });
  model.below[0].axis_label = description.labels.below;
  const marks = model.renderers.slice(model.renderers.length - description.marks.length);
  for (const [index, [text, shape]] of description.marks.entries()) {
    const colour = marks[index].name;
    // A mark with no name, such as the dots on a line, goes with the named one of its colour.
    const named = description.legend.filter((entry) => entry[1] === colour && canHide(entry));
    const entry = text ? [text, colour, shape] : (named.find((entry) => entry[2] === shape) ?? named.findLast(isCurve));
    marks[index].visible = !(entry && canHide([text, colour, shape]) && description.hidden.has(curveOf(entry)));
  }
  for (const listener of listeners) listener(model.name);
}

const isCurve = ([, , shape]) => ["line", "bold", "dashed"].includes(shape);

/** The plot in a slot, as { view, description }. */
export const figureIn = (slot) => shown.get(slot);

export const onFigureChange = (listener) => listeners.add(listener);

/** `change` gets the figure's { words, y, hidden } to alter. */
export function editFigure(slot, change) {
  const { view, refresh } = shown.get(slot);
  change(editsOf(view.model));
  refresh();
  const text = editsAsText();
  if (text === savedEdits) return;
  savedEdits = text;
  sendSoon({ name: "figures", text }, TOPIC, TYPING_PAUSE_MS);
}

function editsAsText() {
  const made = [...edits].filter(([, { words, y, hidden }]) => Object.keys(words).length || y || hidden.size);
  return made.length ? JSON.stringify(made.map(([key, { words, y, hidden }]) => [key, words, y, [...hidden]])) : "";
}

/** Takes the edits in one of Python's replies. They may come from a stranger's link, so what is damaged is left out. */
export function takeEdits(text = "") {
  if (text === savedEdits || isPending(TOPIC)) return;
  savedEdits = text;
  edits.clear();
  try {
    for (const [key, words, y, hidden] of JSON.parse(text || "[]")) {
      const texts = Object.entries(words).filter(([, word]) => typeof word === "string");
      const isRange = y?.length === 2 && y.every(Number.isFinite) && y[0] !== y[1];
      edits.set(key, { words: Object.fromEntries(texts), y: isRange ? y : null, hidden: new Set(hidden) });
    }
  } catch {
    edits.clear();
  }
  for (const { view, refresh } of shown.values()) if (view.el.isConnected) refresh();
}

export function toggleCurve(slot, entry) {
  editFigure(slot, ({ hidden }) => hidden.delete(curveOf(entry)) || hidden.add(curveOf(entry)));
}
