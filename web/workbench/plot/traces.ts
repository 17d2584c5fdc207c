// The plot of all samples' traces.

import { drawAxes, type Frame } from "../../shared/axes";
import { formatValue } from "../../shared/format";
import { linear } from "../../shared/scale";
import type { Sheet } from "../../shared/shapes";
import { median, type Range } from "../../shared/stats";
import { grey, type Key } from "../samples";
import type { Candidate, Sample, Shade, Trace, Traces } from "../types";
import { drawKey, nearest, pixels, valueAt } from "./marks";
import type { Hit, Painter } from "./painter";

export interface TraceOptions {
  samples: Sample[];
  colours: string[];
  key?: Key[];
  /** The columns that stand out. None is all. */
  chosen?: number[];
  raw?: boolean;
  /** Cuts off what is more than so many times as tall as the feature, lest a neighbour flatten it. */
  headroom?: number;
  /** Leaves the titles of the axes out. */
  small?: boolean;
  show?: Partial<Record<"fills" | "bounds" | "baseline" | "apexes" | "merged" | "expected", boolean>>;
  /** Total ion currents to draw behind, on a scale of their own. */
  totals?: Trace[];
  candidates?: Candidate[];
  /** Shades the candidates' peaks in place of the feature's. */
  preview?: boolean;
  /** The time of the spectrum that is shown. */
  cursor?: number;
  onScan?(column: number, rt: number): void;
  onBound?(bound: { from: number } | { to: number }): void;
}

/** From so many traces on, they are drawn thin, which is several times quicker. */
const crowd = 40;

/** In a crowd, more shades on each other would be slow, and show no more. A sample that is chosen has its own. */
const mostShades = 12;

function highest(traces: Trace[], [from, to]: Range): number {
  let top = 0;
  for (const { rt, y } of traces) {
    for (let i = 0; i < rt.length; i++) if ((rt[i] ?? 0) >= from && (rt[i] ?? 0) <= to) top = Math.max(top, y[i] ?? 0);
  }
  return top;
}

function ceilingOf(traces: Trace[], headroom = Infinity): number {
  const tops = traces.map((trace) => (trace.peak ? highest([trace], [trace.peak.from, trace.peak.to]) : 0));
  return headroom * Math.max(0, ...tops) || Infinity;
}

