import { countOf, labelWithUnit, matches } from "../shared/format";
import { keyColumns, report } from "./data";
import { el, searchBox } from "./dom";
import { shownColumn } from "./state";

/** Makes a searchable list of all columns, the key ones first. */
export function columnPicker(): HTMLElement {
  const columns = [...keyColumns, ...report.columns.filter((column) => !column.key)];
  const list = el("select", { size: "12", "aria-label": "Metric" });
  const search = searchBox(`Search ${countOf(columns.length, "metric")}`, fill);
  let listed = columns;

  function fill(): void {
    listed = columns.filter((c) => matches(search.value, `${c.label} ${c.name} ${c.accession}`));
    list.replaceChildren(...listed.map((c) => el("option", { title: `${c.label}\n${c.name}` }, labelWithUnit(c))));
    if (listed.length === 0) list.append(el("option", { disabled: "" }, "No metric matches."));
    markShown();
  }

  function markShown(): void {
    const shown = shownColumn.get();
    list.selectedIndex = shown ? listed.indexOf(shown) : -1;
  }

  list.addEventListener("change", () => shownColumn.set(listed[list.selectedIndex]));
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && listed[0]) shownColumn.set(listed[0]);
  });
  fill();
  shownColumn.watch(markShown);
  return el("div", { class: "picker" }, search, list);
}
