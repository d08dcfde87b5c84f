// The report that a student hands in: one page with no script, which needs nothing outside itself.
import { pageAddress } from "page/build.js";
import { element } from "page/dom.js";
import { figureSvgs } from "page/pictures.js";
import { save } from "page/save.js";

const LONGEST_PRINTED_LINK = 1500;
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const STYLE = `
  @page { margin: 18mm; }
  body { font: 11pt/1.45 system-ui, sans-serif; color: #111; background: #fff; max-width: 48em; margin: 2em auto; padding: 0 1em; }
  h1 { font-size: 17pt; margin: 0; }
  h2 { font-size: 12pt; margin: 1.2em 0 0.2em; break-after: avoid; }
  p { margin: 0.2em 0; white-space: pre-wrap; overflow-wrap: anywhere; }
  img { display: block; max-width: 100%; max-height: 110mm; margin: 0.6em 0; break-inside: avoid; }
  .link { font: 7pt/1.3 monospace; }
  @media print { body { margin: 0; padding: 0; max-width: none; } }`;

/** Every text is a text node or an attribute, and each figure an image, so none can act as markup. */
export async function handIn({ filename, texts }) {
  const title = texts.title || "Filtering report";
  const section = (heading, text) => (text ? [element("h2", {}, heading), element("p", {}, text)] : []);
  const figures = (await figureSvgs()).map(({ title: alt, svg }) =>
    element("img", { alt, src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}` }),
  );
  const day = new Date().toLocaleDateString("en", { dateStyle: "long" });
  const head = element(
    "head",
    {},
    element("meta", { httpEquiv: "Content-Type", content: "text/html; charset=utf-8" }),
    element("meta", { httpEquiv: "Content-Security-Policy", content: POLICY }),
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("title", {}, title),
    element("style", {}, STYLE),
  );
  const body = element(
    "body",
    {},
    element("h1", {}, title),
    element("p", {}, [texts.name, day, `Data: ${texts.data}`].filter(Boolean).join(" · ")),
    ...section("Note", texts.note),
    ...section("Question", texts.question),
    ...section("Answer", texts.question && (texts.answer || "(None was written.)")),
    ...section("Method", texts.method),
    element("h2", {}, "Figures"),
    ...figures,
    ...section("To reproduce it", texts.about),
    ...linkLines(pageAddress() + texts.fragment),
  );
  save(new Blob([`<!doctype html>\n${element("html", { lang: "en" }, head, body).outerHTML}`], { type: "text/html" }), filename);
}

function linkLines(link) {
  if (link.length <= LONGEST_PRINTED_LINK) return [element("p", { className: "link" }, element("a", { href: link }, link))];
  const remark = ` It has ${link.length.toLocaleString("en")} characters, too many to print. Copy it from this file, and paste it into any pyfilters page.`;
  return [element("p", {}, element("a", { href: link }, "Open the work in pyfilters."), remark)];
}
