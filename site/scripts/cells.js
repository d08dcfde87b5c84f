// A file's lines in columns (pyfilters/app/forms/_file_table.py). Cells are text nodes, and never markup.
// Rows and cells are kept from one update to the next, so a box above a column keeps the focus.
import { element, setText } from "page/dom.js";

/** The child at a place, which is made if it is not there. */
const childAt = (parent, place, tag) => parent.children[place] ?? parent.appendChild(element(tag));

function keepFirst(parent, count) {
  while (parent.children.length > count) parent.lastElementChild.remove();
}

export function cells(_, render) {
  const [head, body] = [element("thead"), element("tbody")];
  const root = element("div", { className: "file-table", tabIndex: 0, role: "region" }, element("table", {}, head, body));
  body.onclick = ({ target }) => {
    if (!target.closest("button") && getSelection().isCollapsed) target.closest("tr")?.querySelector(".usual")?.click();
  };
  const fill = (cell, content) => {
    const isText = typeof content === "string";
    if (!isText && !cell.firstElementChild) cell.textContent = "";
    render(cell, isText ? [] : [content]);
    if (isText) setText(cell, content);
  };
  const update = ({ label, rows = [], looks = [], roles = [] }) => {
    root.ariaLabel = label;
    const heads = looks.filter((look) => look === "head").length;
    for (const [place, contents] of rows.entries()) {
      const row = place < heads ? childAt(head, place, "tr") : childAt(body, place - heads, "tr");
      row.className = looks[place];
      for (const [column, content] of contents.entries()) {
        const cell = childAt(row, column, column ? "td" : "th");
        if (!column) cell.scope = "row";
        // A title runs across the columns, instead of widening the first.
        const spans = column === contents.length - 1 && column > 0 && !["head", "row", "names"].includes(looks[place]);
        cell.colSpan = spans ? Math.max(roles.length + 1 - column, 1) : 1;
        cell.className = roles[column - 1] ?? "";
        fill(cell, content);
      }
      keepFirst(row, contents.length);
    }
    keepFirst(head, heads);
    keepFirst(body, rows.length - heads);
  };
  return { root, update };
}
