// Dragging on a plot. A handle is [name, x, y]; with no y it is a whole vertical line.
import { send } from "page/python.js";

const REACH_PIXELS = 9;
const PRECEDENCE_PIXELS = 3; // of handles drawn almost on top of each other, the first listed wins

export function enableHandles(view, describe) {
  const surface = view.el.parentElement;
  let held = null;

  function position(event) {
    const { left, top } = view.canvas_view.el.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function handleAt(event) {
    const [left, top] = position(event);
    const { x_scale, y_scale, bbox } = view.frame;
    if (!bbox.contains(left, top) || surface.closest("html[data-state=loading]")) return null;
    let nearest = null;
    let least = (event.pointerType === "touch" ? 2 * REACH_PIXELS : REACH_PIXELS) + PRECEDENCE_PIXELS;
    for (const handle of describe().handles) {
      const [, x, y] = handle;
      const distance = Math.hypot(x_scale.compute(x) - left, y === null ? 0 : y_scale.compute(y) - top);
      if (distance < least - PRECEDENCE_PIXELS) [nearest, least] = [handle, distance];
    }
    return nearest;
  }

  function grab(event) {
    const handle = event.button === 0 && handleAt(event);
    if (!handle) return;
    event.stopPropagation(); // or Bokeh would start a zoom
    held = { handle: handle[0], gesture: `drag ${event.timeStamp}` };
    surface.setPointerCapture(event.pointerId);
  }

  function drag(event) {
    if (!held) {
      const handle = handleAt(event);
      surface.dataset.handle = handle ? (handle[2] === null ? "line" : "point") : "";
      return;
    }
    const { x_scale, y_scale, bbox } = view.frame;
    const [left, top] = bbox.clip(...position(event));
    const [x, y] = [x_scale.invert(left), y_scale.invert(top)];
    const pixel = Math.abs(x_scale.invert(left + 1) - x);
    send({ name: "drag", slot: view.model.name, x, y, pixel, ...held }, { topic: held.gesture, moving: true });
  }

  surface.addEventListener("pointerdown", grab, true);
  surface.addEventListener("dragstart", (event) => event.preventDefault()); // of selected text, which would end ours
  surface.addEventListener("pointermove", drag, true);
  surface.addEventListener("lostpointercapture", (event) => event.target === surface && (held = null));
  surface.addEventListener("touchmove", (event) => held && event.preventDefault(), { passive: false, capture: true });
}
