import { countOf } from "../shared/format";
import type { Run } from "./data";
import { el } from "./dom";

const tooltip = el("div", { id: "tooltip", role: "tooltip", hidden: "" });

export function describeRun(run: Run): string {
  const facts = new Set([run.set, run.role, run.order > 0 ? `injection ${run.order}` : ""]);
  return [...facts].filter((fact) => fact).join(" · ");
}

export function showTooltip(event: MouseEvent, run: Run, detail: string): void {
  const [first, ...others] = run.flags;
  tooltip.replaceChildren(el("b", {}, run.name), el("div", { class: "hint" }, describeRun(run)), detail);
  if (first) tooltip.append(el("div", { class: "flagged" }, first.reason));
  if (others.length > 0) tooltip.append(el("div", { class: "hint" }, `and ${countOf(others.length, "more reason")}`));
  tooltip.hidden = false;
  document.body.append(tooltip);
  const beside = (at: number, size: number, room: number) => (at + size + 30 > room ? at - size - 12 : at + 12);
  tooltip.style.left = `${Math.max(0, beside(event.clientX, tooltip.offsetWidth, innerWidth))}px`;
  tooltip.style.top = `${Math.max(0, beside(event.clientY, tooltip.offsetHeight, innerHeight))}px`;
}

export function hideTooltip(): void {
  tooltip.hidden = true;
}
