// What the reader has chosen, shared by all parts of the page.

import { type Column, keyColumns, type Run, report, runs } from "./data";
import { type Group, type Grouping, groupings, groupRuns } from "./groups";

class Signal<T> {
  private readonly watchers: (() => void)[] = [];

  constructor(private value: T) {}

  get(): T {
    return this.value;
  }

  set(value: T): void {
    this.value = value;
    for (const watcher of this.watchers) watcher();
  }

  /** Calls a function now and after each change. */
  watch(watcher: () => void): void {
    this.watchers.push(watcher);
    watcher();
  }
}

interface View {
  grouping: Grouping;
  groups: Group[];
  /** The one group that the plots show, if not all. */
  alone?: Group | undefined;
}

export function viewBy(grouping: Grouping): View {
  return { grouping, groups: groupRuns(grouping) };
}

const firstFlag = runs.flatMap((run) => run.flags).find((flag) => flag.column);

export const view = new Signal(viewBy(groupings[0] ?? "role"));
export const selection = new Signal<Run[]>([]);
export const shownColumn = new Signal<Column | undefined>(
  report.columns.find((column) => column.name === firstFlag?.column) ?? keyColumns[0] ?? report.columns[0],
);

export function shownGroups(): Group[] {
  const { groups, alone } = view.get();
  return alone ? [alone] : groups;
}

/** Selects a run, or with a modifier key adds it to the selection or takes it out. */
export function select(run: Run, event: MouseEvent): void {
  const { alone } = view.get();
  if (alone && !alone.runs.includes(run)) view.set({ ...view.get(), alone: undefined });
  const current = selection.get();
  if (!(event.ctrlKey || event.metaKey || event.shiftKey)) selection.set([run]);
  else selection.set(current.includes(run) ? current.filter((other) => other !== run) : [...current, run]);
}
