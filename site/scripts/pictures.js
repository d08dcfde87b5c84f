// Saves a plot as a picture, with its title and legend.
import { element, svgElement } from "page/dom.js";
import { legendSample } from "page/legend.js";
import { save } from "page/save.js";

const HEADING_PIXELS = 50;
const PNG_SCALE = 2;

export async function savePlot(view, description, format) {
  const { width, height } = view.el.getBoundingClientRect();
  const drawing = withHeading(await vectors(view, width, height), description, width, height);
  const svg = new Blob([new XMLSerializer().serializeToString(drawing)], { type: "image/svg+xml" });
  save(format === "svg" ? svg : await rasterised(svg), `pyfilters-${view.model.name}.${format}`);
}

/** A canvas cannot be turned into vectors, so the plot is drawn once more, off screen, as SVG. */
async function vectors({ model }, width, height) {
  const stage = element("div", { style: `position: fixed; left: -200vw; top: 0; width: ${width}px; height: ${height}px` });
  document.body.append(stage);
  model.setv({ output_backend: "svg" }, { silent: true });
  const twin = await Bokeh.require("core/build_views").build_view(model);
  model.setv({ output_backend: "canvas" }, { silent: true });
  try {
    twin.build(stage);
    await twin.ready;
    return twin.export("svg").ctx.get_svg();
  } finally {
    twin.remove();
    stage.remove();
  }
}

function withHeading(plot, { title, legend }, width, height) {
  const style = getComputedStyle(document.documentElement);
  const look = (name) => style.getPropertyValue(`--${name}`).trim();
  const pen = Object.assign(element("canvas").getContext("2d"), { font: `13px ${look("font")}` });
  const whole = svgElement("svg", { width, height: height + HEADING_PIXELS, "font-family": look("font"), fill: look("text") });
  whole.append(
    svgElement("rect", { width: "100%", height: "100%", fill: look("card") }),
    svgElement("text", { x: 10, y: 20, "font-size": 15, "font-weight": 600 }, title),
    svgElement("g", { transform: `translate(0 ${HEADING_PIXELS})` }, plot),
  );
  let x = 10;
  for (const [text, colour, shape] of legend.filter(([, , shape]) => shape !== "rule" && shape !== "grips")) {
    const label = svgElement("text", { x: 28, y: 11, "font-size": 13 }, text);
    whole.append(svgElement("g", { transform: `translate(${x} 31)` }, legendSample(look(`plot-${colour}`), shape), label));
    x += 44 + pen.measureText(text).width;
  }
  return whole;
}

async function rasterised(svg) {
  const image = element("img", { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
