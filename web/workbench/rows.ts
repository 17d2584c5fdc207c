// The feature table as it is listed: nested, searched, filtered and sorted.

import { computed, signal } from "@preact/signals";
import { compareNames, formatValue, matches } from "../shared/format";
import { extent } from "../shared/stats";
import { nested } from "./preferences";
import { forOneStudy, patches, table, tableName } from "./state";
import type { Row, Value } from "./types";

/** A line of the table. */
export interface Line {
  row: Row;
  /** The rows that it stands for: its own, and those that are folded into it. */
  holds: Row[];
  /** Those of them whose traces add up to its own: a listed ion's isotopologues or transitions. */
  sums: Row[];
  nest: "alone" | "closed" | "open" | "child";
}

export interface Column {
  title: string;
  help: string;
  width: number;
  value(line: Line): Value | undefined;
  digits?: number;
  /** Says that it is shown only if some row has a value. */
  optional?: boolean;
}

const most = (key: "peaks" | "goodPeaks" | "areaTop" | "signalToNoise") => (line: Line) =>
  line.row.rt === null && !line.row.peaks ? null : extent(line.sums.flatMap((row) => row[key] ?? []))?.[1];

const rtError = ({ row }: Line) => (row.expectedRt && row.rt !== null ? row.rt - row.expectedRt : null);

export const mzColumn: Column = {
  title: "m/z",
  help: "Observed m/z",
  width: 72,
  value: ({ row }) => (row.rt === null && row.status && row.expectedMz ? null : row.mz),
  digits: 4,
};
export const rtColumn: Column = {
  title: "RT",
  help: "Aligned time, in minutes",
  width: 54,
  value: (l) => l.row.rt,
  digits: 2,
};

// biome-ignore format: a line for each column
const measures: Column[] = [
  mzColumn,
  { title: "Product", help: "The product's m/z", width: 64, value: (l) => l.row.product, digits: 2, optional: true },
  { title: "Exp. m/z", help: "Expected m/z", width: 72, value: (l) => l.row.expectedMz, digits: 4, optional: true },
  { title: "ppm", help: "Observed less expected m/z", width: 48, value: (l) => l.row.errorPpm, digits: 1, optional: true },
  rtColumn,
  { title: "ΔRT", help: "Observed less listed time, in minutes", width: 52, value: rtError, digits: 2, optional: true },
  { title: "Peaks", help: "Samples with a peak of their own", width: 52, value: most("peaks") },
  { title: "Good", help: "Peaks of a quality from 0.5, or drawn by hand", width: 50, value: most("goodPeaks") },
  { title: "Width", help: "At half height, in seconds", width: 52, value: (l) => l.row.width && 60 * l.row.width, digits: 1 },
  { title: "AreaTop", help: "The largest mean of three points at an apex", width: 70, value: most("areaTop") },
  { title: "S/N", help: "The tallest peak over its baseline, or over the noise level if that is higher", width: 58, value: most("signalToNoise"), digits: 0 },
  { title: "Quality", help: "From 0 to 1, as detection rated it", width: 60, value: (l) => (l.row.rt === null ? null : l.row.quality), digits: 2 },
  { title: "Rank", help: "El-MAVEN's; lower is better", width: 56, value: (l) => l.row.rank, digits: 4 },
];

export function cellText({ value, digits }: Column, line: Line): string {
  const x = value(line);
  if (x === null || x === undefined) return "";
  return digits === undefined || Math.abs(x) >= 1e6 ? formatValue(x) : x.toFixed(digits).replace(/^-(0\.?0*)$/, "$1");
}

const alone = (row: Row): Line => ({ row, holds: [row], sums: [row], nest: "alone" });

export const rows = computed(() => table.value?.rows ?? []);
export const rowsById = computed(() => new Map(rows.value.map((row) => [row.id, row])));

/** Whether any row has a compound, and whether there are two polarities. */
export const traits = computed(() => ({
  named: rows.value.some((row) => row.compound),
  mixed: rows.value.some((row) => row.polarity !== rows.value[0]?.polarity),
}));

export const shownMeasures = computed(() =>
  measures.filter(
    (column) => !column.optional || rows.value.some((row) => typeof column.value(alone(row)) === "number"),
  ),
);

export const filters = {
  "All features": () => true,
  "Review queue": () => true,
  Unmarked: (row) => !row.mark,
  Good: (row) => row.mark === "good",
  Bad: (row) => row.mark === "bad",
  Named: (row) => Boolean(row.compound),
  "With MS2": (row) => Boolean(row.ms2),
  Edited: (row) => Boolean(row.edited),
  Bookmarked: (row) => Boolean(row.bookmarked),
} satisfies Record<string, (row: Row) => boolean>;

