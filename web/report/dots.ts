import type { Frame } from "../shared/axes";
import type { Pen } from "../shared/shapes";
import { isFlagged, type Run } from "./data";
import { flagColor, ink, type Marks, reach } from "./plot";

/** A run's place in a chart, in pixels. */
export interface Dot {
  run: Run;
  color: string;
  x: number;
  y: number;
}

/** Returns a radius at which so many dots still leave most of the frame free. */
export function dotRadius(frame: Frame, count: number): number {
  return Math.max(1.1, Math.min(3.5, 0.11 * Math.sqrt((frame.width * frame.height) / count)));
}

/** Draws runs as dots, and flagged ones on top as diamonds, which need no eye for colour. */
export function drawDots(pen: Pen, dots: Dot[], radius: number, detail: (run: Run) => string): Marks {
  pen.globalAlpha = dots.length > 300 ? 0.6 : 0.9;
  for (const dot of dots) {
    if (isFlagged(dot.run)) continue;
    pen.fillStyle = dot.color;
    circle(pen, dot, radius);
    pen.fill();
  }
  pen.globalAlpha = 1;
  pen.fillStyle = flagColor;
  pen.strokeStyle = "white";
  pen.lineWidth = radius / 2;
  for (const dot of dots) {
    if (!isFlagged(dot.run)) continue;
    diamond(pen, dot, radius * 1.3 + 1);
    pen.stroke();
    pen.fill();
  }

  return {
    nearest(x, y) {
      let best: Dot | undefined;
      let least = reach;
      for (const dot of dots) {
        const distance = Math.hypot(dot.x - x, dot.y - y);
        if (distance < least) [best, least] = [dot, distance];
      }
      return best && { run: best.run, detail: detail(best.run) };
    },
    highlight(pen, run) {
      const dot = dots.find((other) => other.run === run);
      if (!dot) return;
      circle(pen, dot, radius + 4.5);
      strokeWithHalo(pen);
    },
  };
}

/** Strokes the current path so that it stands out from any crowd. */
export function strokeWithHalo(pen: Pen): void {
  pen.lineJoin = "round";
  pen.strokeStyle = "white";
  pen.lineWidth = 4;
  pen.stroke();
  pen.strokeStyle = ink;
  pen.lineWidth = 1.8;
  pen.stroke();
}

function circle(pen: Pen, { x, y }: Dot, radius: number): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function diamond(pen: Pen, { x, y }: Dot, radius: number): void {
  pen.beginPath();
  pen.moveTo(x, y - radius);
  pen.lineTo(x + radius, y);
  pen.lineTo(x, y + radius);
  pen.lineTo(x - radius, y);
  pen.closePath();
}
