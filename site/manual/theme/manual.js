// The manual's search, and its colours. It runs on a site, and in the app's dialog, whose frame holds every page.
const embedded = window.frameElement?.manualPages;
const MOST_RESULTS = 30;
const EXCERPT = { before: 50, length: 170 };
let sections;

/** The app's own choice of light or dark, if one has been made. */
function followTheme() {
  try {
    const theme = embedded ? parent.document.documentElement.dataset.theme : localStorage.getItem("pyfilters-theme");
    if (theme) document.documentElement.dataset.theme = theme;
  } catch {
    // Storage is refused in some private windows, and the system's choice then holds.
  }
}

/** Without case or accents, and letter for letter, so that a place in it is a place in the text. */
const folded = (text) => text.replace(/[^ -~]/g, (letter) => letter.normalize("NFD")[0]).toLowerCase().replaceAll("ı", "i");

async function sectionsOf(name) {
  const html = embedded?.[name] ?? (await (await fetch(name)).text());
  const main = new DOMParser().parseFromString(html, "text/html").querySelector("main");
  for (const mark of main.querySelectorAll(".headerlink")) mark.remove();
  const headings = [...main.querySelectorAll("h1, h2, h3, h4")];
  return headings.map((heading, index) => {
    const range = main.ownerDocument.createRange();
    range.selectNodeContents(main);
    range.setStartAfter(heading);
    if (headings[index + 1]) range.setEndBefore(headings[index + 1]);
    const [title, page, text] = [heading.textContent, headings[0].textContent, range.toString()].map((each) => each.replace(/\s+/g, " ").trim());
    return { address: `${name}#${heading.id}`, title, page, text, foldedTitle: folded(title), foldedText: folded(text) };
  });
}

/** Sections that hold every word. A word in the heading counts most, and the guides come before the API. */
function found(all, words) {
  const score = ({ foldedTitle, foldedText, address }) => {
    const counts = words.map((word) => 10 * foldedTitle.includes(word) + Math.min(foldedText.split(word).length - 1, 5));
    return counts.includes(0) ? 0 : counts.reduce((sum, count) => sum + count) / (address.startsWith("api.") ? 4 : 1);
  };
  const scored = all.map((section) => ({ ...section, score: score(section) }));
  return scored.filter((section) => section.score).sort((a, b) => b.score - a.score).slice(0, MOST_RESULTS);
}

function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function entry({ address, title, page, text, foldedText }, word) {
  const start = Math.max(foldedText.indexOf(word) - EXCERPT.before, 0);
  const end = start + EXCERPT.length;
  const link = make("a", title === page ? title : `${page}: ${title}`);
  link.setAttribute("href", address);
  return make("div", link, make("p", `${start ? "…" : ""}${text.slice(start, end)}${end < text.length ? "…" : ""}`));
}

function enableSearch() {
  const box = document.getElementById("search");
  const results = document.getElementById("search-results");
  const names = ["index.html", ...Array.from(document.querySelectorAll("nav > ul > li > a"), (link) => link.getAttribute("href"))];

  async function search() {
    sections ??= Promise.all(names.map(sectionsOf));
    const all = await sections.catch(() => (sections = null));
    const words = folded(box.value).split(/[\s,]+/).filter(Boolean);
    const entries = all ? found(all.flat(), words.length ? words : ["\n"]).map((section) => entry(section, words[0])) : [];
    if (words.length && !entries.length) entries.push(make("p", all ? "Nothing was found." : "The manual's pages could not be fetched."));
    results.replaceChildren(...entries);
  }

  box.oninput = box.onfocus = search;
  box.onkeydown = (event) => event.key === "Enter" && search().then(() => results.querySelector("a")?.click());
  addEventListener("click", ({ target }) => target !== box && setTimeout(() => results.replaceChildren()));
  if (box.value) search();
}

followTheme();
addEventListener("storage", followTheme);
addEventListener("DOMContentLoaded", enableSearch);
