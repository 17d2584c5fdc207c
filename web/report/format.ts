import type { Column } from "./data";

/** Writes a count whole, a large or tiny number in three digits, and any other in four. */
export function formatValue(value: number | null): string {
  if (value === null) return "–";
  const size = Math.abs(value);
  if (size >= 1e5 || (size > 0 && size < 1e-3)) return exponential(value, 2);
  return Number.isInteger(value) || size >= 1e3 ? value.toFixed(0) : value.toPrecision(4);
}

export function exponential(value: number, decimals: number): string {
  return value.toExponential(decimals).replace("+", "");
}

export function formatCount(n: number): string {
  return n.toLocaleString("en");
}

/** Writes "1 run" or "3,500 runs". */
export function countOf(n: number, noun: string): string {
  return `${formatCount(n)} ${noun}${n === 1 ? "" : "s"}`;
}

export function labelWithUnit(column: Column): string {
  return column.unit ? `${column.label} (${column.unit})` : column.label;
}
