// The chart of total ion currents.

import type { Frame } from "../shared/axes";
import { formatValue } from "../shared/format";
import { linear, logarithmic } from "../shared/scale";
import type { Pen } from "../shared/shapes";
import { extent, type Range } from "../shared/stats";
import { isFlagged, type Run } from "./data";
import { strokeWithHalo } from "./dots";
import { flagColor, type Marks, reach, type Scene } from "./plot";
import { shownGroups } from "./state";

export interface Trace {
  run: Run;
  color: string;
  start: number;
  end: number;
  /** The minutes from one point to the next. */
  step: number;
}

/** A log axis spans no more than this ratio, lest one empty scan flatten all else. */
const deepestLog = 1e6;

export function shownTraces(): Trace[] {
  return shownGroups().flatMap(({ runs, color }) =>
    runs.flatMap((run) => {
      const [start, end] = run.span;
      if (run.tic.length < 2 || typeof start !== "number" || typeof end !== "number" || end <= start) return [];
      return [{ run, color, start, end, step: (end - start) / (run.tic.length - 1) }];
    }),
  );
}

export function timeSpan(traces: Trace[]): Range | undefined {
  return extent(traces.flatMap((trace) => [trace.start, trace.end]));
}

export function traceScene(traces: Trace[], times: Range, log: boolean): Scene {
  let least = Infinity;
  let most = 0;
  for (const trace of traces) {
    const [first, last] = indices(trace, times);
    for (let i = first; i <= last; i++) {
      const value = trace.run.tic[i] ?? 0;
      if (value > 0 && value < least) least = value;
      if (value > most) most = value;
    }
  }
  most ||= 1;
  least = Math.max(Math.min(least, most / 2), most / deepestLog);
  const title = "Intensity (a.u.)";
  return {
    x: linear("Retention time (min)", times),
    y: log ? logarithmic(title, [least, most]) : linear(title, [0, most * 1.04]),
    paint: (pen, frame) => drawTraces(pen, frame, traces, times),
  };
}

/** Returns the first and last point that a line through these times needs. */
function indices(trace: Trace, [from, to]: Range): Range {
  const first = Math.floor((from - trace.start) / trace.step);
  const last = Math.ceil((to - trace.start) / trace.step);
  return [Math.max(0, first), Math.min(trace.run.tic.length - 1, last)];
}

function drawTraces(pen: Pen, frame: Frame, traces: Trace[], times: Range): Marks {
  const base = frame.top + frame.height;
  // Zero has no place on a log axis, and is drawn on its floor.
  const height = (value: number) => (value > 0 ? Math.min(base, frame.y(value)) : base);

  function path(pen: Pen, trace: Trace): void {
    const [first, last] = indices(trace, times);
    pen.beginPath();
    let joined = false;
    for (let i = first; i <= last; i++) {
      const value = trace.run.tic[i] ?? null;
      const x = frame.x(trace.start + i * trace.step);
      if (value !== null && joined) pen.lineTo(x, height(value));
      else if (value !== null) pen.moveTo(x, height(value));
      joined = value !== null;
    }
  }

  for (const flagged of [false, true]) {
    const layer = traces.filter((trace) => isFlagged(trace.run) === flagged);
    // A line of one device pixel is drawn many times faster than a wider one.
    pen.lineWidth = layer.length > 60 ? 1 / devicePixelRatio : flagged ? 1.6 : 1;
    pen.globalAlpha = Math.max(0.3, Math.min(flagged ? 1 : 0.85, 3 / Math.sqrt(layer.length)));
    pen.lineJoin = "round";
    for (const trace of layer) {
      pen.strokeStyle = flagged ? flagColor : trace.color;
      path(pen, trace);
      pen.stroke();
    }
  }

  return {
    nearest(x, y) {
      if (x < frame.left || x > frame.left + frame.width) return undefined;
      const time = timeAt(frame, times, x);
      let best: { run: Run; value: number } | undefined;
      let least = reach;
      for (const { run, start, step } of traces) {
        const at = (time - start) / step;
        const before = run.tic[Math.floor(at)] ?? null;
        const after = run.tic[Math.floor(at) + 1] ?? null;
        if (before === null || after === null) continue;
        const share = at % 1;
        const distance = Math.abs(height(before) * (1 - share) + height(after) * share - y);
        if (distance < least) [best, least] = [{ run, value: before * (1 - share) + after * share }, distance];
      }
      return best && { run: best.run, detail: `${formatValue(best.value)} at ${time.toFixed(2)} min` };
    },
    highlight(pen, run) {
      const trace = traces.find((other) => other.run === run);
      if (!trace) return;
      path(pen, trace);
      strokeWithHalo(pen);
    },
  };
}

export function timeAt(frame: Frame, [from, to]: Range, x: number): number {
  return from + Math.max(0, Math.min(1, (x - frame.left) / frame.width)) * (to - from);
}
