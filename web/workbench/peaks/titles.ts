import { rowsById } from "../rows";
import type { Look, Row, Traces } from "../types";

export function signOf(polarity: number): string {
  return polarity > 0 ? "+" : polarity < 0 ? "−" : "";
}

function wordOf(polarity: number): string {
  return polarity > 0 ? "positive" : polarity < 0 ? "negative" : "";
}

/** Names a row by its compound or else by its m/z, and says which isotopologue it is unless all are summed. */
export function titleOf(row: Row, summed = false): string {
  const isotope = summed || row.isotope === "M0" ? "" : row.isotope;
  return [row.compound ?? (row.mz === null ? `Feature ${row.id}` : `m/z ${row.mz.toFixed(4)}`), isotope]
    .filter((part) => part)
    .join(" ");
}

export function featureTitle(look: Look | undefined): string {
  const row = rowsById.value.get(look?.id ?? 0);
  return row ? titleOf(row, look?.sum) : "";
}

/** Returns what traces are of, and how they were read. */
export function describeTraces(look: Look, data: Traces): [title: string, detail: string] {
  if (data.channels === 0) return ["Total ion current", wordOf(data.polarity)];
  if (data.mz === null) return [featureTitle(look), ""];
  const title = featureTitle(look) || data.compound || `m/z ${data.mz}`;
  const [low, high] = data.window;
  const monitored = data.product > 0 || high === 0;
  const ion = monitored
    ? `${data.mz.toFixed(2)} → ${data.product ? data.product.toFixed(2) : "all"}`
    : `m/z ${low.toFixed(4)} to ${high.toFixed(4)}`;
  const what =
    data.channels > 1
      ? `sum of ${data.channels} ${monitored ? "transitions" : "isotopologues"}, from ${data.mz.toFixed(monitored ? 2 : 4)}`
      : ion;
  return [title, [data.adduct || wordOf(data.polarity), what].filter((part) => part).join(" · ")];
}
