// Choosing among the files of the machine that elute runs on.

import { useEffect, useState } from "preact/hooks";
import { countOf } from "../../shared/format";
import { useQuery } from "../hooks";
import { lastFolder } from "../preferences";
import { picked } from "../samples";
import type { Entry, Folder } from "../types";
import { Button, Empty, Text } from "./controls";
import { answerOf, Dialog } from "./dialog";
import { List } from "./List";

/** What is wanted: raw files or a folder of them, one other file, a study, or a place for a new one. */
type Wanted = "runs" | "file" | "study" | "new";

export function pickPaths(title: string, wanted: Wanted): Promise<string[] | undefined> {
  return answerOf<string[]>((answer) => <Picker title={title} wanted={wanted} answer={answer} />);
}

export async function pickFile(title: string): Promise<string | undefined> {
  return (await pickPaths(title, "file"))?.[0];
}

const isFolder = (entry: Entry) => entry.kind === "folder" || entry.kind === "study";

function sizeOf(bytes: number): string {
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}

/** Returns what the main button says, and what it would give. */
function outcome(wanted: Wanted, folder: Folder, chosen: string[], name: string): [string, string[]] {
  const runs = folder.entries.filter((entry) => entry.kind === "raw").length;
  if (wanted === "new") return ["Create", name.trim() ? [folder.path + folder.separator + name.trim()] : []];
  if (wanted === "study") return ["Open", chosen.length > 0 ? chosen : folder.study ? [folder.path] : []];
  if (wanted === "file") return ["Choose", chosen];
  if (chosen.length > 0) return [`Take ${countOf(chosen.length, "file")}`, chosen];
  return [runs > 0 ? `Take all ${countOf(runs, "raw file")}` : "Take this folder", [folder.path]];
}

function Picker({ title, wanted, answer }: { title: string; wanted: Wanted; answer(paths?: string[]): void }) {
  const [path, setPath] = useState(lastFolder.value);
  const [chosen, setChosen] = useState<string[]>([]);
  const [name, setName] = useState("my-study");
  const { data: folder, fault, loading } = useQuery("files", { path });
  useEffect(() => {
    setChosen(folder?.chosen ? [folder.chosen] : []);
    if (folder) lastFolder.value = folder.path;
  }, [folder]);

  const takes = (entry: Entry) =>
    entry.kind === ({ runs: "raw", file: "file", study: "study", new: "" } as const)[wanted];
  const entries = folder?.entries.filter((entry) => isFolder(entry) || takes(entry)) ?? [];
  const [verb, paths] = folder ? outcome(wanted, folder, chosen, name) : ["Choose", []];

  function click(entry: Entry, event: MouseEvent): void {
    const all = entries.filter(takes).map((other) => other.path);
    if (takes(entry)) setChosen(wanted === "runs" ? picked(chosen, all, entry.path, event) : [entry.path]);
    else if (event.detail <= 1) setPath(entry.path);
  }

  return (
    <Dialog title={title} kind="picker" onClose={() => answer()}>
      <div class="bar">
        <Button
          title="The folder above"
          disabled={folder?.parent === folder?.path}
          onClick={() => setPath(folder?.parent ?? "")}
        >
          ↑
        </Button>
        <span class="grow">
          <Text
            id="path"
            label="Path"
            placeholder="Type or paste a path"
            value={folder?.chosen || folder?.path || path}
            onChange={setPath}
          />
        </span>
        {folder?.places.map((place) => (
          <Button key={place.path} onClick={() => setPath(place.path)}>
            {place.name}
          </Button>
        ))}
      </div>
      {entries.length > 0 ? (
        <List
          key={folder?.path}
          items={entries}
          rowHeight={24}
          row={(entry) => (
            <button
              key={entry.path}
              type="button"
              class={`row entry ${entry.kind}`}
              aria-pressed={chosen.includes(entry.path)}
              onClick={(event) => click(entry, event)}
              onDblClick={() => takes(entry) && answer([entry.path])}
            >
              <i class="icon" />
              <span class="grow clip">{entry.name}</span>
              <span class="hint">{entry.kind === "study" ? "study" : isFolder(entry) ? "" : sizeOf(entry.size)}</span>
            </button>
          )}
        />
      ) : (
        <Empty>
          <p class={fault ? "fault" : ""}>{fault ?? (loading ? "" : "Nothing here can be chosen.")}</p>
          {fault && <Button onClick={() => setPath("")}>Go to where elute was started</Button>}
        </Empty>
      )}
      <footer class="bar">
        {wanted === "new" && (
          <label class="bar grow">
            The name of its folder
            <input
              class="grow"
              id="study-name"
              value={name}
              data-first
              onInput={(event) => setName(event.currentTarget.value)}
            />
          </label>
        )}
        {wanted === "runs" && (
          <span class="hint grow">mzML, mzXML, mzData or netCDF. Shift and Ctrl choose several.</span>
        )}
        <Button kind="primary end" disabled={paths.length === 0 || loading} onClick={() => answer(paths)}>
          {verb}
        </Button>
      </footer>
    </Dialog>
  );
}
