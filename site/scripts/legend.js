// A plot's legend. Bokeh's own lays the page out afresh at every repaint, which would double the cost of a drag.
import { element, svgElement } from "page/dom.js";
import { canHide, curveOf, toggleCurve } from "page/figure-edits.js";

const LINE = "M0 7h22";
const DOT = "M7 7a4 4 0 1 0 8 0a4 4 0 1 0 -8 0";
const BLOCK = { d: "M2 1h18v12h-18z", "fill-opacity": 0.25, "stroke-width": 0 };
const SAMPLES = {
  line: { d: LINE },
  bold: { d: LINE, "stroke-width": 3 },
  dashed: { d: LINE, "stroke-dasharray": "7 4" },
  rule: { d: "M11 0v14", "stroke-dasharray": "4 2" },
  dots: { d: DOT },
  rings: { d: DOT, "fill-opacity": 0 },
  crosses: { d: "M6 2l10 10m0 -10l-10 10" },
  grips: { d: "M11 1l5 6l-5 6l-5 -6z" },
  bands: BLOCK,
  boxes: BLOCK,
  ribbon: BLOCK,
  colours: { d: "M2 11h6v2h-6zM8 6h6v7h-6zM14 1h6v12h-6z", "fill-opacity": 0.5, "stroke-width": 0 },
};

export function legendSample(colour, shape) {
  const path = svgElement("path", { stroke: colour, fill: colour, "stroke-width": 2, ...SAMPLES[shape] });
  return svgElement("svg", { width: 22, height: 14, "aria-hidden": true }, path);
}

/** Each entry of `legend` is [text, colour, shape]. A click hides its curve; the figure's dialog does so by keyboard. */
export function showLegend(list, { legend, hidden }, slot) {
  const wanted = JSON.stringify([legend, ...hidden]);
  if (list.dataset.entries === wanted) return;
  list.dataset.entries = wanted;
  const item = (entry) => {
    const [text, colour, shape] = entry;
    const off = hidden.has(curveOf(entry));
    const toggle = { className: off ? "curve off" : "curve", title: `Click to ${off ? "show" : "hide"}`, onclick: () => toggleCurve(slot, entry) };
    return element("li", canHide(entry) ? toggle : {}, legendSample(`var(--plot-${colour})`, shape), text);
  };
  list.replaceChildren(...legend.map(item));
}
