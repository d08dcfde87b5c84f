// Keeps a region's elements in step with the nodes that Python lists (pyfilters/app/forms/_nodes.py).
// An element lives as long as its node's key, so focus and a drag in progress survive each update.
import { cells } from "page/cells.js";
import { CONTENT } from "page/content.js";
import { CONTROLS } from "page/controls.js";
import { menu } from "page/menus.js";

const KINDS = { ...CONTENT, ...CONTROLS, cells, menu };
const partsOf = new WeakMap();

export function renderNodes(parent, nodes) {
  const old = partsOf.get(parent) ?? new Map();
  const parts = new Map();
  for (const [index, node] of nodes.entries()) {
    const name = `${node.kind} ${node.key ?? index}`;
    let part = old.get(name);
    if (part && part.multiline !== node.multiline && !part.root.contains(document.activeElement)) {
      part.root.remove(); // a box of one line cannot become one of several
      part = null;
    }
    part ??= Object.assign(KINDS[node.kind](node, renderNodes), { multiline: node.multiline });
    const text = JSON.stringify(node);
    if (part.text !== text || part.edited) part.update(node);
    parts.set(name, Object.assign(part, { text }));
  }
  for (const [name, part] of old) if (!parts.has(name)) part.root.remove();
  for (const [index, { root }] of [...parts.values()].entries()) {
    if (parent.children[index] !== root) parent.insertBefore(root, parent.children[index] ?? null);
  }
  partsOf.set(parent, parts);
}
