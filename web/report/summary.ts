import { countOf, formatCount } from "../shared/format";
import { type Flag, isFlagged, type Run, report, runs, status } from "./data";
import { button, el, heading, hint, setPressed } from "./dom";
import { revealColumn } from "./metrics";
import { select, selection } from "./state";
import { describeRun } from "./tooltip";

export const flaggedRuns = runs.filter(isFlagged);

export function header(): HTMLElement {
  const unjudged = runs.filter((run) => status(run) === "not judged").length;
  const verdict = el(
    "h1",
    { id: "verdict" },
    `${countOf(runs.length, "run")}, `,
    el("span", { class: flaggedRuns.length > 0 ? "flagged" : "" }, `${formatCount(flaggedRuns.length)} flagged`),
    `, ${formatCount(unjudged)} not judged`,
  );
  return el(
    "header",
    {},
    hint(`Quality control · elute ${report.version}`),
    verdict,
    el("ul", { id: "notes" }, ...report.notes.map((note) => el("li", {}, note))),
    report.analysis ? hint(el("a", { href: "#analysis" }, "The analysis: its counts, settings and methods")) : "",
    hint(
      el("code", {}, "elute run --skip-flagged"),
      " leaves the flagged runs out, and ",
      el("code", {}, "--exclude NAME,NAME"),
      " the runs that you choose.",
    ),
  );
}

export function flaggedSection(): HTMLElement {
  const items = flaggedRuns.map((run) => {
    const name = button("link name", (event) => select(run, event), run.name);
    const title = el("div", {}, name, " ", el("span", { class: "hint" }, describeRun(run)));
    return { run, name, node: el("li", {}, title, ...run.flags.map((flag) => reason(run, flag))) };
  });
  const list = el("ol", {}, ...items.map((item) => item.node));

  selection.watch(() => {
    for (const { run, name, node } of items) {
      const selected = selection.get().includes(run);
      node.classList.toggle("selected", selected);
      setPressed(name, selected);
    }
    // Only the list scrolls: scrollIntoView would move the page from under the pointer.
    const latest = items.find((item) => item.run === selection.get().at(-1))?.node;
    if (!latest) return;
    const top = latest.offsetTop - list.scrollTop;
    if (top + latest.offsetHeight < 0 || top > list.clientHeight) list.scrollTop = latest.offsetTop;
  });

  const filter = kindFilter((kind) => {
    for (const { run, node } of items) node.hidden = kind !== undefined && !hasKind(run, kind);
  });
  return el("aside", { id: "flagged" }, heading("Flagged runs", filter), list);
}

function reason(run: Run, flag: Flag): HTMLElement {
  const column = report.columns.find((other) => other.name === flag.column);
  const onClick = (event: MouseEvent) => {
    select(run, event);
    if (column) revealColumn(column);
  };
  const node = button("link reason", onClick, flag.reason);
  if (column) node.title = `Show ${column.label}`;
  return node;
}

function hasKind(run: Run, kind: string): boolean {
  return run.flags.some((flag) => flag.kind === kind);
}

/** Makes a menu of the kinds of flag, the commonest first. */
function kindFilter(onChange: (kind: string | undefined) => void): HTMLElement {
  const kinds = [...new Set(flaggedRuns.flatMap((run) => run.flags.map((flag) => flag.kind)))]
    .map((kind) => ({ kind, count: flaggedRuns.filter((run) => hasKind(run, kind)).length }))
    .sort((a, b) => b.count - a.count);
  const menu = el(
    "select",
    { "aria-label": "Kind of flag" },
    el("option", {}, "all kinds"),
    ...kinds.map(({ kind, count }) => el("option", {}, `${kind} (${formatCount(count)})`)),
  );
  menu.hidden = kinds.length < 2;
  menu.addEventListener("change", () => onChange(kinds[menu.selectedIndex - 1]?.kind));
  return menu;
}