export function tracePainter(data: Traces, o: TraceOptions): Painter {
  return (sheet) => {
    if (data.traces.length === 0 && o.samples.every((sample) => sample.missing)) return "Traces need the raw files.";
    if (data.traces.length === 0) return o.small ? "Not scanned" : "No sample that is shown was scanned here.";
    const isChosen = (trace: Trace) => !o.chosen?.length || o.chosen.includes(trace.column);
    // The lowest come last, so that no set hides another for being later in the list.
    const heights = new Map(data.traces.map((trace) => [trace, highest([trace], data.times)]));
    const all = [...data.traces].sort((a, b) => (heights.get(b) ?? 0) - (heights.get(a) ?? 0));
    const [front, behind] = [all.filter(isChosen), all.filter((trace) => !isChosen(trace))];
    const top = Math.min(highest(front, data.times) || highest(behind, data.times), ceilingOf(front, o.headroom));
    const expected = o.show?.expected && data.expectedRt > 0;
    const listed: Key[] = expected && !o.small ? [[`expected at ${data.expectedRt.toFixed(2)} min`, ""]] : [];
    drawKey(sheet, [...(o.key ?? []), ...listed]);
    const time = o.small ? "" : `${o.raw ? "Raw" : "Aligned"} retention time (min)`;
    const frame = drawAxes(sheet, linear(time, data.times), linear(o.small ? "" : "Intensity", [0, 1.1 * (top || 1)]));
    const thin = data.traces.length > crowd;
    const colour = (trace: Trace) => o.colours[trace.column] ?? grey;
    const stroke = (on: Sheet, trace: Trace, style: object) =>
      on.line(pixels(frame, trace.rt, trace.y), { stroke: colour(trace), clipped: true, ...style });
    const shadesOf = (trace: Trace) =>
      (o.preview ? (o.candidates ?? []).map((c) => c.peaks[trace.column]) : [trace.peak]).filter(
        (peak) => peak != null,
      );

    const bounds = typicalBounds(front);
    if (o.small && bounds)
      sheet.box(frame.x(bounds[0]), frame.top, frame.x(bounds[1]) - frame.x(bounds[0]), frame.height, {
        fill: sheet.ink.muted,
        opacity: 0.08,
        clipped: true,
      });
    if (o.totals) drawTotals(sheet, frame, o.totals, data.times, top || 1);
    for (const trace of behind) stroke(sheet, trace, { opacity: thin ? 0.1 : 0.2 });

    const shaded = front.filter(
      (_, k) => k % Math.ceil(front.length / (front.length > crowd ? mostShades : crowd)) === 0,
    );
    const opacity = Math.min(0.3, 0.9 / shaded.length ** 0.8);
    for (const trace of shaded) {
      if (o.show?.fills)
        fill(sheet, frame, trace, { from: -Infinity, to: Infinity, baseline: [0, 0] }, colour(trace), opacity);
      for (const peak of o.show?.bounds ? shadesOf(trace) : []) fill(sheet, frame, trace, peak, colour(trace), opacity);
    }
    for (const trace of front) {
      stroke(sheet, trace, {
        width: thin ? 1 / devicePixelRatio : trace.smooth ? 0.8 : 1.3,
        opacity: trace.smooth ? 0.55 : thin ? 0.6 : 0.9,
      });
      if (trace.smooth) stroke(sheet, { ...trace, y: trace.smooth }, { width: thin ? 1 / devicePixelRatio : 1.4 });
      if (o.show?.baseline) drawBaseline(sheet, frame, trace, shadesOf(trace), colour(trace));
    }
    if (o.show?.merged) drawMerged(sheet, frame, data.traces, data.times);
    for (const trace of o.show?.apexes ? front : []) {
      for (const peak of shadesOf(trace)) drawApex(sheet, frame, trace, peak, colour(trace), thin ? 0.6 : 1);
    }
    if (top === 0)
      sheet.text("No signal here", frame.left + frame.width / 2, frame.top + frame.height / 2, { before: 0.5 });
    if (expected) upright(sheet, frame, data.expectedRt, { stroke: sheet.ink.strong, dash: 5, opacity: 0.6 });
    if (o.cursor !== undefined && !sheet.saved) upright(sheet, frame, o.cursor, { stroke: sheet.ink.muted, dash: 2 });
    if (!o.raw && !sheet.saved) drawCandidates(sheet, frame, o.candidates ?? [], data.times);
    const handles = o.onBound && bounds && !o.preview && !sheet.saved ? drawHandles(sheet, frame, bounds) : [];

    function at(x: number, y: number): Hit | undefined {
      const handle = nearest(handles, (h) => Math.abs(frame.x(h.rt) - x), 6);
      if (handle) {
        const drag = (rt: number) => o.onBound?.(handle.side === 0 ? { from: rt } : { to: rt });
        return { cursor: "ew-resize", text: "Drag to move this bound", drag };
      }
      if (x < frame.left || x > frame.left + frame.width) return undefined;
      const rt = frame.xAt(x);
      const value = (trace: Trace) => valueAt(trace.rt, trace.y, rt);
      const trace = nearest(front, (t) => Math.abs(frame.y(value(t) ?? NaN) - y));
      if (!trace) return undefined;
      const click = o.onScan && (() => o.onScan?.(trace.column, rt));
      if (Math.abs(frame.y(value(trace) ?? 0) - y) > 14) return { click, cursor: o.small ? undefined : "crosshair" };
      const peak = shadesOf(trace).find((p) => p.from <= rt && rt <= p.to);
      const rated = peak?.origin === "detected" && peak.quality ? `, quality ${peak.quality.toFixed(2)}` : "";
      return {
        text: `${o.samples[trace.column]?.name}\n${formatValue(value(trace) ?? null)} at ${rt.toFixed(3)} min${peak ? `\n${peak.origin}${rated}` : ""}`,
        highlight: (over) => stroke(over, trace, { width: 2.6 }),
        cursor: o.small ? undefined : "crosshair",
        click,
      };
    }
    return { frame, at };
  };
}

/** Returns the first point of a stretch, and the one after its last. Bounds lie on points, but for rounding. */
function within({ rt }: Trace, { from, to }: { from: number; to: number }): Range {
  const slack = 1e-6 * Math.abs(rt.at(-1) ?? 0);
  const end = rt.findIndex((time) => time > to + slack);
  const first = rt.findIndex((time) => time >= from - slack);
  return first < 0 ? [0, 0] : [first, end < 0 ? rt.length : end];
}

type Stretch = Pick<Shade, "from" | "to" | "baseline">;

/** Returns the baseline under a point of a peak. */
function under(trace: Trace, { from, to, baseline: [left, right] }: Stretch, i: number): number {
  if (!Number.isFinite(from)) return 0;
  return trace.baseline?.[i] ?? left + ((right - left) * ((trace.rt[i] ?? 0) - from)) / (to - from);
}

/** Fills what is integrated: the trace above its baseline. */
function fill(sheet: Sheet, frame: Frame, trace: Trace, stretch: Stretch, colour: string, opacity: number): void {
  const [first, end] = within(trace, stretch);
  const points = pixels(frame, trace.rt, trace.y, first, end);
  for (let i = end - 1; i >= first; i -= trace.baseline || i === first ? 1 : i - first) {
    points.push(frame.x(trace.rt[i] ?? 0), frame.y(under(trace, stretch, i)));
  }
  sheet.line(points, { fill: colour, opacity, clipped: true });
}

