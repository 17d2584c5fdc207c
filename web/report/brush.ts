import { el } from "./dom";

/** A shorter drag, in pixels, is a click with an unsteady hand. */
const leastDrag = 6;

/** Lets the reader drag across a node, and reports the two ends in pixels from its left edge. */
export function brush(node: HTMLElement, onDrag: (from: number, to: number) => void): void {
  const band = el("div", { class: "band", hidden: "" });
  node.append(band);
  let anchor: number | undefined;
  let dragged = false;

  function ends(from: number, event: PointerEvent): [number, number] {
    const to = Math.max(0, Math.min(node.clientWidth, event.offsetX));
    return [Math.min(from, to), Math.max(from, to)];
  }

  node.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    anchor = event.offsetX;
    node.setPointerCapture(event.pointerId);
  });
  node.addEventListener("pointermove", (event) => {
    if (anchor === undefined) return;
    const [from, to] = ends(anchor, event);
    band.hidden = to - from < leastDrag;
    band.style.left = `${from}px`;
    band.style.width = `${to - from}px`;
  });
  node.addEventListener("pointerup", (event) => {
    if (anchor === undefined) return;
    const [from, to] = ends(anchor, event);
    dragged = to - from >= leastDrag;
    if (dragged) onDrag(from, to);
  });
  node.addEventListener("lostpointercapture", () => {
    anchor = undefined;
    band.hidden = true;
  });
  // The click that ends a drag must not select a run.
  node.addEventListener("click", (event) => dragged && event.stopImmediatePropagation(), { capture: true });
}
