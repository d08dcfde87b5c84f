// Light and dark. Every colour is in theme.css; a plot's renderers are named after theirs.
import { byId } from "page/dom.js";

const root = document.documentElement;
const paintedIn = new WeakMap();

function remembered(theme) {
  try {
    if (theme) localStorage.setItem("pyfilters-theme", theme);
    return localStorage.getItem("pyfilters-theme");
  } catch {
    return null; // storage is refused in some private windows
  }
}

export function enableThemes(onChange) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const use = (theme) => {
    root.dataset.theme = theme ?? (system.matches ? "dark" : "light");
    byId("theme").textContent = root.dataset.theme === "dark" ? "Light" : "Dark";
    onChange();
  };
  system.onchange = () => use(remembered());
  byId("theme").onclick = () => {
    use(root.dataset.theme === "dark" ? "light" : "dark");
    remembered(root.dataset.theme);
  };
  use(remembered());
}

export function paintTheme(plot) {
  const parts = [plot, ...plot.renderers, ...plot.left, ...plot.right, ...plot.below, ...plot.center];
  for (const part of parts.filter((part) => paintedIn.get(part) !== root.dataset.theme)) {
    paintedIn.set(part, root.dataset.theme);
    const style = getComputedStyle(root);
    const value = (name) => style.getPropertyValue(`--${name}`).trim();
    const target = part.glyph ?? part;
    const wanted = Object.entries(part.glyph ? glyphLook(value(`plot-${part.name}`)) : frameLook(value));
    target.setv(Object.fromEntries(wanted.filter(([name, look]) => look && name in target.properties)));
  }
}

const glyphLook = (colour) => (colour && { line_color: colour, fill_color: colour, text_color: colour, text_font_size: "12px" }) || {};

function frameLook(value) {
  const look = { background_fill_color: value("card"), border_fill_color: value("card"), grid_line_color: value("plot-grid") };
  for (const line of ["axis", "major_tick", "outline"]) look[`${line}_line_color`] = value("line");
  for (const text of ["axis_label", "major_label", "title"]) {
    look[`${text}_text_color`] = value("muted");
    look[`${text}_text_font`] = value("font");
    look[`${text}_text_font_size`] = "13px";
    look[`${text}_text_font_style`] = "normal";
  }
  return look;
}
