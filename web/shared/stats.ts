export type Range = [min: number, max: number];

/** Returns the least and greatest value, or nothing when there is none. */
export function extent(values: Iterable<number>): Range | undefined {
  let min = Infinity;
  let max = -Infinity;
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return min <= max ? [min, max] : undefined;
}

/** Interpolates between the sorted values, as R does by default. */
export function quantile(values: number[], share: number): number {
  const sorted = Float64Array.from(values).sort();
  const place = (sorted.length - 1) * share;
  const [below, above] = [sorted[Math.floor(place)] ?? NaN, sorted[Math.ceil(place)] ?? NaN];
  return below + (place % 1) * (above - below);
}

export function median(values: number[]): number {
  return quantile(values, 0.5);
}
