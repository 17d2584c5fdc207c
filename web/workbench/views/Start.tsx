import { Button, Empty } from "../parts/controls";
import { recentStudies } from "../preferences";
import { startJob, study, tableName, version, view } from "../state";
import { openStudy, pickStudy } from "../study";

export function Start() {
  return (
    <Empty title="From raw files to a table that you can trust">
      <p>
        A study is a folder that keeps your samples, settings, features and edits. Your raw files stay where they are.
      </p>
      <div class="bar">
        <Button kind="primary" onClick={() => pickStudy(true)}>
          New study…
        </Button>
        <Button onClick={() => pickStudy(false)}>Open a study…</Button>
      </div>
      {recentStudies.value.length > 0 && <h3>Recent</h3>}
      {recentStudies.value.map((path) => (
        <Button key={path} kind="link" onClick={() => openStudy(path)}>
          {path}
        </Button>
      ))}
      <p class="hint">elute {version.value}. Nothing leaves this machine.</p>
    </Empty>
  );
}

/** Stands in for a view that needs a table. */
export function NothingYet() {
  if (study.value?.tables.length) return null;
  if (study.value?.samples.length) return <Undetected />;
  return (
    <Empty title="No runs yet">
      <p>Add the study's raw files first.</p>
      <Button kind="primary" onClick={() => (view.value = "Setup")}>
        Go to Setup
      </Button>
    </Empty>
  );
}

export function Undetected() {
  if (study.value?.tables.some((t) => t.name === "features")) {
    return (
      <Empty title="These are the runs as you last aligned them">
        <p>Your features are as they were. Detect again to give them this alignment.</p>
        <Button kind="primary" onClick={() => (tableName.value = "features")}>
          Back to the features
        </Button>
      </Empty>
    );
  }
  return (
    <Empty title="No features yet">
      <p>
        Detect aligns the runs and finds their features, or the compounds of your list. Most studies need no settings.
      </p>
      <Button kind="primary" onClick={() => startJob("detect")}>
        Detect features
      </Button>
    </Empty>
  );
}
