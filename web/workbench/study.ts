// Opening a study, and giving it its files.

import { batch } from "@preact/signals";
import { type Answer, call, fetchTicket, type Request } from "./api";
import { confirm } from "./parts/dialog";
import { pickFile, pickPaths } from "./parts/files";
import { recentStudies } from "./preferences";

import { change, complain, refresh, startJob, study, table, tableName, tell, trial, view } from "./state";

/** An empty path closes the study. */
export async function openStudy(path: string, create = false): Promise<void> {
  try {
    await call("open", { path, create });
    batch(() => {
      [study.value, table.value, tableName.value, view.value] = [undefined, undefined, "", "Peaks"];
    });
    await refresh();
  } catch (error) {
    complain(error);
  }
}

study.subscribe((now) => {
  const recent = recentStudies.peek();
  if (now && recent[0] !== now.folder) recentStudies.value = [...new Set([now.folder, ...recent])].slice(0, 6);
});

export async function pickStudy(create: boolean): Promise<void> {
  const paths = await pickPaths(
    create ? "Where shall the new study be kept?" : "Open a study",
    create ? "new" : "study",
  );
  if (paths?.[0]) await openStudy(paths[0], create);
}

export async function addRuns(): Promise<void> {
  const paths = await pickPaths("Add raw files", "runs");
  if (!paths || !(await change("samples/add", { paths }))) return;
  // Until there are features, the runs are read at once, so that there is something to look at.
  if (study.value?.tables.every((t) => t.name === trial)) await startJob("read");
}

export async function detect(): Promise<void> {
  const edited = study.value?.tables.some((t) => t.name === "features" && t.edits > 0);
  const warning =
    "The new table takes over your marks and notes, but not the bounds that you moved or the rows that you added or deleted. Those stay in the present table, which is kept under another name.";
  if (!edited || (await confirm("Detect again?", warning, "Detect"))) await startJob("detect");
}

export async function locateRuns(): Promise<void> {
  const paths = await pickPaths("Where are the raw files now?", "runs");
  if (paths) await change("samples/locate", { paths });
}

export function setSetting(name: string, value: string): Promise<unknown> {
  return change("settings/set", { values: { [name]: value } });
}

/** Asks for the file that a setting names. */
export async function loadFile(setting: string, title: string): Promise<void> {
  const path = await pickFile(title);
  if (path) await setSetting(setting, path);
}

export function download(request: Request<"export">): Promise<void> {
  return fetchWritten(call("export", request));
}

/** Has the browser save a file once the server has written it. */
export async function fetchWritten(writing: Promise<Answer<"export">>): Promise<void> {
  const slow = setTimeout(() => tell("Writing the file…"), 400);
  try {
    const { ticket, warnings } = await writing;
    if (warnings) tell(warnings.join("\n"), "warning");
    fetchTicket(ticket);
  } catch (error) {
    complain(error);
  }
  clearTimeout(slow);
}
