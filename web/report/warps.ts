// The chart of what alignment added to each run's time.

import { formatValue } from "../shared/format";
import { linear, padded } from "../shared/scale";
import type { Pen } from "../shared/shapes";
import { extent } from "../shared/stats";
import { isFlagged, type Run } from "./data";
import { flagColor, ink, reach, type Scene } from "./plot";
import { shownGroups } from "./state";

interface Point {
  time: number;
  shift: number;
}

export function warpScene(): Scene | string {
  const lines = shownGroups().flatMap(({ runs, color }) =>
    runs.map((run) => {
      const start = run.span[0] ?? 0;
      const step = ((run.span[1] ?? 0) - start) / Math.max(1, run.shifts.length - 1);
      return { run, color, points: run.shifts.map((shift, i) => ({ time: start + i * step, shift: shift ?? 0 })) };
    }),
  );
  const times = extent(lines.flatMap((line) => line.points.map((point) => point.time)));
  const shifts = extent(lines.flatMap((line) => line.points.map((point) => point.shift)));
  if (!times || !shifts) return "None of these runs was aligned.";
  return {
    x: linear("Retention time (min)", times),
    y: linear("Shift (s)", padded(shifts)),
    paint(pen, frame) {
      function stroke(on: Pen, points: Point[], color: string, width: number): void {
        on.beginPath();
        for (const { time, shift } of points) on.lineTo(frame.x(time), frame.y(shift));
        on.strokeStyle = color;
        on.lineWidth = width;
        on.stroke();
      }
      for (const { run, color, points } of lines) stroke(pen, points, isFlagged(run) ? flagColor : color, 1);
      return {
        nearest(x, y) {
          let least = reach;
          let best: { run: Run; detail: string } | undefined;
          for (const { run, points } of lines) {
            for (const { time, shift } of points) {
              const distance = Math.hypot(frame.x(time) - x, frame.y(shift) - y);
              if (distance >= least) continue;
              least = distance;
              best = { run, detail: `${formatValue(shift)} s at ${time.toFixed(2)} min` };
            }
          }
          return best;
        },
        highlight(on, run) {
          stroke(on, lines.find((line) => line.run === run)?.points ?? [], ink, 2);
        },
      };
    },
  };
}
