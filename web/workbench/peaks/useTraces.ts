import { type Query, useQuery } from "../hooks";
import { autoZoom } from "../preferences";
import { shownColumns } from "../samples";
import { look, place } from "../subject";
import type { Look, TracesRequest } from "../types";

/** Returns how many points a trace may have, so that all together are drawn at once. */
export function pointsFor(traces: number): number {
  return Math.round(Math.max(100, Math.min(1600, 40_000 / Math.max(1, traces))));
}

/** Reads the traces of what is looked at, over the times that are shown. */
export function useTraces(more: Partial<TracesRequest>): Query<"traces"> {
  const columns = shownColumns.value;
  const request = look.value && {
    ...look.value,
    times: place.value.times,
    near: autoZoom.value,
    columns,
    points: pointsFor(columns.length),
    ...more,
  };
  return useQuery("traces", request);
}

/** Returns what a request for traces looked at. */
export function lookOf({ table, id, acquisition, compound, typed, polarity, sum, tuned }: TracesRequest): Look {
  return { table, id, acquisition, compound, typed, polarity, sum, tuned };
}
