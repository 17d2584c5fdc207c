// The two charts of one column: along the sequence, and by group.

import { formatValue, labelWithUnit } from "../shared/format";
import { bands, linear, logarithmic, padded } from "../shared/scale";
import type { Pen } from "../shared/shapes";
import { extent, median } from "../shared/stats";
import { type Column, place, type Run, reader, sequence } from "./data";
import { dotRadius, drawDots } from "./dots";
import { ink, type Scene } from "./plot";
import { shownGroups, view } from "./state";
import { spread } from "./swarm";

export interface MetricChart {
  column: Column;
  layout: "sequence" | "groups";
  /** The title of the value axis. */
  title: string;
  log?: boolean;
}

export function metricScene({ column, layout, title, log }: MetricChart): Scene | string {
  const read = reader(column);
  const groups = shownGroups();
  const grouped = groups.map(({ runs, color }) =>
    runs.flatMap((run) => {
      const value = read(run);
      return value === null ? [] : [{ run, color, value }];
    }),
  );
  const drawable = ({ value }: { value: number }) => !log || value > 0;
  const points = grouped.flat().filter(drawable);
  const range = extent(points.map((point) => point.value));
  if (!range) return log ? "No run has a value above zero." : "No run has this value.";
  const y = log ? logarithmic(title, range) : linear(title, padded(range));
  const detail = (run: Run) => `${labelWithUnit(column)}: ${formatValue(read(run))}`;

  if (layout === "sequence") {
    const [first, last] = extent(groups.flatMap((group) => group.runs.map(place))) ?? [1, 1];
    const margin = Math.max(0.7, (last - first) * 0.02);
    return {
      x: linear(sequence.known > 0 ? "Injection order" : "Order of names", [first - margin, last + margin], 1),
      y,
      paint(pen, frame) {
        const dots = points.map((point) => ({ ...point, x: frame.x(place(point.run)), y: frame.y(point.value) }));
        const marks = drawDots(pen, dots, dotRadius(frame, dots.length), detail);
        drawMedian(pen, frame.left, frame.width, frame.y(median(grouped.flat().map((point) => point.value))));
        return marks;
      },
    };
  }

  const names = groups.map((group) => group.name);
  return {
    x: bands(view.get().grouping === "set" ? "Set" : "Role", names),
    y,
    paint(pen, frame) {
      const radius = dotRadius(frame, points.length);
      const room = (frame.width / groups.length) * 0.8;
      const swarms = grouped.map((members, i) =>
        members.filter(drawable).map((point) => ({ ...point, x: frame.x(i), y: frame.y(point.value) })),
      );
      for (const swarm of swarms) spread(swarm, 2 * radius + 0.5, room);
      const marks = drawDots(pen, swarms.flat(), radius, detail);
      const width = Math.min(room, 120);
      grouped.forEach((members, i) => {
        drawMedian(pen, frame.x(i) - width / 2, width, frame.y(median(members.map((point) => point.value))));
      });
      return marks;
    },
  };
}

function drawMedian(pen: Pen, left: number, width: number, y: number): void {
  pen.globalAlpha = 0.75;
  pen.fillStyle = ink;
  pen.fillRect(left, Math.round(y - 0.5), width, 1);
}
