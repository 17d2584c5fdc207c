// What is looked at, over which times, and the way back to what was before.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import type { Range } from "../shared/stats";
import { filter, type Line, lines, rows, rowsById, search, setOpened } from "./rows";
import { arrival, forOneStudy, stale, study, table, tableName, view } from "./state";
import type { Look, ScanRequest, Subject } from "./types";

interface Place {
  subject: Subject;
  /** Nothing leaves the times to the auto-zoom. */
  times?: Range;
}

const longestHistory = 500;
const first = Number(arrival.get("id"));
const history = signal<{ places: Place[]; at: number }>({ places: [{ subject: first ? { id: first } : {} }], at: 0 });

export const place = computed<Place>(() => history.value.places[history.value.at] ?? { subject: {} });
export const subject = computed(() => place.value.subject);
export const canGo = computed(() => [history.value.at > 0, history.value.at < history.value.places.length - 1]);

/** That of what is typed, and of the total ion current. 0 is the first that the runs have. */
export const polarity = forOneStudy(0);
export const rawTime = forOneStudy(false);

export const sidePanels = ["Amounts", "Spectrum", "MS2", "Tune"] as const;
export const sidePanel = signal<(typeof sidePanels)[number]>("Amounts");

/** The scan that was clicked on. */
export const clickedScan = signal<Omit<ScanRequest, "table"> | undefined>(undefined);

/** The ids of the selected lines. The first is where a range starts. */
export const selection = signal<number[]>([]);

export const currentIndex = computed(() => lines.value.findIndex((line) => line.row.id === subject.value.id));
export const currentLine = computed(() => lines.value[currentIndex.value]);

/** It is undefined while the subject is not, or not yet, one of the table's. */
export const look = computed<Look | undefined>(() => {
  const [name, { id }] = [table.value?.name, subject.value];
  if (name !== tableName.value || (id && !rowsById.value.has(id))) return undefined;
  if (!id) return { table: name, ...subject.value, polarity: polarity.value };
  return currentLine.value ? lookAt(currentLine.value) : { table: name, id, sum: true };
});

export function lookAt({ row, sums, nest }: Line): Look {
  return { table: tableName.value, id: row.id, sum: sums.length > 1 || (nest === "alone" && row.rt === null) };
}

/** That of the next line, to which most steps lead. */
export const nextLook = computed(() => {
  const next = look.value?.id ? lines.value[currentIndex.value + 1] : undefined;
  return next && lookAt(next);
});

function visit(next: Place): void {
  const places = [...history.value.places.slice(0, history.value.at + 1), next].slice(-longestHistory);
  history.value = { places, at: places.length - 1 };
}

export function showSubject(next: Subject, times?: Range): void {
  batch(() => {
    visit({ subject: next, times });
    selection.value = next.id ? [next.id] : [];
    clickedScan.value = undefined;
  });
}

export function zoom(times: Range | undefined): void {
  visit({ subject: subject.value, times });
}

export function go(step: number): void {
  const { places, at } = history.value;
  const id = places[at + step]?.subject.id;
  if (!places[at + step]) return;
  batch(() => {
    history.value = { places, at: at + step };
    selection.value = id ? [id] : [];
    if (id) reveal(id);
  });
}

/** Opens the cluster, and lifts the filters, that hide a row. */
function reveal(id: number): void {
  const listed = () => lines.value.some((line) => line.row.id === id);
  const row = rowsById.value.get(id);
  if (!row || listed()) return;
  if (row.cluster !== id) setOpened(row.cluster, true);
  if (!listed()) [filter.value, search.value] = ["All features", ""];
}

export function showFeature(id: number): void {
  batch(() => {
    reveal(id);
    showSubject({ id });
    view.value = "Peaks";
  });
}

// A new table, or one whose row has gone, starts at the row that has taken its place or else at the first.
let shown = "";
let lastPlace: number | undefined;
effect(() => {
  const [now, all, folder] = [table.value, rows.value, study.value?.folder];
  if (!now || stale.value || now.name !== tableName.value) return;
  const { id } = subject.value;
  untracked(() => {
    const key = `${folder} ${now.name}`;
    const moved = shown !== key && (shown !== "" || !id) && !expected(now.name);
    shown = key;
    if (moved || (id && !rowsById.value.has(id))) {
      const heir = moved ? undefined : all.find((row) => row.place === lastPlace && row.id === row.cluster);
      const next = heir?.id ?? lines.value[0]?.row.id;
      history.value = { places: [{ subject: next ? { id: next } : {} }], at: 0 };
      selection.value = next ? [next] : [];
      clickedScan.value = undefined;
    } else if (id) {
      if (!selection.value.includes(id)) selection.value = [id];
      lastPlace = rowsById.value.get(rowsById.value.get(id)?.cluster ?? 0)?.place;
    }
  });
});

let heading = "";

/** Goes to a row that a change has just made, perhaps in another table. */
export function showMade(name: string, id: number): void {
  heading = name;
  batch(() => {
    if (name !== tableName.value) stale.value = true;
    tableName.value = name;
    if (id !== subject.value.id || name !== table.value?.name) showSubject({ id });
  });
}

function expected(name: string): boolean {
  const was = heading === name;
  heading = "";
  return was;
}

effect(() => {
  const address = new URLSearchParams({ view: view.value, table: tableName.value, id: String(subject.value.id ?? "") });
  // Browsers limit how often the address may change.
  const timer = setTimeout(() => window.history.replaceState(null, "", `#${address}`), 150);
  return () => clearTimeout(timer);
});
