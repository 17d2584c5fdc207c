import { countOf, labelWithUnit } from "../shared/format";
import { type Column, keyColumns, reader, report, sequence } from "./data";
import { button, el, heading, hint, setPressed, toggle } from "./dom";
import { type MetricChart, metricScene } from "./metric";
import { columnPicker } from "./picker";
import { Plot } from "./plot";
import { shownColumn, shownGroups, view } from "./state";

/** Shows a column in the large charts, and brings them into view. */
export function revealColumn(column: Column): void {
  shownColumn.set(column);
  document.getElementById("metric")?.scrollIntoView({ block: "nearest" });
}

/** Makes the large charts of any one column. */
export function metricSection(): HTMLElement {
  const section = el("section", { id: "metric" });
  if (report.columns.length === 0) {
    section.append(heading("Metrics"), hint("This report holds no metrics."));
    return section;
  }
  let log = false;
  const title = el("h3");
  const caption = hint();
  const plots = (["sequence", "groups"] as const).map(
    (layout) =>
      new Plot(() => {
        const column = shownColumn.get();
        return column ? metricScene({ column, layout, log, title: labelWithUnit(column) }) : "";
      }),
  );

  function update(): void {
    const column = shownColumn.get();
    if (!column) return;
    const source = [column.name, column.accession].filter((part) => part).join(" · ");
    title.replaceChildren(labelWithUnit(column), " ", el("span", { class: "hint" }, source));
    caption.textContent = `${orderNote()} ${omissions(column, log)}`;
    for (const plot of plots) plot.redraw();
  }

  const scale = toggle("Scale of the metric", ["linear", "log"], (choice) => {
    log = choice === "log";
    update();
  });
  shownColumn.watch(update);
  view.watch(update);
  const charts = el("div", {}, title, el("div", { class: "pair" }, ...plots.map((plot) => plot.node)));
  section.append(heading("Metrics", scale), el("div", { class: "detail" }, columnPicker(), charts), caption);
  return section;
}

/** Makes a small chart of each key column. */
export function keySection(): HTMLElement {
  let layout: MetricChart["layout"] = "sequence";
  const grid = el("div", { class: "grid" });
  const plots = keyColumns.map((column) => {
    const plot = new Plot(() => metricScene({ column, layout, title: column.unit || "value" }));
    const title = button("link", () => revealColumn(column), column.label);
    shownColumn.watch(() => setPressed(title, shownColumn.get() === column));
    grid.append(el("figure", {}, el("figcaption", {}, title), plot.node));
    return plot;
  });
  const layouts = toggle("Layout of the key metrics", ["in order", "by group"], (choice) => {
    layout = choice === "in order" ? "sequence" : "groups";
    grid.classList.toggle("tall", layout === "groups");
    for (const plot of plots) plot.redraw();
  });
  return el("section", { id: "key" }, heading("Key metrics", layouts), grid);
}

function orderNote(): string {
  if (sequence.unknown === 0) return "";
  if (sequence.known === 0) return "The injection order is unknown, so the runs stand in the order of their names.";
  const runs = countOf(sequence.unknown, "run");
  return `Past injection ${sequence.lastOrder}, the axis holds ${runs} of unknown order, in the order of names.`;
}

function omissions(column: Column, log: boolean): string {
  const values = shownGroups().flatMap((group) => group.runs.map(reader(column)));
  const missing = values.filter((value) => value === null).length;
  const tooLow = log ? values.filter((value) => value !== null && value <= 0).length : 0;
  const parts = [
    missing > 0 && `${countOf(missing, "run")} without this value`,
    tooLow > 0 && `${countOf(tooLow, "run")} at or below zero`,
  ].filter((part) => part);
  return parts.length > 0 ? `Not drawn: ${parts.join(", ")}.` : "";
}
