export const byId = (id) => document.getElementById(id);

/** Strings among the children become text nodes, so nothing a user wrote is ever read as markup. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function setText(target, text = "") {
  if (target.textContent !== text) target.textContent = text;
}
