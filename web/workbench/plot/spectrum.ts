import { drawAxes, type Frame } from "../../shared/axes";
import { formatValue } from "../../shared/format";
import { linear, type Scale } from "../../shared/scale";
import { type Sheet, widthOf } from "../../shared/shapes";
import { extent, type Range } from "../../shared/stats";
import { nthColour } from "../samples";
import type { Spectrum } from "../types";
import { drawKey, nearest } from "./marks";
import type { Hit, Painter } from "./painter";

interface Stick {
  mz: number;
  intensity: number;
  /** As drawn; it is negative in the mirror. */
  y: number;
}

export interface SpectrumOptions {
  range?: Range;
  /** The m/z that stands out. */
  marked?: number;
  /** With it, both are drawn in percent of their tallest. */
  mirror?: { spectrum: Spectrum; name: string };
  onPick?(mz: number): void;
}

function sticksOf({ mz, intensity }: Spectrum, [from, to]: Range, scale?: number): Stick[] {
  const all = mz.map((at, i) => ({ mz: at, intensity: intensity[i] ?? 0 }));
  const top = all.reduce((most, s) => Math.max(most, s.intensity), 0);
  return all
    .filter((s) => s.mz >= from && s.mz <= to)
    .map((s) => ({ ...s, y: scale ? (scale * s.intensity) / top : s.intensity }));
}

export function spectrumPainter(spectrum: Spectrum, { range, marked, mirror, onPick }: SpectrumOptions): Painter {
  return (sheet) => {
    const whole = extent([...spectrum.mz, ...(mirror?.spectrum.mz ?? [])]);
    if (!whole) return "This scan is empty.";
    const margin = Math.max(2, (whole[1] - whole[0]) * 0.06);
    const shown: Range = range ?? [whole[0] - margin, whole[1] + margin];
    const [upper, lower] = [
      sticksOf(spectrum, shown, mirror && 100),
      mirror ? sticksOf(mirror.spectrum, shown, -100) : [],
    ];
    let y: Scale = linear("Intensity", [0, 1.15 * (upper.reduce((most, s) => Math.max(most, s.y), 0) || 1)]);
    if (mirror) {
      drawKey(sheet, [
        ["measured", nthColour(0)],
        [mirror.name, nthColour(1)],
      ]);
      const signed = linear("Intensity (%)", [-118, 118]);
      y = { ...signed, ticks: (count) => signed.ticks(count).map((t) => ({ ...t, label: t.label.replace("-", "") })) };
    }
    const frame = drawAxes(sheet, linear("m/z", shown), y);
    const stick = (on: Sheet, s: Stick, stroke: string, width: number) =>
      on.line([frame.x(s.mz), frame.y(0), frame.x(s.mz), frame.y(s.y)], { stroke, width });
    [upper, lower].forEach((sticks, side) => {
      for (const s of tallestPerPixel(frame, sticks)) stick(sheet, s, nthColour(side), 1.2);
      label(sheet, frame, sticks);
    });
    const own = marked === undefined ? undefined : nearest(upper, (s) => Math.abs(s.mz - marked), 1e-6);
    if (own) stick(sheet, own, nthColour(1), 2.4);

    function at(x: number, y: number): Hit | undefined {
      // Of the sticks near the pointer, the one whose top is nearest.
      const near = (mirror && y > frame.y(0) ? lower : upper).filter((s) => Math.abs(frame.x(s.mz) - x) < 6);
      const s = nearest(near, (s) => Math.abs(frame.y(s.y) - y) / 8 + Math.abs(frame.x(s.mz) - x));
      if (!s) return undefined;
      const highlight = (over: Sheet) => stick(over, s, over.ink.strong, 2);
      return {
        text: `m/z ${s.mz.toFixed(4)}\n${formatValue(s.intensity)}`,
        highlight,
        click: onPick && (() => onPick(s.mz)),
      };
    }
    return { frame, at };
  };
}

function tallestPerPixel(frame: Frame, sticks: Stick[]): Iterable<Stick> {
  const tallest = new Map<number, Stick>();
  for (const s of sticks) {
    const place = Math.round(2 * frame.x(s.mz));
    if (s.intensity > (tallest.get(place)?.intensity ?? 0)) tallest.set(place, s);
  }
  return tallest.values();
}

/** Names the tallest sticks, as far as their labels touch neither each other nor a taller stick. */
function label(sheet: Sheet, frame: Frame, sticks: Stick[]): void {
  const tallest = [...sticks].sort((a, b) => b.intensity - a.intensity).slice(0, 12);
  const taken: Range[] = [];
  for (const s of tallest) {
    const text = s.mz.toFixed(4);
    const half = widthOf(text) / 2 + 2;
    const x = Math.max(frame.left + half, Math.min(sheet.width - half, frame.x(s.mz)));
    if (taken.every(([from, to]) => x + half < from || x - half > to)) {
      sheet.text(text, x, frame.y(s.y) - 7 * Math.sign(s.y), { before: 0.5 });
      taken.push([x - half, x + half]);
    }
    taken.push([frame.x(s.mz), frame.x(s.mz)]);
  }
}
