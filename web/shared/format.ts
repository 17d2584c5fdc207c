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

export function labelWithUnit({ label, unit }: { label: string; unit: string }): string {
  return unit ? `${label} (${unit})` : label;
}

/** Orders names as people do: "s2" before "s10". */
export const compareNames = new Intl.Collator("en", { numeric: true }).compare;

/** Tells whether a text holds each word of a query, in any case. */
export function matches(query: string, text: string): boolean {
  const lower = text.toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}
