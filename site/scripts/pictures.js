// A plot as a picture for print: on white, with its title, legend and axes, and with the user's edits.
import { element, svgElement } from "page/dom.js";
import { curveOf, figureIn } from "page/figure-edits.js";
import { fitLabels } from "page/labels.js";
import { legendSample } from "page/legend.js";
import { save } from "page/save.js";
import { paintTheme } from "page/theme.js";

const DOTS_PER_INCH = 300;
const PIXELS_PER_INCH = 96; // of CSS and SVG
const MOST_DOTS = 16e6; // the largest canvas that Safari draws
const LEAST_FRAME = { width: 520, height: 240 }; // a plot that is small on screen is saved larger
const MARGIN = 10;
const TITLE = { pixels: 15, line: 21 };
const LEGEND = { pixels: 13, line: 20, sample: 28, gap: 16 };
// oxlint-disable-next-line no-control-regex -- these are what XML cannot hold
const NOT_IN_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

export async function savePlot(slot, format) {
  const svg = new Blob([await figureSvg(slot)], { type: "image/svg+xml" });
  save(format === "svg" ? svg : await rasterised(svg), `pyfilters-${slot}.${format}`);
}

/** Every plot on show, in the page's order, as { slot, title, svg }. */
export async function figureSvgs() {
  const figures = [];
  for (const { dataset: { slot } } of document.querySelectorAll("[data-slot]")) {
    const { view, description } = figureIn(slot) ?? {};
    if (view?.el.isConnected && view.el.offsetWidth) figures.push({ slot, title: description.title, svg: await figureSvg(slot) });
  }
  return figures;
}

/** The plot in a slot, as the text of an SVG file. */
export async function figureSvg(slot) {
  const { view, description } = figureIn(slot);
  const { plot, width, height } = await vectors(view, description);
  const drawing = inDaylight((look) => withHeading(plot, description, width, height, look));
  return new XMLSerializer().serializeToString(drawing).replace(NOT_IN_XML, "");
}

/** Runs `job` with the light theme's colours. The page is not painted meanwhile. */
function inDaylight(job) {
  const root = document.documentElement;
  const { theme } = root.dataset;
  root.dataset.theme = "light";
  try {
    return job((name) => getComputedStyle(root).getPropertyValue(`--${name}`).trim());
  } finally {
    root.dataset.theme = theme;
  }
}

/** A canvas cannot be turned into vectors, so a copy of the plot is drawn off screen as SVG. */
async function vectors(view, description) {
  const frame = printedFrame(view.frame.bbox, description.aspect);
  const model = copyOf(view.model);
  model.setv({ output_backend: "svg", sizing_mode: null, frame_width: frame.width, frame_height: frame.height });
  model.setv({ inner_height: frame.height }, { silent: true }); // which the labels are fitted to
  inDaylight(() => paintTheme(model));
  fitLabels({ model, bbox: frame }, description, false);
  for (const renderer of model.renderers) if (renderer.glyph.marker?.value === "diamond") renderer.visible = false; // grips
  const stage = element("div", { style: "position: fixed; right: 200vw; top: 0" });
  document.body.append(stage);
  const twin = await Bokeh.require("core/build_views").build_view(model);
  try {
    twin.build(stage);
    await twin.ready;
    const { width, height } = twin.bbox;
    const plot = twin.export("svg").ctx.get_svg();
    for (const outline of plot.querySelectorAll("text[fill=none]")) outline.remove(); // unseen, and a trap in an editor
    return { plot, width, height };
  } finally {
    twin.remove();
    stage.remove();
  }
}

/** A copy of a model and all that it holds, but for its tools. Bokeh's own would make two of a part that is shared. */
function copyOf(value, copies = new Map()) {
  if (Array.isArray(value)) return value.map((item) => copyOf(item, copies));
  if (value?.constructor === Object) {
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, copyOf(item, copies)]));
  }
  if (!(value instanceof Bokeh.require("model").Model)) return value;
  if (!copies.has(value)) {
    const given = [...value].filter((property) => property.dirty && property.syncable && !property.readonly && property.attr !== "toolbar");
    copies.set(value, new value.constructor(Object.fromEntries(given.map((each) => [each.attr, copyOf(each.get_value(), copies)]))));
  }
  return copies.get(value);
}

