import { compareNames, formatCount, formatValue, labelWithUnit, matches } from "../shared/format";
import { keyColumns, type Run, reader, runs, sequence, status } from "./data";
import { button, el, heading, searchBox, setPressed } from "./dom";
import { groupings } from "./groups";
import { select, selection } from "./state";

const pageSize = 25;

interface Field {
  title: string;
  /** What the field sorts by. Null comes last in both directions. */
  key(run: Run): string | number | null;
  cell(run: Run): HTMLElement;
  numeric?: boolean;
}

function textField(title: string, key: (run: Run) => string): Field {
  return { title, key, cell: (run) => el("td", { title: key(run) }, key(run)) };
}

const nameField: Field = {
  title: "Run",
  key: (run) => run.name,
  // The button is for the keyboard: its click rises to the row.
  cell: (run) => el("td", {}, el("button", { type: "button", class: "link run" }, run.name)),
};

const statusField: Field = {
  title: "Status",
  key: (run) => ["flagged", "not judged", "passed"].indexOf(status(run)),
  cell(run) {
    const kinds = [...new Set(run.flags.map((flag) => flag.kind))].join(", ");
    const title = run.flags.map((flag) => flag.reason).join("\n");
    return el("td", { class: kinds ? "flagged" : "hint", title }, kinds || status(run));
  },
};

const orderField: Field = {
  title: "Order",
  numeric: true,
  key: (run) => (run.order > 0 ? run.order : null),
  cell: (run) => el("td", { class: "number" }, run.order > 0 ? String(run.order) : "–"),
};

const fields: Field[] = [
  nameField,
  statusField,
  ...(groupings.includes("set") ? [textField("Set", (run) => run.set)] : []),
  textField("Role", (run) => run.role),
  ...(sequence.known > 0 ? [orderField] : []),
  ...keyColumns.map((column): Field => {
    const key = reader(column);
    const cell = (run: Run) => {
      const blamed = run.flags.some((flag) => flag.column === column.name);
      return el("td", { class: blamed ? "number blamed" : "number" }, formatValue(key(run)));
    };
    return { title: labelWithUnit(column), numeric: true, key, cell };
  }),
];

function searchText(run: Run): string {
  return [run.name, run.set, run.role, status(run), ...run.flags.map((f) => `${f.kind} ${f.reason}`)].join(" ");
}

function compareBy(field: Field, direction: number): (a: Run, b: Run) => number {
  return (a, b) => {
    const [x, y] = [field.key(a), field.key(b)];
    if (x === null || y === null) return Number(x === null) - Number(y === null);
    return direction * (typeof x === "number" && typeof y === "number" ? x - y : compareNames(`${x}`, `${y}`));
  };
}

export function tableSection(): HTMLElement {
  let sortedBy = statusField;
  let direction = 1;
  let page = 0;
  let listed: Run[] = [];
  let rows: [Run, HTMLElement][] = [];

  const search = searchBox("Search runs, sets and reasons", list);
  const position = el("span", { class: "hint", role: "status" });
  const previous = button("", () => turnTo(page - 1), "Previous");
  const next = button("", () => turnTo(page + 1), "Next");
  const body = el("tbody");
  const headers = fields.map((field) => {
    const sorter = button("link sorter", () => sortBy(field), field.title);
    return el("th", { scope: "col", class: field.numeric ? "number" : "" }, sorter);
  });

  function sortBy(field: Field): void {
    direction = field === sortedBy ? -direction : 1;
    sortedBy = field;
    list();
  }

  function list(): void {
    listed = runs.filter((run) => matches(search.value, searchText(run))).sort(compareBy(sortedBy, direction));
    headers.forEach((header, i) => {
      if (fields[i] === sortedBy) header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      else header.removeAttribute("aria-sort");
    });
    turnTo(0);
  }

  function turnTo(target: number): void {
    page = target;
    const start = page * pageSize;
    rows = listed.slice(start, start + pageSize).map((run) => {
      const row = el("tr", {}, ...fields.map((field) => field.cell(run)));
      row.addEventListener("click", (event) => select(run, event));
      return [run, row];
    });
    body.replaceChildren(...rows.map(([, row]) => row));
    const range = `${formatCount(start + 1)}–${formatCount(start + rows.length)} of ${formatCount(listed.length)}`;
    position.textContent = rows.length > 0 ? range : "No run matches.";
    previous.disabled = page === 0;
    next.disabled = start + pageSize >= listed.length;
    markSelected();
  }

  function markSelected(): void {
    for (const [run, row] of rows) {
      const selected = selection.get().includes(run);
      row.classList.toggle("selected", selected);
      for (const name of row.querySelectorAll("button")) setPressed(name, selected);
    }
  }

  list();
  let known: Run[] = [];
  selection.watch(() => {
    const added = selection.get().find((run) => !known.includes(run));
    known = selection.get();
    const target = added ? Math.floor(listed.indexOf(added) / pageSize) : -1;
    if (target >= 0 && target !== page) turnTo(target);
    else markSelected();
  });

  const paging = runs.length > pageSize ? [previous, next] : [];
  const table = el("table", {}, el("thead", {}, el("tr", {}, ...headers)), body);
  return el(
    "section",
    { id: "runs" },
    heading("Runs", position, ...paging, search),
    el("div", { class: "scroll" }, table),
  );
}
