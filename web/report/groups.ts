import { type Run, runs } from "./data";

export type Grouping = "set" | "role";

export interface Group {
  name: string;
  color: string;
  runs: Run[];
}

// From the palettes of Okabe and Ito and of Tol, without the reds: red means flagged.
export const palette = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#332288", "#8c8c8c"];

/** The ways to group these runs, the most telling first. */
export const groupings: Grouping[] = runs.some((run) => run.set) ? ["set", "role"] : ["role"];

/** Returns the groups in the order of their first injections, so that neighbours differ in colour. */
export function groupRuns(grouping: Grouping): Group[] {
  const groups = new Map<string, Group>();
  for (const run of runs) {
    const name = (grouping === "set" && run.set) || run.role || "sample";
    const group = groups.get(name) ?? { name, color: palette[groups.size % palette.length] ?? "", runs: [] };
    group.runs.push(run);
    groups.set(name, group);
  }
  return [...groups.values()];
}
