// The nodes that take input. Each maker returns { root, update(node) }.
import { element, setText, svgElement } from "page/dom.js";
import { grouped, offerAll } from "page/menus.js";
import { isPending, send, sendSoon } from "page/python.js";

const TYPING_PAUSE_MS = 450;
const SLIDER_STEPS = 400;
const ROUNDING = 0.006; // the most that rounding to three digits changes a number, as a share of it
const MORE = "more…";
let serial = 0;

const change = (key, value, gesture) => ({ name: "control", key, value, gesture });

/** A label, a control, and room for a unit and an error beside it. */
function labelled(control, ...more) {
  control.id = `control-${++serial}`;
  const label = element("label", { htmlFor: control.id });
  const caption = element("label", { htmlFor: control.id }); // shown in place of the label, which still names the control
  const unit = element("span", { className: "unit", id: `${control.id}-unit` });
  const error = element("p", { className: "note error", role: "alert", id: `${control.id}-error` });
  control.setAttribute("aria-describedby", `${unit.id} ${error.id}`);
  const root = element("div", { className: "field" }, label, element("div", { className: "entry" }, ...more, control, unit), error);
  const describe = (node) => {
    setText(label, node.label);
    setText(caption, node.caption);
    label.className = node.caption || node.unlabelled ? "unseen" : "";
    root.classList.toggle("captioned", Boolean(node.caption));
    root.classList.toggle("unlabelled", Boolean(node.unlabelled));
    if (!node.caption) caption.remove();
    else if (!caption.parentNode) root.prepend(caption);
    setText(unit, node.unit?.replace(/(?<=\w{4})\//, "/\u200b")); // a long unit breaks after its slash
    setText(error, node.error);
    control.title = label.title = caption.title = node.help;
    control.ariaInvalid = Boolean(node.error);
  };
  return { root, describe };
}

function entry({ key, multiline }) {
  const input = element(multiline ? "textarea" : "input", { autocomplete: "off", spellcheck: false });
  const slider = element("input", { type: "range", min: 0, max: SLIDER_STEPS });
  const { root, describe } = labelled(input, slider);
  let range, live, gesture, slid;
  input.onfocus = slider.onfocus = slider.onpointerdown = (event) => (gesture = `${key} ${event.timeStamp}`);
  input.oninput = () => {
    slid = false;
    if (live) sendSoon(change(key, input.value, gesture), key, TYPING_PAUSE_MS);
  };
  input.onchange = () => (!live || isPending(key)) && send(change(key, input.value, gesture), { topic: key });
  slider.oninput = () => {
    const number = valueAt(range, slider.value / SLIDER_STEPS);
    slid = true;
    if (!range.bare) input.value = number;
    send(change(key, range.bare ? number : input.value, gesture), { topic: key, moving: true });
  };
  const update = (node) => {
    describe(node);
    ({ slider: range, live } = node);
    input.placeholder = node.placeholder ?? "";
    slider.hidden = !node.slider;
    const outdated = isPending(key); // a newer value is on its way
    const spelledByPython = slid && range?.bare;
    if ((!outdated || spelledByPython) && input.value !== (node.value ?? "")) input.value = node.value ?? "";
    if (outdated || !node.slider) return;
    Object.assign(slider, { title: node.help, ariaLabel: `${node.label} slider`, ariaValueText: `${node.value} ${node.unit ?? ""}` });
    // The thumb stays where it was put if that gives this value, or else rounding could hold it against the arrow keys.
    const there = valueAt(range, slider.value / SLIDER_STEPS);
    const slack = range.bare ? ROUNDING : Number.EPSILON;
    if (Math.abs(there - range.value) > slack * Math.abs(range.value)) slider.value = SLIDER_STEPS * placeOf(range);
  };
  return { root, update };
}

function valueAt({ low, high, log, whole }, place) {
  const value = log ? low * (high / low) ** place : low + (high - low) * place;
  if (whole === "odd") return 2 * Math.round((value - 1) / 2) + 1;
  return whole ? Math.round(value) : Number(value.toPrecision(3));
}

function placeOf({ low, high, log, value }) {
  return log ? Math.log(Math.max(value, low) / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** Where the node names the options that come `first`, the menu lists only those, and "More…" leads to them all. */
function select({ key }) {
  const list = element("select");
  const more = element("option", { value: MORE }, "More…");
  const { root, describe } = labelled(list);
  const part = { root };
  let listed, shown;
  const choose = (value) => {
    part.edited = true; // if Python refuses the choice, its unchanged node must still put the old one back
    send(change(key, value), { topic: key });
  };
  list.onchange = () => {
    if (!more.selected) return choose(list.value);
    list.value = shown.value ?? "";
    offerAll(shown, choose);
  };
  part.update = (node) => {
    shown = node;
    describe(node);
    const options = node.options.filter(([value]) => node.first?.includes(value) ?? true);
    if (listed !== JSON.stringify(options)) list.replaceChildren(...optionElements(options));
    listed = JSON.stringify(options);
    if (!node.first) more.remove();
    else if (more.parentNode !== list) list.append(more);
    part.edited = isPending(key);
    if (!part.edited) list.value = node.value ?? "";
  };
  return part;
}

function optionElements(options) {
  const oneGroup = options.every(([, , group]) => group === options[0][2]);
  const option = ([value, text]) => element("option", { value }, text);
  return grouped(options, option, (label, members) => (label && !oneGroup ? element("optgroup", { label }, ...members) : members));
}

function flag({ key }) {
  const box = element("input", { type: "checkbox" });
  const text = element("span");
  const part = { root: element("label", { className: "flag" }, box, text) };
  box.onchange = () => {
    part.edited = true;
    send(change(key, box.checked), { topic: key });
  };
  part.update = (node) => {
    setText(text, node.label);
    part.root.title = box.title = node.help;
    part.edited = isPending(key);
    if (!part.edited) box.checked = Boolean(node.value);
  };
  return part;
}

function button({ key }) {
  const root = element("button", { onclick: () => root.ariaDisabled !== "true" && send(change(key, true)) });
  const update = (node) => {
    setText(root, node.icon ?? node.label);
    // Unlike "disabled", this keeps the keyboard's focus when the last step is undone.
    Object.assign(root, { title: node.help, className: node.look ?? "", ariaDisabled: Boolean(node.disabled) });
    root.ariaLabel = node.icon ? node.label : null;
  };
  return { root, update };
}

function card({ key }) {
  const title = element("strong");
  const reason = element("span", { id: `reason-${++serial}` });
  const curves = ["before", "after"].map((colour) => svgElement("path", { stroke: `var(--plot-${colour})` }));
  const picture = svgElement("svg", { viewBox: "0 -0.05 1 1.1", preserveAspectRatio: "none", "aria-hidden": true }, ...curves);
  const root = element("button", { className: "card", onclick: () => send(change(key, true)) }, picture, title, reason);
  root.setAttribute("aria-describedby", reason.id);
  const update = (node) => {
    setText(title, node.label);
    setText(reason, node.help);
    picture.toggleAttribute("hidden", !node.picture);
    node.picture?.forEach((heights, index) => curves[index].setAttribute("d", pathThrough(heights)));
    Object.assign(root, { title: node.help, ariaLabel: node.label, ariaPressed: Boolean(node.chosen) });
  };
  return { root, update };
}

function pathThrough(heights) {
  const step = (height, at) => `${at && heights[at - 1] !== null ? "L" : "M"}${(at / (heights.length - 1 || 1)).toFixed(3)} ${1 - height}`;
  return heights.map((height, at) => (height === null ? "" : step(height, at))).join("");
}

/** Radio buttons that look like one segmented button. */
function segments({ key }) {
  const root = element("div", { className: "switch", role: "radiogroup" });
  const part = { root };
  const name = `switch-${++serial}`;
  let listed;
  root.dataset.key = key;
  root.onchange = ({ target }) => {
    part.edited = true;
    send(change(key, target.value), { topic: key });
  };
  part.update = (node) => {
    const segment = ([value, text]) => element("label", {}, element("input", { type: "radio", name, value, title: node.help }), text);
    root.ariaLabel = node.label;
    if (listed !== JSON.stringify(node.options)) root.replaceChildren(...node.options.map(segment));
    listed = JSON.stringify(node.options);
    part.edited = isPending(key);
    if (part.edited) return;
    for (const radio of root.querySelectorAll("input")) radio.checked = radio.value === node.value;
  };
  return part;
}

/** One list of tabs for each group. The arrow keys run through them all. */
function tabs({ key }) {
  const root = element("div", { className: "tabs" });
  const allTabs = () => [...root.querySelectorAll("[role=tab]")];
  let listed;
  root.onkeydown = (event) => {
    const all = allTabs();
    const at = all.indexOf(event.target);
    const next = { ArrowRight: (at + 1) % all.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    all.at(next).focus();
    all.at(next).click();
  };
  const tab = ([value, text, title]) =>
    element("button", { role: "tab", value, title, onclick: () => send(change(key, value), { topic: key }) }, text);
  const groupOf = (name, options) => {
    const members = options.filter(([, , , group]) => group === name);
    return element("div", { role: "tablist", ariaLabel: name }, ...members.map(tab));
  };
  const update = ({ options, value }) => {
    const names = new Set(options.map(([, , , group]) => group));
    if (listed !== JSON.stringify(options)) root.replaceChildren(...[...names].map((name) => groupOf(name, options)));
    listed = JSON.stringify(options);
    for (const each of allTabs()) Object.assign(each, { ariaSelected: each.value === value, tabIndex: each.value === value ? 0 : -1 });
  };
  return { root, update };
}

export const CONTROLS = { entry, select, flag, button, card, switch: segments, tabs };