export const filter = forOneStudy<keyof typeof filters>("All features");
export const search = forOneStudy("");
export const sorting = signal<{ by: Column | "id" | "name" | "mark"; direction: number }>({ by: "id", direction: 1 });
const opened = forOneStudy<ReadonlySet<number>>(new Set(), tableName);

function searchText(row: Row): string {
  return `${row.compound ?? ""} ${row.formula ?? ""} ${row.isotope ?? ""} ${row.adduct ?? ""} ${row.status ?? ""} ${row.note ?? ""}`;
}

/** A number finds an id, or an m/z that rounds to it or begins with it. */
function isFound(row: Row, query: string): boolean {
  if (!/^\d+(\.\d*)?$/.test(query)) return matches(query, searchText(row));
  const digits = Math.min(query.split(".")[1]?.length ?? 0, 8);
  const mz = row.mz ?? NaN;
  const near = Math.abs(mz - Number(query)) <= 0.5 * 10 ** -digits || (digits > 0 && mz.toFixed(8).startsWith(query));
  return near || String(row.id) === query || (row.compound ?? "").includes(query);
}

/** The compounds that the search was unsure of come first, then those that it missed, and then the poorest peaks. */
function doubt({ row }: Line): number {
  const further = (row.candidate ?? 0) > 1;
  const status = row.status === "ambiguous" && !further ? 4 : row.status === "absent" ? 2 : 0;
  return status + 1 - (row.quality ?? 1);
}

/** Each row's doubt when the queue was opened, by its place: one that is corrected keeps its turn. */
const doubts = computed(() => {
  void [filter.value, identity.value];
  return new Map<number, number>();
});
const identity = computed(() => `${table.value?.name} ${table.value?.epoch}`);

function turnOf(line: Line): number {
  if (!doubts.value.has(line.row.place)) doubts.value.set(line.row.place, doubt(line));
  return doubts.value.get(line.row.place) ?? 0;
}

function compare(a: Line, b: Line): number {
  const { by, direction } = sorting.value;
  if (filter.value === "Review queue") return turnOf(b) - turnOf(a) || a.row.place - b.row.place;
  if (by === "id") return direction * (a.row.place - b.row.place);
  const key = (line: Line) =>
    (by === "name" ? line.row.compound : by === "mark" ? line.row.mark || null : by.value(line)) ?? null;
  const [x, y] = [key(a), key(b)];
  if (x === null || y === null) return Number(x === null) - Number(y === null);
  return direction * (typeof x === "number" && typeof y === "number" ? x - y : compareNames(`${x}`, `${y}`));
}

/** Each cluster as one closed line. */
const clusters = computed<Line[]>(() => {
  if (!nested.value) return rows.value.map(alone);
  const members = new Map<number, Row[]>();
  for (const row of rows.value) {
    const list = members.get(row.cluster);
    if (!list) members.set(row.cluster, [row]);
    else if (row.id === row.cluster) list.unshift(row);
    else list.push(row);
  }
  return [...members.values()].flatMap((holds): Line[] => {
    const [row] = holds;
    if (!row || holds.length === 1) return holds.map(alone);
    const summed = (o: Row) => o.compound === row.compound && o.polarity === row.polarity && o.adduct === row.adduct;
    return [{ row, holds, sums: row.compound ? holds.filter(summed) : [row], nest: "closed" }];
  });
});

export const lines = computed<Line[]>(() => {
  const [query, passes] = [search.value.trim(), filters[filter.value] as (row: Row) => boolean];
  if (query || sorting.value.by === "mark" || ["Unmarked", "Good", "Bad"].includes(filter.value)) void patches.value;
  const wanted = (row: Row) => passes(row) && (!query || isFound(row, query));
  return clusters.value
    .filter((line) => line.holds.some(wanted))
    .sort(compare)
    .flatMap((line): Line[] => {
      // A cluster that is there only for one of its ions shows that.
      if (line.nest === "alone" || (!opened.value.has(line.row.cluster) && wanted(line.row))) return [line];
      const shown = opened.value.has(line.row.cluster)
        ? line.holds
        : line.holds.filter((row, i) => i === 0 || wanted(row));
      return shown.map((row, i) => ({ ...alone(row), nest: i === 0 ? "open" : "child" }));
    });
});

export function setOpened(cluster: number, open: boolean): void {
  const next = new Set(opened.value);
  if (open) next.add(cluster);
  else next.delete(cluster);
  opened.value = next;
}
