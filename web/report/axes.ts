import type { Scale } from "./scale";

export type Pen = CanvasRenderingContext2D;

/** The area inside the axes, in CSS pixels. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x(value: number): number;
  y(value: number): number;
}

export const font = "11px system-ui, sans-serif";
export const muted = "#59636e";
const lineHeight = 14;
const longestName = 76;

/** Draws the grid, ticks and titles, and returns the room that they leave. */
export function drawAxes(pen: Pen, width: number, height: number, x: Scale, y: Scale): Frame {
  const top = 8;
  const right = 14;
  const yTicks = y.ticks(Math.max(3, height / 55));
  // The least margin lines up the frames of neighbouring charts.
  const left = 26 + Math.max(30, ...yTicks.map((tick) => pen.measureText(tick.label).width));
  const inner = width - left - right;
  const xTicks = x.ticks(Math.max(3, inner / 90));
  const widest = xTicks.reduce((most, tick) => Math.max(most, pen.measureText(tick.label).width), 0);
  const slanted = x.named === true && widest + 6 > inner / xTicks.length && inner / xTicks.length < longestName;
  const bottom = 22 + (slanted ? Math.min(widest, longestName) * Math.SQRT1_2 + 10 : lineHeight);
  const frame: Frame = {
    left,
    top,
    width: inner,
    height: height - top - bottom,
    x: (value) => left + x.at(value) * inner,
    y: (value) => top + (1 - y.at(value)) * (height - top - bottom),
  };
  const base = top + frame.height;

  pen.textBaseline = "middle";
  pen.textAlign = "right";
  let lastY = Infinity;
  for (const tick of yTicks) {
    const at = frame.y(tick.value);
    if (lastY - at < lineHeight) continue;
    lastY = at;
    rule(pen, "#eceef1", left, at, inner, 1);
    write(pen, tick.label, left - 6, at);
  }

  rule(pen, "#aab1ba", left, base, inner, 1);
  pen.textAlign = slanted ? "right" : "center";
  let free = -Infinity;
  for (const tick of xTicks) {
    const at = frame.x(tick.value);
    const label = x.named ? shorten(pen, tick.label, slanted ? longestName : inner / xTicks.length - 6) : tick.label;
    const half = slanted ? lineHeight * 0.75 : pen.measureText(label).width / 2 + 2;
    if (at - half < free || at + half > width + 2) continue;
    free = at + half;
    rule(pen, "#aab1ba", at, base, 1, 4);
    if (slanted) write(pen, label, at + 2, base + 9, -Math.PI / 4);
    else write(pen, label, at, base + 12);
  }

  pen.textAlign = "center";
  write(pen, shorten(pen, x.title, inner), left + inner / 2, height - 8);
  write(pen, shorten(pen, y.title, frame.height + 2 * top), 8, top + frame.height / 2, -Math.PI / 2);
  return frame;
}

/** Fills a thin rectangle on whole device pixels, which keeps it sharp. */
function rule(pen: Pen, color: string, x: number, y: number, width: number, height: number): void {
  const snap = (length: number) => Math.round(length * devicePixelRatio) / devicePixelRatio;
  pen.fillStyle = color;
  pen.fillRect(snap(x - 0.5), snap(y - 0.5), snap(width), snap(height));
}

function write(pen: Pen, text: string, x: number, y: number, angle = 0): void {
  pen.save();
  pen.fillStyle = muted;
  pen.translate(x, y);
  pen.rotate(angle);
  pen.fillText(text, 0, 0);
  pen.restore();
}

/** Cuts the middle out of a text that is too wide: names often differ only at their ends. */
function shorten(pen: Pen, text: string, room: number): string {
  const letters = [...text];
  let short = text;
  for (let keep = Math.min(letters.length >> 1, 60); keep > 0 && pen.measureText(short).width > room; keep--) {
    short = `${letters.slice(0, keep).join("")}…${letters.slice(-keep).join("")}`;
  }
  return short;
}
