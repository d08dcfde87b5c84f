// The dialog in which a figure is made fit for a report. Its preview is the very picture that is saved.
import { element, setText } from "page/dom.js";
import { canHide, curveOf, editFigure, figureIn, onFigureChange, toggleCurve } from "page/figure-edits.js";
import { figureSvg, savePlot } from "page/pictures.js";

const LONGEST_TEXT = 200;
const PREVIEW_SETTLES_MS = 150;
const DAY_MS = 86_400_000;
const SIDES = { below: "Horizontal label", left: "Vertical label", right: "Right-hand label" };
let serial = 0;
let open = null;

onFigureChange((slot) => open?.slot === slot && open.update());

export function openFigure(slot) {
  const { labels, lanes, legend } = figureIn(slot).description;
  const sides = Object.keys(SIDES).filter((side) => side !== "right" || labels.right != null);
  const controls = [
    wording(slot, "title", "Title"),
    ...sides.map((side) => wording(slot, side, SIDES[side])),
    range(slot, "x", "Horizontal"),
    ...(lanes ? [] : [range(slot, "y", "Vertical")]),
    ...legend.filter(canHide).map((entry) => curve(slot, entry)),
  ];
  const picture = preview(slot);
  const button = (text, title, onclick) => element("button", { type: "button", title, onclick }, text);
  const save = (format) => () => {
    const wrong = dialog.querySelector("[aria-invalid=true]");
    if (wrong) wrong.focus();
    else savePlot(slot, format);
  };
  const buttons = element(
    "div",
    { className: "pair" },
    button("Save PNG", "300 dots per inch, on white", save("png")),
    button("Save SVG", "Lines and text that stay sharp at any size", save("svg")),
    button("Reset", "Back to the plot's own words, vertical range and curves", () => reset(slot, controls)),
  );
  const dialog = element(
    "dialog",
    { id: "figure", ariaLabel: "Edit the figure" },
    element("form", { method: "dialog" }, element("h2", {}, "Edit the figure"), element("button", { title: "Back to the plots" }, "Close")),
    element("div", { className: "figure-editor" }, element("div", { className: "stack" }, ...controls.map(({ root }) => root), buttons), picture.root),
  );
  open = { slot, update: () => [...controls, picture].forEach((part) => part.update()) };
  dialog.onclose = () => {
    open = null;
    dialog.remove();
  };
  document.body.append(dialog);
  open.update();
  dialog.showModal();
}

function reset(slot, controls) {
  for (const control of controls) control.forgive?.();
  editFigure(slot, (edits) => Object.assign(edits, { words: {}, y: null, hidden: new Set() }));
}

function box(label, title) {
  const input = element("input", { id: `figure-${++serial}`, title, maxLength: LONGEST_TEXT, autocomplete: "off", spellcheck: false });
  return { input, root: element("div", { className: "field" }, element("label", { htmlFor: input.id }, label), input) };
}

function wording(slot, name, label) {
  const { input, root } = box(label, "Shown as it is typed. Leave it empty for none");
  input.oninput = () => editFigure(slot, ({ words }) => (words[name] = input.value));
  const update = () => {
    const { title, labels } = figureIn(slot).description;
    if (document.activeElement !== input) input.value = ({ title, ...labels }[name] ?? "").replaceAll("\u200b", "");
  };
  return { root, update };
}

function curve(slot, entry) {
  const input = element("input", { type: "checkbox", title: "Or click its name in the legend", onchange: () => toggleCurve(slot, entry) });
  const update = () => (input.checked = !figureIn(slot).description.hidden.has(curveOf(entry)));
  return { root: element("label", { className: "flag" }, input, `Show ${entry[0]}`), update };
}

/** The two ends of an axis. Its zoom is the page's own, so that Python draws that stretch in full detail. */
function range(slot, axis, label) {
  const { view, description } = figureIn(slot);
  const shown = view.model[`${axis}_range`];
  const dated = axis === "x" && description.dated;
  const help = dated ? "A date, with a time if you like: 2024-03-01 14:30" : "A number, in the axis's unit";
  const ends = ["from", "to"].map((end) => box(`${label} ${end}`, help));
  const error = element("p", { className: "note error", role: "alert", id: `figure-${++serial}` });
  const typed = [null, null]; // an end that was not typed keeps all its digits
  const current = () => [shown.start, shown.end].sort((a, b) => a - b);
  const complain = (text) => {
    setText(error, text);
    for (const { input } of ends) input.ariaInvalid = Boolean(text);
    if (!text) typed.fill(null);
  };
  const apply = () => {
    const [low, high] = current().map((end, index) => (typed[index] === null ? end : parsed(typed[index], dated)));
    const logarithmic = view.model[`${axis}_scale`].type === "LogScale";
    if (!Number.isFinite(high - low)) return complain(`That is not understood. ${help}.`);
    if (!(low < high)) return complain("“From” must be less than “to”.");
    if (logarithmic && low <= 0) return complain("This axis is logarithmic, so it must start above zero.");
    complain("");
    if (axis === "y" && !description.aspect) editFigure(slot, (edits) => (edits.y = [low, high]));
    else shown.setv(shown.start > shown.end ? { start: high, end: low } : { start: low, end: high });
  };
  for (const [index, { input }] of ends.entries()) {
    input.setAttribute("aria-describedby", error.id);
    input.oninput = () => (typed[index] = input.value);
    input.onchange = apply;
  }
  const update = () => {
    const [low, high] = current();
    for (const [index, { input }] of ends.entries()) {
      const text = spelled([low, high][index], high - low, dated);
      if (typed[index] === null && input.value !== text) input.value = text;
    }
  };
  const root = element("div", {}, element("div", { className: "pair" }, ...ends.map((end) => end.root)), error);
  return { root, update, forgive: () => complain("") };
}

/** Dates are those of the axis, which draws them as UTC. */
function parsed(text, dated) {
  const clean = text.trim().replaceAll("−", "-");
  if (!dated) return clean ? Number(clean.replace(/^(-?\d*),(\d{1,2}|\d{4,})$/, "$1.$2")) : NaN; // 1,000 could be either
  const [, day, time = "00:00"] = clean.match(/^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))?$/) ?? [];
  const moment = Date.parse(`${day}T${time}Z`);
  return Number.isFinite(moment) && new Date(moment).toISOString().startsWith(day) ? moment : NaN;
}

/** To a ten-thousandth of the span. */
function spelled(value, span, dated) {
  if (dated) {
    const text = new Date(value).toISOString().replace("T", " ").slice(0, -1);
    return text.slice(0, span > DAY_MS ? -7 : span > 60_000 ? -4 : undefined).replace(/ 00:00$/, "");
  }
  const digits = 5 + Math.max(0, Math.ceil(Math.log10(Math.abs(value) / span)));
  return String(Number(value.toPrecision(Math.min(digits, 15))));
}

function preview(slot) {
  const root = element("img", { alt: "The figure as it will be saved" });
  let timer;
  let latest = 0;
  const draw = async (turn) => {
    const svg = await figureSvg(slot);
    if (turn === latest) root.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  };
  const update = () => {
    clearTimeout(timer);
    timer = setTimeout(draw, PREVIEW_SETTLES_MS, ++latest);
  };
  return { root, update };
}
