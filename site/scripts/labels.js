// Fits a plot's upright labels to the room that it has, so that none is cut off.
import { element } from "page/dom.js";

const FONT_PIXELS = 13;
const SMALL_FONT_PIXELS = 10;
const LINE_HEIGHT = 1.2;
const MOST_LINES = 3;
const LANE_NAME_SHARE = 0.2; // of the plot's width
const LEAST_LANE_NAME_PIXELS = 108; // a seismic channel's code, such as IU.ANMO..BHZ
const LANE_GAP_PIXELS = 8; // keeps a lane's range apart from the next lane's name
const THINNED_SPACING = 2; // heights of a name, between names that stand for several lanes
const colourLabelLengths = new WeakMap();
const fitted = new WeakMap();
let pen;

function widthOf(text, pixels) {
  pen ??= element("canvas").getContext("2d");
  pen.font = `${pixels}px ${getComputedStyle(document.documentElement).getPropertyValue("--font")}`;
  return pen.measureText(text).width;
}

/** `text` in lines no wider than `room`, broken after a space or a sign where there is one. */
function linesOf(text, room, pixels) {
  const fits = (line) => widthOf(line.trimEnd(), pixels) <= room;
  const words = text.split(/(?<=[ _,])/).flatMap((word) => (fits(word) ? [word] : [...word]));
  const lines = [""];
  for (const word of words) {
    if (lines.at(-1) && !fits(lines.at(-1) + word)) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd());
}

/** What does not fit is left out of the middle: names that are alike mostly differ at their ends. */
function wrapped(text, room, most, pixels = FONT_PIXELS) {
  let lines = linesOf(text, room, pixels);
  for (let kept = Math.min(Math.floor(text.length / 2), 80); lines.length > most && kept > 1; kept--) {
    lines = linesOf(`${text.slice(0, kept)}…${text.slice(-kept)}`, room, pixels);
  }
  return lines.join("\n");
}

/** A `small` map goes without axes: it shows the same place as the large one. */
export function fitLabels(view, { labels, lanes, numbered }, small) {
  const { model } = view;
  const room = model.inner_height;
  const wanted = JSON.stringify([labels, lanes?.names, lanes?.ranges, small, room, lanes && view.bbox.width]);
  if (!(room > 0) || fitted.get(model) === wanted) return;
  fitted.set(model, wanted);
  const fit = (text) => (text && !small ? wrapped(text, room, MOST_LINES) : null);
  model.left[0].axis_label = fit(labels.left);
  // Bokeh centres a label on the end that it is aligned with, so one beside the upper lane needs a lead of its own length.
  const lead = numbered[1] ? "\u2007".repeat(labels.right.length) : "";
  if (labels.right) model.right[0].axis_label = lead ? lead + labels.right : fit(labels.right);
  if (model.name.startsWith("map")) {
    for (const axis of [model.left[0], model.below[0]]) axis.visible = !small;
    model.min_border_left = small ? 4 : 50;
  }
  if (lanes) nameLanes(model.left[0], lanes, room, Math.max(LANE_NAME_SHARE * view.bbox.width, LEAST_LANE_NAME_PIXELS));
}

/** Bokeh keeps the room that it first gave a colour bar, and cuts off longer numbers. */
export function fitColourBar(view) {
  const bar = view.model.right.find((part) => part.color_mapper);
  if (!bar) return;
  const { low, high } = bar.color_mapper;
  const ticks = bar.ticker.get_ticks_no_defaults(low, high, 0, bar.ticker.desired_num_ticks).major;
  const longest = Math.max(...bar.formatter.doFormat(ticks).map((label) => label.replace(".", "").length)); // a point takes little room
  if (longest > colourLabelLengths.get(view)) view.invalidate_layout();
  colourLabelLengths.set(view, longest);
}

/** Lane n lies at -n. Where lanes are too thin for all their names, every second or third is named. */
function nameLanes(axis, { names, ranges }, height, width) {
  const laneHeight = height / names.length;
  const pixels = laneHeight < LINE_HEIGHT * FONT_PIXELS ? SMALL_FONT_PIXELS : FONT_PIXELS;
  const every = pixels <= laneHeight ? 1 : Math.ceil((THINNED_SPACING * pixels) / laneHeight);
  const room = Math.max(Math.floor(laneHeight / (LINE_HEIGHT * pixels)), 1);
  const label = (name, lane) => {
    const text = wrapped(name, width, Math.min(room, MOST_LINES), pixels);
    const withRange = (text.split("\n").length + 1) * LINE_HEIGHT * pixels;
    const hasRoom = withRange + LANE_GAP_PIXELS <= laneHeight && widthOf(ranges[lane] ?? "", pixels) <= width;
    return ranges[lane] && hasRoom ? `${text}\n${ranges[lane]}` : text;
  };
  axis.formatter.args = { labels: names.map(label) };
  axis.ticker.ticks = [...names.keys()].filter((lane) => lane % every === 0).map((lane) => 0 - lane);
  axis.major_label_text_font_size = `${pixels}px`;
  axis.change.emit();
}
