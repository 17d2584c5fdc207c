// The plots of one feature's amounts: by sample, by set, and by isotopologue.

import { drawAxes, type Frame } from "../../shared/axes";
import { formatValue } from "../../shared/format";
import { bands, linear } from "../../shared/scale";
import { quantile } from "../../shared/stats";
import { classesOf, classOf, grey, type Key } from "../samples";
import type { Labelling, Sample, Value } from "../types";
import { type Dot, drawDots, drawKey } from "./marks";
import type { Hit, Painter } from "./painter";

/** A sample as these plots have it. */
export interface Shown {
  column: number;
  sample: Sample;
  label: string;
  colour: string;
  /** Says that other samples have been chosen. */
  faint: boolean;
  choose(event: MouseEvent): void;
}

const namesOf = (shown: Shown[]) => shown.map(({ label }) => label);
const topOf = (values: Value[]) => 1.06 * (values.reduce<number>((top, v) => Math.max(top, v ?? 0), 0) || 1);

/** Thin bars overlap a little, or their edges would show as stripes. */
function barWidth(frame: Frame, bars: number): number {
  const room = frame.width / bars;
  return room < 4 ? room + 0.7 : Math.min(36, 0.76 * room);
}

/** A bar is pale where its sample has no peak of its own, and there is a cross where it was not scanned. */
export function barPainter(
  title: string,
  shown: Shown[],
  values: Value[],
  origins: string[],
  namedBelow: boolean,
): Painter {
  return (sheet) => {
    if (shown.length === 0) return "All samples are hidden.";

    const x = bands("", namesOf(shown));
    const frame = drawAxes(
      sheet,
      namedBelow && !sheet.saved ? { ...x, ticks: () => [] } : x,
      linear(title, [0, topOf(shown.map((s) => values[s.column] ?? 0))]),
    );
    const width = barWidth(frame, shown.length);
    shown.forEach(({ column, colour, faint }, k) => {
      const value = values[column] ?? null;
      const opacity = (origins[column] === "filled" ? 0.45 : 1) * (faint ? 0.35 : 1);
      if (value === null) sheet.text("×", frame.x(k), frame.y(0) - 6, { before: 0.5 });
      else
        sheet.box(frame.x(k) - width / 2, frame.y(value), width, frame.y(0) - frame.y(value), {
          fill: colour,
          opacity,
        });
    });
    function at(x: number): Hit | undefined {
      const one = x >= frame.left ? shown[frame.xAt(x)] : undefined;
      if (!one) return undefined;
      const value = values[one.column] ?? null;
      const text = value === null ? "not scanned" : `${formatValue(value)}, ${origins[one.column]}`;
      return { text: `${one.sample.name}\n${text}`, click: one.choose };
    }
    return { frame, at };
  };
}

/** A box spans the quartiles, and its whiskers the values within one and a half boxes of it. Samples that are left out take no part. */
export function boxPainter(title: string, all: Shown[], values: Value[]): Painter {
  return (sheet) => {
    const shown = all.filter((s) => !s.sample.leftOut && typeof values[s.column] === "number");
    const classes = classesOf(shown.map((s) => s.sample));
    if (shown.length === 0) return "No sample that is shown has a value.";
    const frame = drawAxes(
      sheet,
      bands("", classes),
      linear(title, [0, topOf(shown.map((s) => values[s.column] ?? 0))]),
    );
    const half = Math.min(26, (frame.width / classes.length) * 0.3);
    const dots = classes.flatMap((name, k): Dot[] => {
      const members = shown.filter((s) => classOf(s.sample) === name);
      const own = members.map((s) => values[s.column] ?? 0);
      const [low, middle, high] = [quantile(own, 0.25), quantile(own, 0.5), quantile(own, 0.75)];
      const near = own.filter((v) => v >= low - 1.5 * (high - low) && v <= high + 1.5 * (high - low));
      const [x, stroke] = [frame.x(k), sheet.ink.muted];
      sheet.line([x, frame.y(Math.min(...near)), x, frame.y(low)], { stroke });
      sheet.line([x, frame.y(Math.max(...near)), x, frame.y(high)], { stroke });
      sheet.box(x - half, frame.y(high), 2 * half, frame.y(low) - frame.y(high), { stroke });
      sheet.line([x - half, frame.y(middle), x + half, frame.y(middle)], { stroke: sheet.ink.strong, width: 2 });
      // The golden ratio spreads any number of dots evenly.
      const aside = (i: number) => ((((i * 0.618 + 0.5) % 1) - 0.5) * 1.4 * half * classes.length) / frame.width;
      return members.map((s, i) => ({
        x: k + aside(i),
        y: own[i] ?? 0,
        radius: shown.length > 60 ? 1.7 : 3,
        style: { fill: s.colour, opacity: s.faint ? 0.3 : 0.9 },
        hit: () => ({ text: `${s.sample.name}\n${formatValue(own[i] ?? null)}`, click: s.choose }),
      }));
    });
    return { frame, at: drawDots(sheet, frame, dots) };
  };
}

