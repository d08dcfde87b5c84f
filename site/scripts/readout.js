// Pointing at a plot reads off every named curve at that place. Maps and the z-plane use Bokeh's own tooltip.
import { element, setText } from "page/dom.js";

const GAP_PIXELS = 14; // between the pointer and the box
const MARK_REACH_PIXELS = 6; // a lone mark is read only from this near
const NOTE_REACH_PIXELS = 3;
const MOST_NOTES = 4;
const LONE_MARKS = ["crosses", "rings", "grips"];
const READABLE = ["line", "bold", "dashed", "dots", "ribbon", ...LONE_MARKS];
const DAY_MS = 86_400_000;

/** With enough digits to tell apart values that are `step` apart. */
function spell(value, step) {
  const digits = Math.ceil(Math.log10(Math.abs(value) / step));
  return String(Number(value.toPrecision(Math.min(Math.max(digits, 4), 12) || 4))).replace("-", "−");
}

function spellDate(milliseconds, step) {
  const text = new Date(milliseconds).toISOString().replace("T", " ");
  if (step >= DAY_MS) return text.slice(0, -14);
  return text.slice(0, step >= 1000 ? -5 : -1);
}

/** The points between `first` and `last` that are nearest to `x`. A long record has two there: a column's extremes. */
function nearest(xs, x, first = 0, last = xs.length) {
  let best = first;
  for (let at = first; at < last; at++) if (Math.abs(xs[at] - x) < Math.abs(xs[best] - x)) best = at;
  return xs[best + 1] === xs[best] ? [best, best + 1] : [best];
}

function spellValues(values, step) {
  const known = values.filter(Number.isFinite).sort((a, b) => a - b);
  if (!known.length) return "none";
  return [...new Set(known.map((value) => spell(value, step)))].join(" to ");
}

/** The x that is read, and a line for each curve. */
function readCurves(view, { marks }, x) {
  const { model, frame } = view;
  const lines = [];
  let readAt;
  for (const [index, [name, shape]] of marks.entries()) {
    const renderer = model.renderers[index];
    const data = renderer.data_source.data;
    if (!renderer.visible || !READABLE.includes(shape) || !data.x.length || (!name && marks.some(([other]) => other))) continue;
    const points = nearest(data.x, x);
    const distance = Math.abs(frame.x_scale.compute(data.x[points[0]]) - frame.x_scale.compute(x));
    if (LONE_MARKS.includes(shape) && distance > MARK_REACH_PIXELS) continue;
    const range = model.extra_y_ranges[renderer.y_range_name] ?? model.y_range;
    const step = (range.end - range.start) / 1000;
    if (shape === "ribbon") {
      const edges = [data.y[points[0]], data.y2[points[0]]];
      if (edges[1] > edges[0]) lines.push(`Error band: ${spellValues(edges, step)}`);
    } else if (name || !lines.length) {
      lines.push(`${name || "Value"}: ${spellValues(points.map((at) => data.y[at]), step)}`);
      readAt ??= data.x[points[0]];
    }
  }
  return [readAt ?? x, lines];
}

/** In a stack, each curve holds the lanes one after another, and `scales` lead back to each channel's own values. */
function readLane(view, { lanes, marks }, x, y) {
  const lane = Math.min(Math.max(Math.round(-y), 0), lanes.names.length - 1);
  const lines = [lanes.names[lane]];
  for (const [index, scales] of lanes.scales.entries()) {
    const [middle, size] = scales[lane];
    const data = view.model.renderers[index].data_source.data;
    if (data.image) {
      const columns = data.image[0].shape[1];
      const column = Math.min(Math.max(Math.floor(((x - data.x[0]) / data.dw[0]) * columns), 0), columns - 1);
      const shade = data.image[0][(lanes.names.length - 1 - lane) * columns + column];
      lines.push(`Value: ${spellValues([middle + size * shade], size / 100)}`);
      continue;
    }
    const length = data.x.length / lanes.names.length;
    const heights = nearest(data.x, x, lane * length, (lane + 1) * length - 1).map((at) => data.y[at] + lane);
    const cut = heights.some((height) => Math.abs(height) >= lanes.limit);
    const values = spellValues(heights.map((height) => middle + size * height), size / 100);
    lines.push(`${marks[index][0]}: ${cut ? "off the scale" : values}`);
  }
  return [x, lines];
}

export function enableReadout(view, describe) {
  const surface = view.el.parentElement;
  const box = element("div", { className: "readout", role: "tooltip", hidden: true });
  const hairline = element("div", { className: "hairline", hidden: true });
  surface.append(hairline, box);

  function hide() {
    box.hidden = hairline.hidden = true;
  }

  function show(event) {
    const corner = surface.getBoundingClientRect();
    const [left, top] = [event.clientX - corner.left, event.clientY - corner.top];
    const { x_scale, y_scale, bbox } = view.frame;
    const dragging = event.pointerType === "mouse" && event.buttons;
    if (dragging || !bbox.contains(left, top)) return hide();
    const description = describe();
    const read = description.lanes ? readLane : readCurves;
    const [x, lines] = read(view, description, x_scale.invert(left), y_scale.invert(top));
    const step = Math.abs(x_scale.invert(left + 1) - x_scale.invert(left));
    const place = description.dated ? spellDate(x, step) : `${description.labels.below}: ${spell(x, step)}`;
    const [near, far] = [-1, 1].map((side) => x_scale.invert(left + side * NOTE_REACH_PIXELS));
    const notes = description.notes.filter(([start, stop]) => start <= far && stop >= near).map(([, , text]) => text);
    setText(box, [place, ...lines, ...[...new Set(notes)].slice(0, MOST_NOTES)].join("\n"));
    box.hidden = hairline.hidden = false;
    const fitsRight = left + GAP_PIXELS + box.offsetWidth < corner.width;
    box.style.left = `${fitsRight ? left + GAP_PIXELS : Math.max(left - GAP_PIXELS - box.offsetWidth, 0)}px`;
    box.style.top = `${Math.max(Math.min(top + GAP_PIXELS, bbox.bottom - box.offsetHeight), 0)}px`;
    Object.assign(hairline.style, { left: `${left}px`, top: `${bbox.top}px`, height: `${bbox.height}px` });
  }

  surface.addEventListener("pointermove", show, true);
  surface.addEventListener("pointerdown", show, true);
  // A finger leaves as it lifts, and what it asked for stays until it next touches the page.
  surface.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hide());
  surface.addEventListener("pointercancel", hide);
}

addEventListener("pointerdown", () => {
  for (const part of document.querySelectorAll(".readout, .hairline")) part.hidden = true;
}, true);
