// Dragging across the signal, with a mouse or a finger, selects a stretch. Python then draws it, with its bar.
import { element } from "page/dom.js";
import { send } from "page/python.js";

const LEAST_PIXELS = 5; // a shorter drag is a click
const press = (key, value) => send({ name: "control", key, value });

export function enableSelecting(view) {
  const surface = view.el.parentElement;
  const sweep = element("div", { className: "sweep", hidden: true });
  let from = null;
  surface.append(sweep);

  function position(event) {
    const { left, top } = view.canvas_view.el.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  const across = (event) => view.frame.bbox.clip(...position(event))[0];

  function begin(event) {
    const hasGrabbedHandle = event.cancelBubble;
    const isReady = !surface.closest("html[data-state=loading]");
    const begins = event.isPrimary && event.button === 0 && !hasGrabbedHandle && isReady;
    from = begins && view.frame.bbox.contains(...position(event)) ? across(event) : null;
    sweep.hidden = true;
  }

  function extend(event) {
    if (from === null) return;
    if (!event.buttons) return void (from = null); // let go outside the plot, before the drag began
    const to = across(event);
    if (sweep.hidden && Math.abs(to - from) < LEAST_PIXELS) return;
    if (sweep.hidden) surface.setPointerCapture(event.pointerId);
    const { top, height } = view.frame.bbox;
    Object.assign(sweep.style, { left: `${Math.min(from, to)}px`, width: `${Math.abs(to - from)}px`, top: `${top}px`, height: `${height}px` });
    sweep.hidden = false;
  }

  async function end(event) {
    const start = from;
    from = null;
    if (start !== null && !sweep.hidden && event.type === "pointerup") {
      await press("select-stretch", [start, across(event)].map((pixel) => view.frame.x_scale.invert(pixel)));
    }
    if (from === null) sweep.hidden = true;
  }

  for (const [type, listener] of Object.entries({ pointerdown: begin, pointermove: extend, pointerup: end, pointercancel: end })) {
    surface.addEventListener(type, listener, true);
  }
}

// Before the listener that gives a filled workspace back, so that one key undoes one thing.
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !document.querySelector(".group.stretch") || document.querySelector("dialog[open], .menu[open]")) return;
  event.stopPropagation();
  press("stretch.close", true);
}, true);
