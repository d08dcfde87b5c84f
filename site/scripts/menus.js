// What keeps the page short: a menu's "More…", pop-up panels, and buttons that show only on what is pointed at.
import { byId, element } from "page/dom.js";

/** Options are [value, text, group]. Those in a row with one group go into `makeGroup(group)`. */
export function grouped(options, makeOption, makeGroup) {
  const runs = [];
  for (const option of options) {
    if (!runs.length || runs.at(-1)[0][2] !== option[2]) runs.push([]);
    runs.at(-1).push(option);
  }
  return runs.flatMap((run) => makeGroup(run[0][2], run.map(makeOption)));
}

/** Shows every option of a menu in a dialog with a search box. `choose` gets the value that is picked, if one is. */
export function offerAll({ label, options, value: chosen }, choose) {
  const [dialog, search, list] = ["more", "more-search", "more-list"].map(byId);
  const pick = (value) => {
    dialog.close();
    choose(value);
  };
  const button = ([value, text]) => element("button", { value, title: text, ariaPressed: value === (chosen ?? ""), onclick: () => pick(value) }, text);
  const gallery = (name, buttons) => element("div", { className: "group gallery" }, name ? element("h3", {}, name) : "", element("div", {}, ...buttons));
  search.oninput = () => {
    const sought = search.value.trim().toLowerCase();
    const found = options.filter(([, text, group = ""]) => `${text} ${group}`.toLowerCase().includes(sought));
    list.replaceChildren(...(found.length ? grouped(found, button, gallery) : [element("p", {}, "Nothing has that name.")]));
  };
  search.onkeydown = (event) => {
    if (event.key !== "Enter" || !search.value.trim()) return;
    event.preventDefault(); // or the key would go on to open the menu that gets the focus back
    list.querySelector("button")?.click();
  };
  search.value = "";
  search.oninput();
  byId("more-title").textContent = label;
  dialog.showModal();
}

/** The maker of a "menu" node. */
export function menu(_, render) {
  const summary = element("summary");
  const body = element("div", { className: "stack" });
  const root = element("details", { className: "menu" }, summary, body);
  const close = () => {
    root.open = false;
    summary.focus();
  };
  root.onkeydown = (event) => {
    if (event.key !== "Escape" || !root.open) return;
    event.stopPropagation();
    close();
  };
  const update = (node) => {
    Object.assign(summary, { textContent: node.icon ?? node.label, ariaLabel: node.label, title: node.help });
    render(body, node.children ?? []);
  };
  return { root, update };
}

function attend({ target }) {
  if (target.closest?.("#more")) return;
  for (const open of document.querySelectorAll(".menu[open]:not(.named)")) open.open = open.contains(target);
  // A finger cannot point, so what it last touched shows its buttons.
  for (const part of document.querySelectorAll(".touched")) if (!part.contains(target)) part.classList.remove("touched");
}

addEventListener("focusin", attend);
addEventListener("pointerdown", attend, true);
addEventListener("pointerup", ({ target, pointerType }) => {
  // Only once the tap is over, or it would press a button that could not be seen.
  if (pointerType !== "mouse") setTimeout(() => target.closest?.("figure, .stage")?.classList.add("touched"), 50);
}, true);
