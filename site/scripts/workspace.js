// Which plot gets the room: the one map that is large, and the plot that fills the workspace.
import { element, svgElement } from "page/dom.js";

const maps = () => [...document.querySelectorAll(".maps figure")];
const mapSwitch = () => document.querySelector('[data-key="map-part"]');
const filled = () => document.querySelector("figure.filled");
let scrolled = 0;

/** The button that makes a figure fill the workspace, and gives the room back. */
export function fillButton(figure) {
  const icon = svgElement("svg", { width: 14, height: 14, "aria-hidden": true }, svgElement("path"));
  const button = element("button", { className: "fill", onclick: () => fill(figure === filled() ? null : figure) }, icon);
  describeButton(button, figure === filled());
  return button;
}

function describeButton(button, isFilled) {
  button.ariaLabel = isFilled ? "Back to all plots" : "Fill the workspace";
  button.title = isFilled ? "Back to all plots (Esc)" : "Enlarge this plot to fill the workspace";
  const corners = isFilled ? "M1 5h4v-4M9 1v4h4M13 9h-4v4M5 13v-4h-4" : "M1 5v-4h4M9 1h4v4M13 9v4h-4M5 13h-4v-4";
  button.querySelector("path").setAttribute("d", corners);
}

function fill(figure) {
  const main = document.querySelector("main");
  if (!filled()) scrolled = main.scrollTop;
  for (const each of document.querySelectorAll("figure")) {
    each.classList.toggle("filled", each === figure);
    const button = each.querySelector(".fill");
    if (button) describeButton(button, each === figure);
  }
  chooseLayout();
  if (!figure) main.scrollTop = scrolled;
  else if (figure.classList.contains("small")) chooseMap(figure);
}

function chooseMap(figure) {
  mapSwitch()?.querySelector(`[value="${figure.dataset.slot.replace("map-", "")}"]`)?.click();
}

function chooseLayout() {
  const layout = filled() ? "covered" : ["sheet", "lesson"].find((name) => document.querySelector(`.group.${name}:not(.exercise)`));
  for (const name of ["covered", "sheet", "lesson"]) document.querySelector("main").classList.toggle(name, name === layout);
}

/** Follows the map switch, and gives the room back if the plot that had it is gone. */
export function arrangePlots() {
  chooseLayout();
  let large = `map-${mapSwitch()?.querySelector(":checked")?.value}`;
  if (!maps().some((figure) => figure.dataset.slot === large && !figure.hidden)) large = "map-filtered";
  for (const figure of maps()) figure.classList.toggle("small", figure.dataset.slot !== large);
  if (filled()?.hidden) fill(null);
  else if (filled()?.classList.contains("small")) fill(document.querySelector(`[data-slot="${large}"]`));
}

/** Makes way for something that Python wants seen, if a plot is covering it. */
export function uncover(target) {
  if (filled() && !target.getClientRects().length) fill(null);
}

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && filled() && !document.querySelector("dialog[open]")) fill(null);
});
