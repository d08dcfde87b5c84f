// The card around each plot: its title, its buttons, and the part of the data in view.
// Python describes a plot in its tag: see `_description` in pyfilters/app/browser/_plot.py.
import { element, setText } from "page/dom.js";
import { openFigure } from "page/figure-dialog.js";
import { editFigure, showEdits, withEdits } from "page/figure-edits.js";
import { enableHandles } from "page/handles.js";
import { fitColourBar, fitLabels } from "page/labels.js";
import { showLegend } from "page/legend.js";
import { savePlot } from "page/pictures.js";
import { isPending, send, sendSoon } from "page/python.js";
import { enableReadout } from "page/readout.js";
import { enableSelecting } from "page/stretch.js";
import { paintTheme } from "page/theme.js";
import { arrangePlots, fillButton } from "page/workspace.js";

const ZOOM_SETTLES_MS = 120;
const WIDE_SHAPE = 0.55; // a map less high than this share of its width takes the whole row
const cards = new Map();
const descriptions = new WeakMap();
let settingRanges = false;

const figureOf = (model) => document.querySelector(`[data-slot="${model.name}"]`);
const ascending = (ends) => [...ends].sort((a, b) => a - b);
const span = (range) => ascending([range.start, range.end]);
const topicOf = (model) => `zoom ${describe(model).group}`;

function describe(model) {
  const { tags } = model;
  if (!descriptions.has(tags)) descriptions.set(tags, JSON.parse(tags[0]));
  return withEdits(model, descriptions.get(tags));
}

/** Makes the card for a new plot, and returns the element to draw it in. */
export function preparePlot(model) {
  const figure = figureOf(model);
  const button = (text, title, onclick) => element("button", { title, ariaLabel: title, onclick }, text);
  const tools = element(
    "div",
    { className: "tools" },
    button("‹", "Move left", () => move(model, 1, -0.4)),
    button("›", "Move right", () => move(model, 1, 0.4)),
    button("+", "Zoom in (or Ctrl and the wheel)", () => move(model, 0.5, 0)),
    button("−", "Zoom out", () => move(model, 2, 0)),
    button("All", "Show all (or double-click the plot)", () => showAll(model)),
    button("Edit", "Edit the title, labels and range", () => openFigure(model.name)),
    button("PNG", "Save as PNG", () => savePlot(model.name, "png")),
    button("SVG", "Save as SVG", () => savePlot(model.name, "svg")),
    fillButton(figure),
  );
  const canvas = element("div", { className: "canvas", role: "img", ondblclick: () => showAll(model) });
  for (const poster of figure.querySelectorAll(":scope > .poster")) poster.remove();
  figure.prepend(element("figcaption"));
  figure.append(tools, element("ul", { className: "legend" }), canvas);
  figure.hidden = false;
  figure.classList.toggle("square", Boolean(describe(model).aspect));
  if (matchMedia("(pointer: coarse)").matches) model.toolbar.active_drag = null; // a finger must scroll the page
  if (model.name === "signal") model.toolbar.active_drag = null; // a drag selects
  sizeFigure(figure, describe(model));
  paintTheme(model);
  setRanges(model, describe(model));
  return canvas;
}

export function attachPlot(view) {
  const { model } = view;
  cards.set(model, view);
  enableHandles(view, () => describe(model));
  if (model.name === "signal") enableSelecting(view);
  if (describe(model).readout) enableReadout(view, () => describe(model));
  for (const range of [model.x_range, model.y_range]) view.connect(range.change, () => settingRanges || zoomed(model));
  const { inner_width, inner_height } = model.properties;
  view.on_change([inner_width, inner_height], () => queueMicrotask(() => cards.has(model) && refreshPlot(view)));
}

export function detachPlot(model) {
  const figure = figureOf(model);
  figure.hidden = true;
  for (const part of figure.querySelectorAll(":scope > :not(fieldset)")) part.remove();
  cards.delete(model);
}

export function refreshPlots() {
  arrangePlots();
  for (const view of cards.values()) refreshPlot(view);
}

function refreshPlot(view) {
  const { model } = view;
  const description = describe(model);
  const figure = figureOf(model);
  setText(figure.querySelector("figcaption"), description.title);
  showLegend(figure.querySelector(".legend"), description, model.name);
  const canvas = figure.querySelector(".canvas");
  if (canvas.ariaLabel !== description.title) canvas.ariaLabel = description.title;
  sizeFigure(figure, description);
  figure.classList.toggle("stale", description.stale);
  paintTheme(model);
  fitLabels(view, description, figure.classList.contains("small"));
  fitColourBar(view);
  numberLanes(model, description.numbered);
  if (!isPending(topicOf(model))) setRanges(model, withTrueAspect(description, view.frame.bbox));
  showEdits(view, description, () => refreshPlot(view));
}

/** Where two axes share the height, each is numbered only along its own lane. */
function numberLanes({ left, right }, lanes) {
  for (const [axis, lane, align] of [[left[0], lanes[0], "center"], [right[0], lanes[1], "end"]]) {
    if (axis?.ticker && !axis.color_mapper) axis.setv({ bounds: lane ?? "auto", axis_label_align: lane ? align : "center" });
  }
}

function sizeFigure(figure, { shape, lanes }) {
  figure.classList.toggle("wide", shape < WIDE_SHAPE);
  figure.style.setProperty("--lanes", lanes?.limit ? lanes.names.length : 0);
}

/** Widens one axis until a unit is as long on both. */
function withTrueAspect({ x, y, y2, aspect, stretch }, { width, height }) {
  if (!aspect || stretch || !(width > 0 && height > 0)) return { x, y, y2 };
  const perPixel = Math.max((x[1] - x[0]) / width, ((y[1] - y[0]) * aspect) / height);
  const around = ([low, high], size) => [(low + high - size) / 2, (low + high + size) / 2];
  return { x: around(x, perPixel * width), y: around(y, (perPixel * height) / aspect) };
}

function setRanges(model, { x, y, y2 }) {
  const upright = y && (describe(model).reversed ? ascending(y).reverse() : ascending(y));
  settingRanges = true;
  for (const [range, ends] of [[model.x_range, x], [model.y_range, upright], [model.extra_y_ranges.right, y2]]) {
    if (range && ends) range.setv({ start: ends[0], end: ends[1] });
  }
  settingRanges = false;
}

function zoomed(model) {
  const { group } = describe(model);
  const shown = { x: span(model.x_range), y: span(model.y_range) };
  for (const [other, view] of cards) {
    const { group: its, aspect, stretch } = describe(other);
    if (other === model || its !== group) continue;
    setRanges(other, aspect ? withTrueAspect({ ...shown, aspect, stretch }, view.frame.bbox) : { x: shown.x });
  }
  sendSoon({ name: "zoom", group, ...shown }, topicOf(model), ZOOM_SETTLES_MS);
}

function move(model, factor, shift) {
  const scaled = (scale, pixels, offset) => {
    const ends = [0.5 - factor / 2, 0.5 + factor / 2].map((at) => pixels.start + (at + offset) * (pixels.end - pixels.start));
    return ends.map((pixel) => scale.invert(pixel));
  };
  const { x_scale, y_scale } = cards.get(model).frame;
  const y = describe(model).aspect ? scaled(y_scale, y_scale.target_range, 0) : null;
  setRanges(model, { x: scaled(x_scale, x_scale.target_range, shift), y });
  zoomed(model);
}

function showAll(model) {
  editFigure(model.name, (edits) => (edits.y = null));
  send({ name: "zoom", group: describe(model).group, x: null, y: null }, { topic: topicOf(model) });
}
