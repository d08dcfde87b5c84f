// Shows Python's Bokeh document. Each root is named after its place: a form's region, or a plot's slot.
import { loadScript } from "page/build.js";
import { attachPlot, detachPlot, preparePlot, refreshPlots } from "page/plots.js";

const views = new Map();
let bokehDocument;

export async function loadLibraries() {
  await Promise.all(["bokeh.js", "bokeh-widgets.js", "panel.js"].map(loadScript));
  Bokeh.logger.set_level("warn");
  // Bokeh asks the browser for computed styles at every label and line, which takes half of each repaint.
  // These plots take no look from style sheets: theme.js sets it on the models.
  const { VisualProperties } = Bokeh.require("core/visuals/visual");
  VisualProperties.prototype._get_css_value = () => "";
  Object.defineProperty(Bokeh.require("models/plots/plot_canvas").PlotView.prototype, "base_font_size", { value: 13 });
  // It also rewrites each axis's style sheet with the same text, which makes the browser restyle the plot.
  const sheet = Bokeh.require("core/dom").InlineStyleSheet.prototype;
  const rewrite = sheet._update;
  sheet._update = function (css) {
    if (this.css !== css) rewrite.call(this, css);
  };
}

export async function showDocument(json) {
  bokehDocument = Bokeh.require("document").Document.from_json(json);
  await placeRoots();
}

export async function applyPatch(patch, buffers) {
  if (patch) bokehDocument.apply_json_patch(patch, new Map(Object.entries(buffers)));
  await placeRoots();
}

async function placeRoots() {
  const roots = bokehDocument.roots();
  for (const [model, view] of views) {
    if (roots.includes(model)) continue;
    if (model.type === "Plot") detachPlot(model);
    view.remove();
    Bokeh.index.delete(view);
    views.delete(model);
  }
  for (const model of roots.filter((root) => !views.has(root))) {
    const isPlot = model.type === "Plot";
    const place = isPlot ? preparePlot(model) : document.querySelector(`[data-region="${model.name}"]`);
    const view = await Bokeh.require("core/build_views").build_view(model);
    place.querySelector(":scope > .poster")?.remove();
    view.build(place);
    views.set(model, view);
    Bokeh.index.add(view);
    if (isPlot) attachPlot(view);
  }
  refreshPlots();
  await painted();
}

async function painted() {
  if (document.hidden) return; // a background tab gets no frames
  const drawn = Promise.all([...views.values()].map((view) => view.ready));
  await Promise.race([drawn, new Promise((resolve) => setTimeout(resolve, 3000))]);
}
