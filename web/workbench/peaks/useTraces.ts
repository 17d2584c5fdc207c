import { type Query, useForesight, useQuery } from "../hooks";
import { autoZoom } from "../preferences";
import { shownColumns } from "../samples";
import { look, nextLook, place } from "../subject";
import type { Look, TracesRequest } from "../types";

/** Returns how many points a trace may have, so that all together are drawn at once. */
function pointsFor(traces: number): number {
  return Math.round(Math.max(100, Math.min(1600, 40_000 / Math.max(1, traces))));
}

/** Reads the traces of what is looked at, over the times that are shown. */
export function useTraces(more: Partial<TracesRequest>, foresee = false): Query<"traces"> {
  const columns = shownColumns.value;
  const [near, { times }] = [autoZoom.value, place.value];
  const rest = { near, columns, points: pointsFor(columns.length), ...more };
  const query = useQuery("traces", look.value && { ...look.value, times, ...rest });
  const next = foresee && !query.loading ? nextLook.value : undefined;
  useForesight("traces", next && { ...next, times: near ? undefined : times, ...rest });
  return query;
}

/** Returns what a request for traces looked at. */
export function lookOf({ table, id, acquisition, compound, typed, polarity, sum, tuned }: Look): Look {
  return { table, id, acquisition, compound, typed, polarity, sum, tuned };
}