function drawBaseline(sheet: Sheet, frame: Frame, trace: Trace, peaks: Shade[], colour: string): void {
  const style = { stroke: colour, dash: 3, opacity: 0.8, clipped: true };
  if (trace.baseline) sheet.line(pixels(frame, trace.rt, trace.baseline), style);
  for (const { from, to, baseline } of trace.baseline ? [] : peaks) {
    if (frame.y(0) - frame.y(Math.max(...baseline)) >= 1) sheet.line(pixels(frame, [from, to], baseline), style);
  }
}

/** A detected peak's disc grows with its quality. A filled window has a small ring, and a drawn peak a square. */
function drawApex(sheet: Sheet, frame: Frame, trace: Trace, peak: Shade, colour: string, scale: number): void {
  const [first, end] = within(trace, peak);
  let apex = first;
  for (let i = first; i < end; i++) if ((trace.y[i] ?? 0) > (trace.y[apex] ?? 0)) apex = i;
  if (end === first || !trace.y[apex] || peak.origin === "absent") return;
  const [x, y] = [frame.x(trace.rt[apex] ?? 0), frame.y(trace.y[apex] ?? 0)];
  const solid = { fill: colour, stroke: scale < 1 ? undefined : sheet.ink.paper, clipped: true };
  if (peak.origin === "edited") sheet.box(x - 3.5 * scale, y - 3.5 * scale, 7 * scale, 7 * scale, solid);
  else if (peak.origin === "filled")
    sheet.disc(x, y, 2 * scale, { stroke: colour, fill: sheet.ink.paper, clipped: true });
  else sheet.disc(x, y, (1.8 + 3.2 * (peak.quality ?? 0)) * scale, solid);
}

/** Returns the mean of traces at even steps. */
function meanOf(traces: Trace[], [from, to]: Range, steps: number): [number[], number[]] {
  const times = Array.from({ length: steps + 1 }, (_, k) => from + ((to - from) * k) / steps);
  const means = times.map((rt) => {
    const values = traces.flatMap((trace) => valueAt(trace.rt, trace.y, rt) ?? []);
    return values.reduce((sum, y) => sum + y, 0) / (values.length || 1);
  });
  return [times, means];
}

function drawMerged(sheet: Sheet, frame: Frame, traces: Trace[], times: Range): void {
  const points = pixels(frame, ...meanOf(traces, times, Math.round(frame.width / 1.5)));
  sheet.line(points, { stroke: sheet.ink.paper, width: 4, clipped: true });
  sheet.line(points, { stroke: sheet.ink.strong, width: 2, clipped: true });
}

function drawTotals(sheet: Sheet, frame: Frame, totals: Trace[], times: Range, top: number): void {
  const [rt, y] = meanOf(totals, times, Math.round(frame.width / 2));
  const most = Math.max(...y) || 1;
  const points = pixels(frame, [times[0], ...rt, times[1]], [0, ...y.map((v) => (v / most) * top), 0]);
  sheet.line(points, { fill: sheet.ink.muted, opacity: 0.14, clipped: true });
  sheet.text(`Grey: the mean TIC, up to ${formatValue(most)}`, frame.left + 6, frame.top + 20);
}

function upright(sheet: Sheet, frame: Frame, rt: number, style: object): void {
  sheet.line([frame.x(rt), frame.top, frame.x(rt), frame.top + frame.height], { clipped: true, ...style });
}

/** Brackets each candidate along the top, with its number. */
function drawCandidates(sheet: Sheet, frame: Frame, candidates: Candidate[], [from, to]: Range): void {
  candidates.forEach((c, i) => {
    const [left, right, y] = [frame.x(c.from) + 1, frame.x(c.to) - 1, frame.top - 3];
    sheet.line([left, y + 5, left, y, right, y, right, y + 5], { stroke: sheet.ink.muted, clipped: true });
    if (c.rt > from && c.rt < to) sheet.text(String(i + 1), frame.x(c.rt), y + 8, { before: 0.5 });
  });
}

function typicalBounds(traces: Trace[]): Range | undefined {
  const peaks = traces.flatMap((trace) => trace.peak ?? []);
  return peaks.length > 0 ? [median(peaks.map((p) => p.from)), median(peaks.map((p) => p.to))] : undefined;
}

/** Draws bounds as lines with a grip, and returns them. */
function drawHandles(sheet: Sheet, frame: Frame, bounds: Range): { side: number; rt: number }[] {
  return bounds.map((rt, side) => {
    upright(sheet, frame, rt, { stroke: sheet.ink.muted, opacity: 0.7 });
    sheet.box(frame.x(rt) - 2.5, frame.top + frame.height / 2 - 9, 5, 18, { fill: sheet.ink.muted, clipped: true });
    return { side, rt };
  });
}
