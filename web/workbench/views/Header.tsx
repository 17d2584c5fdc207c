import { formatCount } from "../../shared/format";
import { reverse } from "../curate";
import { showingKeys } from "../keys";
import { Button, Menu, Select, Toggle } from "../parts/controls";
import { dark } from "../preferences";
import { gone, startJob, study, tableName, trial, unsaved, view, views } from "../state";
import { detect, openStudy, pickStudy } from "../study";
import type { Study } from "../types";

export function Header() {
  return (
    <header id="top" class="bar">
      <h1>elute</h1>
      {study.value ? <StudyBar study={study.value} /> : <span class="grow" />}
      <Button kind="quiet" title={dark.value ? "Light theme" : "Dark theme"} onClick={() => (dark.value = !dark.value)}>
        ◐
      </Button>
      <Button kind="quiet" title="The keys (?)" onClick={() => (showingKeys.value = true)}>
        ?
      </Button>
    </header>
  );
}

function StudyBar({ study: { folder, tables, samples, undo, redo } }: { study: Study }) {
  const title = (name: string) =>
    name === trial
      ? "runs, before detection"
      : `${name} (${formatCount(tables.find((t) => t.name === name)?.features ?? 0)})`;
  return (
    <>
      <Menu label={`${folder.split(/[\\/]/).filter(Boolean).at(-1) ?? folder} ▾`} title={folder} kind="study">
        <Button onClick={() => pickStudy(true)}>New study…</Button>
        <Button onClick={() => pickStudy(false)}>Open a study…</Button>
        <Button onClick={() => openStudy("")}>Close this study</Button>
      </Menu>
      <Toggle kind="tabs" label="View" choices={views} value={view.value} onChange={(next) => (view.value = next)} />
      <span class="grow" />
      <span id="saved" class="hint" role="status">
        {gone.value ? "Not connected" : unsaved.value > 0 ? "Saving…" : "Saved"}
      </span>
      <Button
        kind="quiet"
        title={undo ? `Undo ${undo} (Ctrl+Z)` : "Nothing to undo"}
        disabled={!undo}
        onClick={() => reverse("undo")}
      >
        ↶
      </Button>
      <Button
        kind="quiet"
        title={redo ? `Redo ${redo} (Ctrl+Y)` : "Nothing to redo"}
        disabled={!redo}
        onClick={() => reverse("redo")}
      >
        ↷
      </Button>
      {tables.length > 0 && (
        <Select
          id="table"
          label="Table"
          choices={tables.map((t) => t.name)}
          names={title}
          value={tableName.value}
          onChange={(name) => (tableName.value = name)}
        />
      )}
      <Button
        title="Align the runs, to look at the result before detecting"
        disabled={samples.length === 0}
        onClick={() => startJob("align")}
      >
        Align
      </Button>
      <Button
        kind="primary"
        title="Align the runs and find their features"
        disabled={samples.length === 0}
        onClick={detect}
      >
        Detect
      </Button>
    </>
  );
}
