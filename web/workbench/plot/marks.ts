// What several plots draw alike.

import type { Frame } from "../../shared/axes";
import { type Sheet, type Style, shorten, widthOf } from "../../shared/shapes";
import type { Key } from "../samples";
import type { Hit } from "./painter";

/** How near the pointer must come to a mark, in pixels. */
export const reach = 10;

/** Draws a key to colours in rows at the top, and takes their room. Call it before the axes. No colour is a dashed line. */
export function drawKey(sheet: Sheet, key: Key[]): void {
  const [left, rowHeight, right] = [12, 14, sheet.width - 28];
  let x = left;
  for (const [name, colour] of key) {
    const label = shorten(name, 140);
    if (x > left && x + 13 + widthOf(label) > right) [x, sheet.top] = [left, sheet.top + rowHeight];
    if (colour) sheet.box(x, sheet.top + 5, 9, 9, { fill: colour });
    else sheet.line([x + 6, sheet.top + 3, x + 6, sheet.top + 16], { stroke: sheet.ink.strong, dash: 5 });
    sheet.text(label, x + 13, sheet.top + 9.5);
    x += 23 + widthOf(label);
  }
  if (key.length > 0) sheet.top += rowHeight;
}

/** Returns a line's pixels, x and y by turns. */
export function pixels(frame: Frame, xs: number[], ys: number[], from = 0, end = xs.length): number[] {
  const points: number[] = [];
  for (let i = from; i < end; i++) points.push(frame.x(xs[i] ?? 0), frame.y(ys[i] ?? 0));
  return points;
}

/** Returns a line's value at a place, or undefined beyond its ends. */
export function valueAt(xs: number[], ys: number[], x: number): number | undefined {
  let [low, high] = [0, xs.length - 1];
  if (!(x >= (xs[low] ?? NaN) && x <= (xs[high] ?? NaN))) return undefined;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((xs[middle] ?? 0) <= x) low = middle;
    else high = middle;
  }
  const [x0, x1, y0, y1] = [xs[low] ?? 0, xs[high] ?? 0, ys[low] ?? 0, ys[high] ?? 0];
  return x1 > x0 ? y0 + ((x - x0) / (x1 - x0)) * (y1 - y0) : y0;
}

/** Returns the item that is least far by some measure, within a limit. */
export function nearest<T>(items: T[], distance: (item: T) => number, limit = Infinity): T | undefined {
  let [best, least]: [T | undefined, number] = [undefined, limit];
  for (const item of items) {
    const d = distance(item);
    if (d < least) [best, least] = [item, d];
  }
  return best;
}

export interface Dot {
  x: number;
  y: number;
  radius: number;
  style: Style;
  /** What the pointer finds there. */
  hit(): Hit;
}

/** Draws dots that are given in the units of the axes, and returns the means to find them. */
export function drawDots(sheet: Sheet, frame: Frame, dots: Dot[]): (x: number, y: number) => Hit | undefined {
  const placed = dots.map((dot) => ({ dot, x: frame.x(dot.x), y: frame.y(dot.y) }));
  for (const { dot, x, y } of placed) sheet.disc(x, y, dot.radius, dot.style);
  return (x, y) => {
    const found = nearest(placed, (p) => Math.hypot(p.x - x, p.y - y), reach);
    const highlight = (over: Sheet) =>
      found && over.disc(found.x, found.y, found.dot.radius + 3, { stroke: over.ink.strong, width: 1.5 });
    return found && { highlight, ...found.dot.hit() };
  };
}
