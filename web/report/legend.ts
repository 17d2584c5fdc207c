// The bar that stays above the plots: what the marks mean, and which runs are selected.

import { formatCount } from "../shared/format";
import type { Run } from "./data";
import { button, el, setPressed, toggle } from "./dom";
import { type Group, groupings, palette } from "./groups";
import { selection, view, viewBy } from "./state";
import { describeRun } from "./tooltip";

export function legendBar(): HTMLElement {
  const mark = (kind: string, label: string) => el("span", {}, el("i", { class: `mark ${kind}` }), label);
  const marks = el(
    "span",
    { class: "marks hint" },
    mark("diamond", "flagged"),
    mark("ring", "selected"),
    mark("line", "median"),
  );
  const grouping = groupings.length > 1 ? toggle("Group by", groupings, (choice) => view.set(viewBy(choice))) : "";
  return el(
    "div",
    { id: "bar" },
    el("div", { class: "row" }, grouping, groupLegend()),
    el("div", { class: "row" }, ...selectionLine(), marks),
  );
}

function groupLegend(): HTMLElement {
  const legend = el("div", { id: "legend" });
  let entries = new Map<Group, HTMLElement>();
  view.watch(() => {
    const { groups, alone } = view.get();
    // The buttons stay while the groups do, or the keyboard would lose its place.
    if (!groups.some((group) => entries.has(group))) {
      entries = new Map(groups.map((group) => [group, legendEntry(group)]));
      legend.replaceChildren(...entries.values());
      if (groups.length > palette.length) {
        legend.prepend(el("span", { class: "hint" }, `${groups.length} sets, colours repeat:`));
      }
    }
    for (const [group, entry] of entries) setPressed(entry, group === alone);
    legend.classList.toggle("narrowed", alone !== undefined);
  });
  return legend;
}

function legendEntry(group: Group): HTMLElement {
  const swatch = el("i", { class: "mark" });
  swatch.style.background = group.color;
  const onClick = () => view.set({ ...view.get(), alone: view.get().alone === group ? undefined : group });
  const count = el("span", { class: "hint" }, `(${formatCount(group.runs.length)})`);
  const entry = button("link", onClick, swatch, group.name, " ", count);
  entry.title = `Show ${group.name} alone, or all again`;
  return entry;
}

function selectionLine(): HTMLElement[] {
  const line = el("div", { id: "selection", role: "status" });
  const clear = button("link hint", () => selection.set([]), "Clear");
  selection.watch(() => {
    clear.hidden = selection.get().length === 0;
    line.replaceChildren(...describeSelection(selection.get()));
  });
  return [line, clear];
}

function describeSelection(selected: Run[]): (Node | string)[] {
  const [first] = selected;
  if (!first) {
    const help = "Click a run to select it, with Shift to add one. Click a colour to see it alone.";
    return [el("span", { class: "hint" }, help)];
  }
  const names = selected.map((run) => run.name);
  const parts = [el("b", {}, names.join(", ")), " "];
  if (selected.length === 1) parts.push(el("span", { class: "hint" }, describeRun(first)), " ");
  // Other names need quoting, which differs from shell to shell.
  if (names.every((name) => /^\w[\w.+-]*$/.test(name))) parts.push(el("code", {}, `--exclude ${names.join(",")}`));
  return parts;
}
