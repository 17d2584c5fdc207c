import { exponential } from "./format";
import type { Range } from "./stats";

export interface Tick {
  value: number;
  label: string;
}

export interface Scale {
  title: string;
  /** Maps a value to its share of the axis, from 0 to 1. */
  at(value: number): number;
  /** The inverse of at. */
  back(share: number): number;
  /** Returns about so many ticks. */
  ticks(count: number): Tick[];
  /** Says that the ticks are names, which may be slanted and cut short. */
  named?: boolean;
}

/** Widens a range, so that no mark sits on the frame and rounding in the last digit does not look like scatter. */
export function padded([min, max]: Range): Range {
  if (min === 0 && max === 0) return [-0.07, 1];
  const margin = Math.max((max - min) * 0.07, Math.abs(max) * 0.002);
  return [min - margin, max + margin];
}

export function linear(title: string, range: Range, leastStep = 0): Scale {
  const [min, max] = range;
  return {
    title,
    at: (value) => (value - min) / (max - min),
    back: (share) => min + share * (max - min),
    ticks: (count) => roundTicks(range, Math.max((max - min) / count, leastStep)),
  };
}

/** Makes a scale for a range above zero, which it pads itself. */
export function logarithmic(title: string, [least, most]: Range): Scale {
  const [min, max] = padded([Math.log10(least), Math.log10(most)]);
  return {
    title,
    at: (value) => (Math.log10(value) - min) / (max - min),
    back: (share) => 10 ** (min + share * (max - min)),
    ticks(count) {
      if (max - min < 1) return linear("", [10 ** min, 10 ** max]).ticks(count);
      const stride = Math.ceil((max - min) / count);
      const factors = (max - min) * 2.5 <= count ? [1, 2, 5] : [1];
      const ticks: Tick[] = [];
      for (let power = Math.floor(min / stride) * stride; power <= max; power += stride) {
        for (const factor of factors) {
          const value = Number(`${factor}e${power}`);
          const label = max > 5 || min < -3 ? exponential(value, 0) : String(value);
          if (value >= 10 ** min && value <= 10 ** max) ticks.push({ value, label });
        }
      }
      return ticks;
    },
  };
}

/** Makes a scale on which each name has a band, with its index at the centre. */
export function bands(title: string, names: string[]): Scale {
  return {
    title,
    named: true,
    at: (index) => (index + 0.5) / names.length,
    back: (share) => Math.floor(share * names.length),
    ticks: () => names.map((label, value) => ({ value, label })),
  };
}

function roundTicks([min, max]: Range, roughStep: number): Tick[] {
  if (!(roughStep > 0 && Number.isFinite(max - min))) return [];
  let power = Math.floor(Math.log10(roughStep));
  const factor = [1, 2, 5].find((f) => f * 10 ** power * 1.5 >= roughStep) ?? 1;
  if (factor * 10 ** power * 1.5 < roughStep) power++;
  const step = factor * 10 ** power;
  const size = Math.max(Math.abs(min), Math.abs(max));
  const first = Math.ceil(min / step);
  return Array.from({ length: Math.floor(max / step) - first + 1 }, (_, i) => {
    const value = (first + i) * step;
    if (value === 0) return { value, label: "0" };
    if (size < 1e5 && size >= 1e-3) return { value, label: value.toFixed(Math.max(0, -power)) };
    const decimals = Math.floor(Math.log10(Math.abs(value)) + 1e-9) - power;
    return { value, label: exponential(value, Math.max(0, decimals)) };
  });
}
