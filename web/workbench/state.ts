// What the workbench has open, and how it keeps up with the study.

import { batch, computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import { type Answer, call, Gone, type Name, type Request } from "./api";
import type { Job, JobKind, Row, Study, Table } from "./types";

export const views = ["Setup", "Peaks", "Gallery", "Alignment", "QC", "Statistics", "Pathways", "Export"] as const;
export type View = (typeof views)[number];

/** The table of no rows that reading or aligning leaves. */
export const trial = "trial";

/** Where the address says that the page was, so that a reload comes back there. */
export const arrival = new URLSearchParams(location.hash.slice(1));

export const version = signal("");
/** It is undefined until the server has answered, and null without a study. */
export const study = signal<Study | null | undefined>(undefined);
export const job = signal<Job | null>(null);
export const gone = signal(false);
export const view = signal<View>(views.find((name) => name === arrival.get("view")) ?? "Peaks");
export const tableName = signal(arrival.get("table") ?? "");
export const table = signal<Table | undefined>(undefined);

/** Rises when what was read of the study may be out of date. */
export const revision = signal(0);

const folder = computed(() => study.value?.folder);

/** Returns a signal that goes back to its first value with another study, or with whatever else is given. */
export function forOneStudy<T>(first: T, also?: ReadonlySignal<unknown>): Signal<T> {
  const value = signal(first);
  effect(() => {
    void [folder.value, also?.value];
    value.value = first;
  });
  return value;
}

export interface Toast {
  text: string;
  kind: "note" | "warning" | "fault";
}

export const toasts = forOneStudy<Toast[]>([]);

export function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((other) => other !== toast);
}

export function tell(text: string, kind: Toast["kind"] = "note"): void {
  const toast = { text, kind };
  const most = 4;
  toasts.value = [...toasts.value.filter((other) => other.text !== text && other.kind !== "note"), toast].slice(-most);
  // Long enough to read it, twice if it is no mere note.
  setTimeout(() => dismiss(toast), kind === "note" ? 3000 : 8000 + 100 * text.length);
}

export function messageOf(error: unknown): string {
  if (error instanceof Gone) gone.value = true;
  const text = error instanceof Error ? error.message : String(error);
  // The study's own path says nothing to one who has it open.
  const own = `${folder.peek()}/study.elute: `;
  if (text.replaceAll("\\", "/").indexOf(own.replaceAll("\\", "/")) !== 0) return text;
  return text.slice(own.length).replace(/^its? /, (word) => (word === "it " ? "The study " : "The study's "));
}

export function complain(error: unknown): void {
  const text = messageOf(error);
  if (!gone.value) tell(text, "fault");
}

let asked = 0;
let others: number | undefined;

/** Asks the server how things stand. */
export async function refresh(): Promise<void> {
  const turn = ++asked;
  const state = await call("state", {});
  if (turn !== asked) return;
  const [before, ran] = [study.value, job.value?.running];
  batch(() => {
    gone.value = false;
    version.value = state.version;
    if (ran || state.job?.running) job.value = state.job;
    if (state.job?.running) return;
    if (JSON.stringify(state.study) !== JSON.stringify(before)) study.value = state.study;
    if (before && (before.epoch !== state.study?.epoch || others !== state.others)) revision.value++;
    others = state.others;
    if (ran && state.job) ended(state.job);
    const names = state.study?.tables.map((t) => t.name) ?? [];
    if (!names.includes(tableName.value)) tableName.value = names.includes("features") ? "features" : (names[0] ?? "");
    if (state.study && names.length === 0) view.value = "Setup";
  });
}

function ended({ kind, fault, cancelled, messages }: Job): void {
  if (fault) return;
  if (cancelled) tell("Cancelled. The study is as it was.");
  if (cancelled || (kind === "read" && !messages.some((m) => m.warning))) job.value = null;
  if (cancelled) return;
  tableName.value = kind === "detect" ? "features" : trial;
  if (kind !== "read") view.value = kind === "detect" ? "Peaks" : "Alignment";
}

/** Follows a job closely, and otherwise only looks whether another program has changed the study. */
export function keepUp(): void {
  let last = 0;
  let waiting = false;
  const look = () => {
    if (waiting || (!job.value?.running && (document.hidden || Date.now() - last < 4000) && last > 0)) return;
    [waiting, last] = [true, Date.now()];
    refresh()
      .catch(messageOf)
      .finally(() => {
        waiting = false;
      });
  };
  look();
  setInterval(look, 200);
}

let queue: Promise<unknown> = Promise.resolve();

/** How many changes are still on their way to the disk. */
export const unsaved = signal(0);

/**
 * Makes a change after those before it, and has the page read the study again unless it has been patched already.
 * It gives undefined if the change failed, which the user has then been told.
 */
export function change<N extends Name>(name: N, request: Request<N>, patched = false): Promise<Answer<N> | undefined> {
  // Ids mean what they did when the table was read.
  const epoch = ("table" in request ? table.value : study.value)?.epoch;
  unsaved.value++;
  const done = queue.then(async () => {
    const answer = await call(name, request, undefined, epoch).catch(complain);
    if (!patched || !answer) revision.value++;
    if (answer && typeof answer === "object" && "warnings" in answer && Array.isArray(answer.warnings)) {
      if (answer.warnings.length > 0) tell(answer.warnings.join("\n"), "warning");
    }
    if (unsaved.value === 1) await refresh().catch(messageOf);
    unsaved.value--;
    return answer ?? undefined;
  });
  queue = done;
  return done;
}

export async function startJob(kind: JobKind): Promise<void> {
  await queue;
  try {
    await call("job/start", { kind });
    asked++;
    const quiet = { messages: [], summary: [], fault: "", cancelled: false };
    job.value = { kind, running: true, stage: "Starting", done: 0, total: 0, ...quiet };
  } catch (error) {
    complain(error);
  }
}

export const busy = computed(() => job.value?.running ?? false);
const holdsTable = computed(() => study.value?.tables.some((t) => t.name === tableName.value) ?? false);

/** Is true from a change until the table has been read again. */
export const stale = signal(false);
export const awaitsTable = computed(() => stale.value && holdsTable.value);

/**
 * Rises when marks or notes have changed. They change in place, as a new table would have all that
 * depends on it worked out again; so whatever shows them must read this.
 */
export const patches = signal(0);

/** Changes rows at once, while the same change is on its way. */
export function patch(rows: Row[], what: Pick<Row, "mark" | "note">): void {
  for (const row of rows) Object.assign(row, what);
  patches.value++;
}

async function readTable(name: string, signal: AbortSignal): Promise<void> {
  for (;;) {
    await queue;
    // An undone table is gone before the page has heard so.
    if (signal.aborted || !holdsTable.peek()) return;
    const before = patches.peek();
    const answer = await call("table", { table: name }, signal);
    // It would lack the marks that were made meanwhile.
    if (before !== patches.peek()) continue;
    return batch(() => {
      table.value = answer;
      stale.value = false;
    });
  }
}

effect(() => {
  const [name] = [tableName.value, revision.value];
  if (busy.value) return undefined;
  if (!holdsTable.value) table.value = undefined;
  const request = new AbortController();
  stale.value = true;
  readTable(name, request.signal).catch((error) => request.signal.aborted || complain(error));
  return () => request.abort();
});
