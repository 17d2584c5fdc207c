// The report as internal/report/qc.go writes it.

import { compareNames } from "../shared/format";

export interface Flag {
  kind: string;
  reason: string;
  column: string;
}

export interface Column {
  name: string;
  label: string;
  unit: string;
  accession: string;
  key: boolean;
}

export interface Component {
  share: number | null;
  drivers: string[];
}

/** Numbers with null for those that are missing. */
export type Series = (number | null)[];

export interface Run {
  name: string;
  set: string;
  role: string;
  order: number;
  judged: boolean;
  flags: Flag[];
  values: Series;
  tic: Series;
  span: Series;
  scores: Series;
  featureScores: Series;
  shifts: Series;
}

export interface Analysis {
  methods: string;
  lists: { title: string; items: [string, string][] }[];
  components: Component[];
}

interface Report {
  version: string;
  notes: string[];
  columns: Column[];
  components: Component[];
  analysis?: Analysis;
  runs: Run[];
}

export const report: Report = JSON.parse(document.getElementById("data")?.textContent ?? "");

const ordered = report.runs.filter((run) => run.order > 0).sort((a, b) => a.order - b.order);
const unordered = report.runs.filter((run) => run.order <= 0).sort((a, b) => compareNames(a.name, b.name));

/** The runs as they were injected, and then those without an order, by name. */
export const runs = [...ordered, ...unordered];

const lastOrder = ordered.at(-1)?.order ?? 0;
const places = new Map(unordered.map((run, i) => [run, lastOrder + 1 + i]));

/** Returns where a run stands on the axis of the sequence. */
export function place(run: Run): number {
  return places.get(run) ?? run.order;
}

export const sequence = { known: ordered.length, unknown: unordered.length, lastOrder };

export function isFlagged(run: Run): boolean {
  return run.flags.length > 0;
}

/** A flag stands even where there were too few runs to compare, so each run has one status. */
export function status(run: Run): "flagged" | "not judged" | "passed" {
  if (isFlagged(run)) return "flagged";
  return run.judged ? "passed" : "not judged";
}

/** Returns a function that reads a column's value from a run. */
export function reader(column: Column): (run: Run) => number | null {
  const index = report.columns.indexOf(column);
  return (run) => run.values[index] ?? null;
}

export const keyColumns = report.columns.filter((column) => column.key);
