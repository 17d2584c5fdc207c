// The samples of the table that is shown: their colours, and which of them the user has chosen.

import { computed } from "@preact/signals";
import { compareNames } from "../shared/format";
import { colourBy } from "./preferences";
import { change, forOneStudy, table } from "./state";
import type { Description, Sample } from "./types";

// Those of Okabe and Ito, which the colour-blind tell apart, and then some of Tol's. All show on both themes.
const palette = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#8866cc",
  "#999933",
  "#aa4466",
  "#44aa99",
];
export const grey = "#8c8c8c";

export function nthColour(n: number): string {
  return palette[n % palette.length] ?? grey;
}

/** Returns what a sample is plotted with: its set, or its role if it has none or is a blank. */
export function classOf(sample: Sample): string {
  return (sample.role !== "blank" && sample.set) || sample.role;
}

export function classesOf(samples: Sample[]): string[] {
  const last = (name: string) => Number(samples.every((s) => classOf(s) !== name || s.role !== "sample"));
  const ranks = new Map([...new Set(samples.map(classOf))].map((name) => [name, last(name)]));
  return [...ranks.keys()].sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0) || compareNames(a, b));
}

export function coloursOf(samples: Sample[], by: "set" | "sample"): string[] {
  const classes = classesOf(samples.filter((s) => s.role !== "blank"));
  const bySet = by === "set" && samples.some((s) => s.set);
  return samples.map(
    (s, i) => s.colour || (s.role === "blank" ? grey : nthColour(bySet ? classes.indexOf(classOf(s)) : i)),
  );
}

const columnsText = computed(() => JSON.stringify(table.value?.columns ?? []));

/** Stays the same object while only the rows change, so that a mark draws no plot again. */
export const columns = computed<Sample[]>(() => JSON.parse(columnsText.value));
export const colours = computed(() => coloursOf(columns.value, colourBy.value));

/** The columns that plots show, set by set. */
export const shownColumns = computed(() => {
  const classes = classesOf(columns.value);
  const places = columns.value.flatMap((sample, i) =>
    sample.hidden ? [] : [{ i, rank: classes.indexOf(classOf(sample)) }],
  );
  return places.sort((a, b) => a.rank - b.rank).map(({ i }) => i);
});

/** Returns names without the words that they all begin or end with if they are long. */
export function withoutShared(names: string[]): string[] {
  const longest = 12;
  let words = names.map((name) => name.split(/(?<=[_\-. ])/));
  const isLong = () => names.length > 1 && words.some((w) => w.join("").length > longest);
  const share = (at: number) => words.every((w) => w.length > 1 && w.at(at) === words[0]?.at(at));
  while (isLong() && share(-1)) words = words.map((w) => w.slice(0, -1));
  while (isLong() && share(0)) words = words.map((w) => w.slice(1));
  return words.map((w) => w.join("").replace(/(?<=.)[_\-. ]$/, ""));
}

export const shortNames = computed(() => withoutShared(columns.value.map((sample) => sample.name)));

export type Key = [name: string, colour: string];

/** A key to the colours, where they stand for few enough things. */
export const colourKey = computed<Key[]>(() => {
  const bySet = colourBy.value === "set" && columns.value.some((s) => s.set);
  const key = new Map<string, string>();
  for (const i of shownColumns.value) {
    const sample = columns.value[i];
    if (sample)
      key.set(bySet && !sample.colour ? classOf(sample) : (shortNames.value[i] ?? ""), colours.value[i] ?? grey);
  }
  return key.size <= palette.length + 1 ? [...key] : [];
});

/** The names of the samples that stand out in plots, and that edits of bounds are for. None is all. */
export const chosenSamples = forOneStudy<string[]>([]);

export const chosenColumns = computed(() =>
  columns.value.flatMap((sample, i) => (chosenSamples.value.includes(sample.name) ? [i] : [])),
);

/** Returns a selection after a click on one of some items, with the keys that add one or a range. */
export function picked<T>(selection: T[], all: T[], item: T, event: MouseEvent | KeyboardEvent): T[] {
  const anchor = all.indexOf(selection[0] ?? item);
  if (event.shiftKey && anchor >= 0) {
    const end = all.indexOf(item);
    return anchor <= end ? all.slice(anchor, end + 1) : all.slice(end, anchor + 1).reverse();
  }
  if (!event.ctrlKey && !event.metaKey) return [item];
  return selection.includes(item) ? selection.filter((other) => other !== item) : [...selection, item];
}

export function chooseSample(name: string, all: string[], event: MouseEvent): void {
  const before = chosenSamples.value;
  chosenSamples.value = before.length === 1 && before[0] === name ? [] : picked(before, all, name, event);
}

export function describe(names: string[], description: Description): void {
  void change("samples/describe", { names, ...description });
}
