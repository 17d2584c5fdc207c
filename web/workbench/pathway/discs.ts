// A disc between two steps, as internal/report/pathway_discs.go has it for files.

import type { Shape } from "../../shared/shapes";
import type { Disc, Figure, Look } from "./types";

/** Returns the values on either side of a position, and how far it is from the first. */
export function around<T>(values: T[], position: number): [T | undefined, T | undefined, number] {
  const before = Math.min(Math.floor(position), values.length - 1);
  return [values[before], values[before + 1] ?? values[before], position - before];
}

function blend(from: string, to: string, share: number): string {
  const channel = (colour: string, i: number) => Number.parseInt(colour.slice(i, i + 2), 16);
  const mixed = [1, 3, 5].map((i) => Math.round(channel(from, i) + share * (channel(to, i) - channel(from, i))));
  return `rgb(${mixed.join()})`;
}

/** Looks of different kinds change halfway. */
export function lookAt({ looks }: Disc, position: number): Look {
  const [a, b, share] = around(looks, position);
  if (!a || !b) return { radius: 0 };
  const mix = (from: number, to = 0) => from + share * (to - from);
  return {
    ...(share < 0.5 ? a : b),
    radius: mix(a.radius, b.radius),
    ...(a.fill && b.fill && { fill: blend(a.fill, b.fill, share) }),
    ...(a.shares && b.shares && { shares: a.shares.map((from, k) => mix(from, b.shares?.[k])) }),
  };
}

export function discShapes({ sectors, rim }: Figure, x: number, y: number, { radius, shares, fill }: Look): Shape[] {
  const corners = 64;
  const shapes: Shape[] = [];
  let start = 0;
  shares?.forEach((share, k) => {
    const [points, n] = [[x, y], Math.ceil(share * corners)];
    for (let i = 0; i <= n && n > 0; i++) {
      const angle = 2 * Math.PI * (start + (share * i) / n);
      points.push(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
    }
    start += share;
    shapes.push({ points, fill: sectors[k]?.colour, radius: share > 0.9995 ? radius : 0 });
  });
  return [...shapes, { points: [x, y], radius, fill, stroke: rim, dash: fill || shares ? 0 : (Math.PI * radius) / 12 }];
}
