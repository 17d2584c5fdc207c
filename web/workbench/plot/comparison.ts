// The plots of a comparison of sets.

import { drawAxes } from "../../shared/axes";
import { formatValue } from "../../shared/format";
import { linear, logarithmic, padded, type Scale } from "../../shared/scale";
import { shorten, widthOf } from "../../shared/shapes";
import { extent } from "../../shared/stats";
import { grey, type Key, nthColour, withoutShared } from "../samples";
import type { Comparison } from "../types";
import { type Dot, drawDots, drawKey } from "./marks";
import type { Painter } from "./painter";

/** A feature's place in a plot. Its index is that in the comparison. */
export interface Point {
  index: number;
  x: number;
  y: number;
}

export function volcanoPoints(c: Comparison): Point[] {
  return c.ids.flatMap((_, index) => {
    const [x, p] = [c.fold[index], c.p[index]];
    return typeof x === "number" && typeof p === "number"
      ? [{ index, x, y: -Math.log10(Math.max(p, Number.MIN_VALUE)) }]
      : [];
  });
}

export function scatterPoints({ ids, sets: [first, second] }: Comparison): Point[] {
  return ids.flatMap((_, index) => {
    const [x, y] = [first?.means[index], second?.means[index]];
    return x && y && x > 0 && y > 0 ? [{ index, x, y }] : [];
  });
}

export interface Features {
  comparison: Comparison;
  selected: ReadonlySet<number>;
  title(id: number): string;
  open(id: number): void;
}

function featurePainter(
  points: Point[],
  { comparison: c, selected, title, open }: Features,
  axes: () => [Scale, Scale],
  diagonal: boolean,
): Painter {
  return (sheet) => {
    if (points.length === 0) return "No feature could be tested.";
    const kinds: Key[] =
      c.sets.length > 2
        ? [["different", nthColour(1)]]
        : [
            [`higher in ${c.over}`, nthColour(1)],
            [`lower in ${c.over}`, nthColour(0)],
          ];
    const kindOf = ({ index }: Point) => (c.differs[index] ? Number((c.fold[index] ?? 0) < 0) : -1);
    drawKey(
      sheet,
      kinds.map(([name, colour], k) => [`${name} (${points.filter((p) => kindOf(p) === k).length})`, colour]),
    );
    const frame = drawAxes(sheet, ...axes());
    if (diagonal)
      sheet.line([frame.left, frame.top + frame.height, frame.left + frame.width, frame.top], {
        stroke: sheet.ink.axis,
      });
    const rank = (p: Point) => Number(selected.has(c.ids[p.index] ?? 0)) * 2 + Number(kindOf(p) >= 0);
    const dots = [...points]
      .sort((a, b) => rank(a) - rank(b))
      .map((p): Dot => {
        const id = c.ids[p.index] ?? 0;
        const fill = kinds[kindOf(p)]?.[1];
        const style = selected.has(id)
          ? { fill: fill ?? grey, stroke: sheet.ink.strong }
          : { fill: fill ?? grey, opacity: fill ? 0.85 : 0.45 };
        const text = () =>
          `${title(id)}\nlog2 fold ${formatValue(c.fold[p.index] ?? null)}, q ${formatValue(c.q[p.index] ?? null)}`;
        return {
          ...p,
          radius: fill || selected.has(id) ? 3 : 2,
          style,
          hit: () => ({ text: text(), click: () => open(id) }),
        };
      });
    return { frame, at: drawDots(sheet, frame, dots) };
  };
}

export function volcanoPainter(points: Point[], features: Features): Painter {
  const { over, under, sets } = features.comparison;
  const widest = extent(points.map((p) => Math.abs(p.x)))?.[1] || 1;
  const axes = (): [Scale, Scale] => [
    linear(`log2 fold, ${over} over ${under}`, padded([sets.length > 2 ? 0 : -widest, widest])),
    linear("−log10 p", padded([0, extent(points.map((p) => p.y))?.[1] || 1])),
  ];
  return featurePainter(points, features, axes, false);
}

export function scatterPainter(points: Point[], features: Features): Painter {
  const range = extent(points.flatMap((p) => [p.x, p.y])) ?? [1, 10];
  const axis = (k: number) => logarithmic(`Mean in ${features.comparison.sets[k]?.name}`, range);
  return featurePainter(points, features, () => [axis(0), axis(1)], true);
}

export function scorePainter({ sets, shares }: Comparison, colourOf: (set: string) => string): Painter {
  return (sheet) => {
    const dots = sets.flatMap(({ name, samples, scores: [x = [], y = []] }) =>
      samples.map((sample, i) => ({
        sample,
        x: x[i] ?? 0,
        y: y[i] ?? 0,
        radius: 4,
        style: { fill: colourOf(name) },
        hit: () => ({ text: `${sample}\n${name}` }),
      })),
    );
    const [across, up] = [extent(dots.map((d) => d.x)), extent(dots.map((d) => d.y))];
    if (shares.length < 2 || !across || !up) return "No feature varies.";
    drawKey(
      sheet,
      sets.map(({ name }) => [name, colourOf(name)]),
    );
    const axis = (k: number) => `PC${k + 1} (${(100 * (shares[k] ?? 0)).toFixed(1)} %)`;
    const frame = drawAxes(sheet, linear(axis(0), padded(across)), linear(axis(1), padded(up)));
    // A sample is named where that covers no dot and no other name.
    const taken = dots.map((d) => ({ left: frame.x(d.x) - 4, right: frame.x(d.x) + 4, y: frame.y(d.y) }));
    const named = dots.length <= 24 ? dots : [];
    const labels = withoutShared(named.map((dot) => dot.sample));
    for (const [i, dot] of named.entries()) {
      const [name, x, y] = [shorten(labels[i] ?? "", 90), frame.x(dot.x), frame.y(dot.y)];
      const place = [x + 7, x - 7 - widthOf(name)]
        .map((left) => ({ left, right: left + widthOf(name), y }))
        .find(
          ({ left, right }) =>
            left > frame.left &&
            right < sheet.width &&
            taken.every((o) => o.right < left || o.left > right || Math.abs(o.y - y) > 10),
        );
      if (!place) continue;
      taken.push(place);
      sheet.text(name, place.left, y);
    }
    return { frame, at: drawDots(sheet, frame, dots) };
  };
}
