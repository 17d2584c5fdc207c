import type { Scale } from "./scale";
import { type Sheet, shorten, widthOf } from "./shapes";

/** The area inside the axes, in CSS pixels. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x(value: number): number;
  y(value: number): number;
  /** The inverses of those two, held within the frame. */
  xAt(pixel: number): number;
  yAt(pixel: number): number;
}

const lineHeight = 14;
const longestName = 76;

/** Draws the grid, ticks and titles, and returns the room that they leave. */
export function drawAxes(sheet: Sheet, x: Scale, y: Scale): Frame {
  const { width, height, ink } = sheet;
  const top = sheet.top + 8;
  const right = 14;
  const yTicks = y.ticks(Math.max(3, (height - top) / 55));
  // The least margin lines up the frames of neighbouring charts.
  const left = (y.title ? 26 : 10) + Math.max(30, ...yTicks.map((tick) => widthOf(tick.label)));
  const inner = width - left - right;
  const xTicks = x.ticks(Math.max(3, inner / 90));
  const widest = xTicks.reduce((most, tick) => Math.max(most, widthOf(tick.label)), 0);
  const slanted = x.named === true && widest + 6 > inner / xTicks.length && inner / xTicks.length < longestName;
  const longest = Math.min(longestName, height / 3);
  const bottom = (x.title ? 22 : 6) + (slanted ? Math.min(widest, longest) * Math.SQRT1_2 + 10 : lineHeight);
  const tall = height - top - bottom;
  const held = (share: number) => Math.max(0, Math.min(1 - 1e-9, share));
  const frame: Frame = {
    left,
    top,
    width: inner,
    height: tall,
    x: (value) => left + x.at(value) * inner,
    y: (value) => top + (1 - y.at(value)) * tall,
    xAt: (pixel) => x.back(held((pixel - left) / inner)),
    yAt: (pixel) => y.back(held(1 - (pixel - top) / tall)),
  };
  const base = top + tall;
  sheet.frame = [left, top - 6, inner, tall + 8];

  let lastY = Infinity;
  for (const tick of yTicks) {
    const at = frame.y(tick.value);
    if (lastY - at < lineHeight) continue;
    lastY = at;
    sheet.rule(left, at, inner, 1, ink.grid);
    sheet.text(tick.label, left - 6, at, { before: 1 });
  }

  sheet.rule(left, base, inner, 1, ink.axis);
  let free = -Infinity;
  for (const tick of xTicks) {
    const at = frame.x(tick.value);
    const half = slanted ? lineHeight * 0.6 : Math.min(widthOf(tick.label) + 4, inner / xTicks.length - 2) / 2;
    if (at - half < free || at + half > width + 2) continue;
    const label = x.named ? shorten(tick.label, slanted ? longest : inner / xTicks.length - 6) : tick.label;
    free = at + half;
    sheet.rule(at, base, 1, 4, ink.axis);
    if (slanted) sheet.text(label, at + 2, base + 9, { before: 1, angle: 45 });
    else sheet.text(label, at, base + 12, { before: 0.5 });
  }

  sheet.text(shorten(x.title, inner), left + inner / 2, height - 8, { before: 0.5 });
  sheet.text(shorten(y.title, tall + 16), 8, top + tall / 2, { before: 0.5, angle: 90 });
  return frame;
}
