// Which plots are scrolled out of sight or covered. During a drag, Python leaves those until it ends.

// A plot of which only the heading shows at the foot of the window is not in sight.
const HEADING_PIXELS = 70;
const TABS_PIXELS = 170;
const unseen = new Set();

function observe(target, name, margin) {
  const note = (entries) => (entries.at(-1).isIntersecting ? unseen.delete(name) : unseen.add(name));
  new IntersectionObserver(note, { rootMargin: `0px 0px -${margin}px 0px` }).observe(target);
}

observe(document.getElementById("views"), "views", TABS_PIXELS);
for (const slot of ["signal", "spectrum"]) observe(document.querySelector(`[data-slot=${slot}]`), slot, HEADING_PIXELS);

// On a phone the main plot sticks to the top only while the filter's controls show under it.
const tune = (entries) => document.querySelector("main").classList.toggle("tuning", entries.at(-1).isIntersecting);
new IntersectionObserver(tune, { rootMargin: "-42% 0px 0px" }).observe(document.querySelector("aside .filter"));

/** Any of "signal", "spectrum" and "views". */
export const outOfSight = () => [...unseen];
