// Saves a plot as a picture.
import { element } from "page/dom.js";
import { save } from "page/save.js";

export async function savePlot(view, format) {
  const picture = format === "png" ? await view.export("png").to_blob() : await vectorPicture(view);
  save(picture, `pyfilters-${view.model.name}.${format}`);
}

/** A canvas cannot be turned into vectors, so the plot is drawn once more, off screen, as SVG. */
async function vectorPicture({ model, el }) {
  const { width, height } = el.getBoundingClientRect();
  const stage = element("div", { style: `position: fixed; left: -200vw; top: 0; width: ${width}px; height: ${height}px` });
  document.body.append(stage);
  model.setv({ output_backend: "svg" }, { silent: true });
  const twin = await Bokeh.require("core/build_views").build_view(model);
  model.setv({ output_backend: "canvas" }, { silent: true });
  try {
    twin.build(stage);
    await twin.ready;
    return new Blob([twin.export("svg").ctx.get_serialized_svg(true)], { type: "image/svg+xml" });
  } finally {
    twin.remove();
    stage.remove();
  }
}
