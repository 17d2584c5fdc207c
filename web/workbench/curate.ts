// What the keys and buttons do to the selected features.

import { batch, computed } from "@preact/signals";
import { countOf } from "../shared/format";
import { call } from "./api";
import { ask } from "./parts/dialog";
import { autoZoom } from "./preferences";
import { lines, rowsById, setOpened } from "./rows";
import { chosenColumns, picked } from "./samples";
import { change, complain, gone, patch, study, table, tableName, tell, unsaved } from "./state";
import { currentIndex, currentLine, look, place, selection, showMade, showSubject } from "./subject";
import type { Candidate, Look, Mark, Row } from "./types";

const selectedLines = computed(() => {
  // While another table is on its way, the ids on the screen are not its own.
  const ids = new Set(table.value?.name === tableName.value && !gone.value ? selection.value : []);
  return lines.value.filter((line) => ids.has(line.row.id));
});

/** With those that are folded into them. */
const selectedIds = () => selectedLines.value.flatMap((line) => line.holds.map((row) => row.id));

/** Goes to a line, or with the keys that are held makes it part of the selection. */
export function goToLine(index: number, event?: MouseEvent | KeyboardEvent): void {
  const id = lines.value[Math.max(0, Math.min(lines.value.length - 1, index))]?.row.id;
  if (id === undefined) return;
  const all = () => lines.value.map((line) => line.row.id);
  const next = event ? picked(selection.value, all(), id, event) : [id];
  batch(() => {
    const shown = next.includes(id) ? id : next.at(-1);
    if (shown && shown !== place.value.subject.id)
      showSubject({ id: shown }, autoZoom.value ? undefined : place.value.times);
    if (shown) selection.value = next;
  });
}

export function step(by: number, event?: KeyboardEvent): void {
  goToLine(currentIndex.value + by, event?.shiftKey ? event : undefined);
}

export function selectAll(): void {
  if (currentIndex.value < 0) goToLine(0);
  selection.value = lines.value.map((line) => line.row.id);
}

export function fold(open: boolean): void {
  const line = currentLine.value;
  if (!line || line.nest === "alone") return;
  batch(() => {
    setOpened(line.row.cluster, open);
    if (!open && line.nest === "child")
      goToLine(lines.value.findIndex((other) => other.row.cluster === line.row.cluster));
  });
}

/** Goes to the line after the selected ones, or if there is none and they are to vanish, to the one before. */
function advance(vanishing: boolean): void {
  const all = lines.value;
  const [first, last] = [selectedLines.value[0], selectedLines.value.at(-1)];
  if (!first || !last) return;
  if (all.indexOf(last) + 1 < all.length) goToLine(all.indexOf(last) + 1);
  else if (vanishing) goToLine(all.indexOf(first) - 1);
  else tell("That was the last feature.");
}

/** Shows a mark or note at once, and takes it off again if it could not be saved. */
async function annotate(ids: number[], what: Pick<Row, "mark" | "note">): Promise<void> {
  const rows = ids.flatMap((id) => rowsById.value.get(id) ?? []);
  const before = rows.map(({ mark, note }) => ({ mark, note }));
  patch(rows, what);
  if (await change("features/mark", { table: tableName.value, ids, ...what }, true)) return;
  batch(() => {
    for (const [k, row] of rows.entries()) patch([row], before[k] ?? {});
  });
}

export function mark(mark: Mark): void {
  const ids = selectedIds();
  if (ids.length === 0) return;
  batch(() => {
    if (mark) advance(false);
    void annotate(ids, { mark });
  });
}

export async function note(): Promise<void> {
  const ids = selectedLines.value.map((line) => line.row.id);
  const note = ids.length > 0 ? await ask("Note", currentLine.value?.row.note ?? "", "Save") : undefined;
  if (note !== undefined) await annotate(ids, { note });
}

export async function remove(): Promise<void> {
  const ids = selectedIds();
  if (ids.length === 0) return;
  const before = place.value.subject;
  advance(true);
  if (!(await change("features/delete", { table: tableName.value, ids }))) showSubject(before);
  else {
    tell(`Deleted ${countOf(ids.length, "row")}. Ctrl+Z takes that back.`);
  }
}

export function bookmark(): void {
  const ids = selectedIds();
  if (ids.length > 0) void change("features/bookmark", { table: tableName.value, ids });
}

/** Copies rows into a table that the user names, and opens that. */
export async function copyToTable(ids = selectedIds()): Promise<boolean> {
  const from = tableName.value;
  const taken = study.value?.tables.map((t) => t.name) ?? [];
  let n = 1;
  while (taken.includes(`selection ${n}`)) n++;
  const to =
    ids.length > 0 ? await ask(`Copy ${countOf(ids.length, "row")} to the table`, `selection ${n}`, "Copy") : undefined;
  if (to === undefined || !(await change("features/copy", { table: from, ids, to: to.trim() }))) return false;
  tableName.value = to.trim();
  return true;
}

export function copyToClipboard(): void {
  const ids = selectedIds();
  if (ids.length === 0) return;
  // Safari lets a page write only at once, and so takes a promise of the text.
  const text = call("clipboard", { table: tableName.value, ids }).then(
    (rows) => new Blob([rows], { type: "text/plain" }),
  );
  Promise.all([text, navigator.clipboard.write([new ClipboardItem({ "text/plain": text })])]).then(
    () => tell(`Copied ${countOf(ids.length, "row")}, with each sample's value.`),
    complain,
  );
}

const scope = () => (chosenColumns.value.length > 0 ? chosenColumns.value : null);

/** Sets one bound or both of what was looked at when its traces were drawn, or makes a new peak there. */
export async function setBounds(seen: Look, bounds: { from?: number; to?: number; new?: boolean }): Promise<void> {
  const made = await change("peak/bounds", { ...seen, ...bounds, columns: scope() });
  if (made && (made.id !== seen.id || made.table !== seen.table)) showMade(made.table, made.id);
}

export function resetBounds(): void {
  if (look.value?.id) void change("peak/reset", { ...look.value, columns: scope() });
}

export async function choosePeak(seen: Look, { mz, rt }: Candidate, replace: boolean): Promise<void> {
  const made = await change("peak/choose", { ...seen, mz, rt, replace });
  if (made) showMade(made.table, made.id);
}

export async function reverse(way: "undo" | "redo"): Promise<void> {
  if (unsaved.value === 0 && !study.value?.[way]) return tell(`There is nothing to ${way}.`);
  const done = await change(way, {});
  const what = way === "undo" ? study.value?.redo : study.value?.undo;
  if (done && what) tell(`${way === "undo" ? "Undone" : "Redone"}: ${what}.`);
}