// After Tol's muted scheme, dark and light by turns, so that neighbours differ and none passes for a sample's colour.
const labelColours = [
  "#5544aa",
  "#ddcc77",
  "#117733",
  "#cc6677",
  "#88ccee",
  "#882255",
  "#44aa99",
  "#aa4499",
  "#999933",
];

/** Stacks each sample's isotopologues, as amounts or as shares. A sample without a peak has no shares. */
export function isotopePainter(shown: Shown[], l: Labelling, corrected: boolean, shares: boolean): Painter {
  return (sheet) => {
    if (shown.length === 0) return "All samples are hidden.";
    const amounts = corrected ? l.corrected : l.measured;
    const total = (column: number) => amounts.reduce((sum, values) => sum + (values[column] ?? 0), 0);
    const hasShares = (column: number) => !l.noPeak[column] && total(column) > 0;
    const share = (k: number, column: number) => (hasShares(column) ? (amounts[k]?.[column] ?? 0) / total(column) : 0);
    const colour = (k: number) => (k === 0 ? "#b9bfc7" : (labelColours[(k - 1) % labelColours.length] ?? grey));
    // The key names those that can be seen.
    const largest = l.isotopes.map((name, k) => ({ name, k, most: Math.max(...shown.map((s) => share(k, s.column))) }));
    const named = largest.filter(({ most }) => most >= 0.01).sort((a, b) => b.most - a.most);
    drawKey(
      sheet,
      named
        .slice(0, 12)
        .sort((a, b) => a.k - b.k)
        .map(({ name, k }): Key => [name, colour(k)]),
    );
    const kind = corrected ? "Corrected" : "Measured";
    const y = shares ? linear(`${kind} (%)`, [0, 100]) : linear(kind, [0, topOf(shown.map((s) => total(s.column)))]);
    const frame = drawAxes(sheet, bands("", namesOf(shown)), y);
    const width = barWidth(frame, shown.length);
    shown.forEach(({ column, faint }, place) => {
      let sum = 0;
      amounts.forEach((values, k) => {
        const part = shares ? 100 * share(k, column) : (values[column] ?? 0);
        const style = { fill: colour(k), opacity: faint || l.noPeak[column] ? 0.35 : 1 };
        if (part > 0)
          sheet.box(frame.x(place) - width / 2, frame.y(sum + part), width, frame.y(sum) - frame.y(sum + part), style);
        sum += part;
      });
      if (shares && sum === 0) sheet.text("×", frame.x(place), frame.y(0) - 6, { before: 0.5 });
    });
    function at(x: number): Hit | undefined {
      const one = x >= frame.left ? shown[frame.xAt(x)] : undefined;
      if (!one) return undefined;
      const parts = l.isotopes.flatMap((name, k) =>
        share(k, one.column) >= 0.001 ? [`${name}: ${(100 * share(k, one.column)).toFixed(1)} %`] : [],
      );
      return {
        text: [one.sample.name, ...parts.slice(0, 12), l.flags[one.column]].join("\n").trim(),
        click: one.choose,
      };
    }
    return { frame, at };
  };
}