/** A map keeps its shape, and so its ranges. */
function printedFrame({ width, height }, aspect) {
  if (!aspect) return { width: Math.max(width, LEAST_FRAME.width), height: Math.max(height, LEAST_FRAME.height) };
  const scale = Math.max(1, LEAST_FRAME.width / Math.max(width, height));
  return { width: Math.round(scale * width), height: Math.round(scale * height) };
}

function withHeading(plot, { title, legend, hidden }, width, height, look) {
  const pen = element("canvas").getContext("2d");
  const room = width - 2 * MARGIN;
  const parts = [];
  let y = MARGIN / 2;

  pen.font = `600 ${TITLE.pixels}px ${look("font")}`;
  for (const words of inRows(title.match(/\S{1,30}\s*/gu) ?? [], (word) => pen.measureText(word).width, room)) {
    y += TITLE.line;
    parts.push(svgElement("text", { x: MARGIN, y: y - 6, "font-size": TITLE.pixels, "font-weight": 600 }, words.join("")));
  }

  pen.font = `${LEGEND.pixels}px ${look("font")}`;
  const sizeOf = ([text]) => LEGEND.sample + pen.measureText(text).width + LEGEND.gap;
  const entries = legend
    .filter((entry) => entry[2] !== "grips" && !hidden.has(curveOf(entry)))
    .map(([text, ...rest]) => [text.replace(/: drag it$/, ""), ...rest]);
  for (const row of inRows(entries, sizeOf, room)) {
    let x = MARGIN;
    for (const [text, colour, shape] of row) {
      const label = svgElement("text", { x: LEGEND.sample, y: 11, "font-size": LEGEND.pixels }, text);
      parts.push(svgElement("g", { transform: `translate(${x} ${y + 4})` }, legendSample(look(`plot-${colour}`), shape), label));
      x += sizeOf([text]);
    }
    y += LEGEND.line;
  }

  const [across, down] = [width + MARGIN, height + y + MARGIN / 2];
  const size = { width: across, height: down, viewBox: `0 0 ${across} ${down}` };
  return svgElement(
    "svg",
    { ...size, "font-family": look("font"), fill: look("text") },
    svgElement("rect", { width: "100%", height: "100%", fill: look("card") }),
    ...parts,
    svgElement("g", { transform: `translate(${MARGIN / 2} ${y})` }, plot),
  );
}

function inRows(items, sizeOf, room) {
  const rows = [];
  let used = Infinity;
  for (const item of items) {
    used += sizeOf(item);
    if (used > room) {
      rows.push([]);
      used = sizeOf(item);
    }
    rows.at(-1).push(item);
  }
  return rows;
}

async function rasterised(svg) {
  const image = element("img", { src: URL.createObjectURL(svg) });
  await image.decode();
  const scale = Math.min(DOTS_PER_INCH / PIXELS_PER_INCH, Math.sqrt(MOST_DOTS / (image.width * image.height)));
  const canvas = element("canvas", { width: Math.round(scale * image.width), height: Math.round(scale * image.height) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return withResolution(await new Promise((resolve) => canvas.toBlob(resolve)));
}

/** Adds PNG's pHYs chunk after the header, so that a word processor places the picture at its printed size. */
function withResolution(png) {
  const headerEnd = 33;
  const chunk = new Uint8Array([0, 0, 0, 9, ...new TextEncoder().encode("pHYs"), ...Array(13).fill(0)]);
  const fields = new DataView(chunk.buffer);
  for (const offset of [8, 12]) fields.setUint32(offset, Math.round(DOTS_PER_INCH / 0.0254));
  fields.setUint8(16, 1); // per metre
  fields.setUint32(17, crc32(chunk.subarray(4, 17)));
  return new Blob([png.slice(0, headerEnd), chunk, png.slice(headerEnd)], { type: "image/png" });
}

function crc32(bytes) {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
}
