import { useMemo, useState } from "preact/hooks";
import { countOf, formatCount, formatValue } from "../../shared/format";
import { copyToTable } from "../curate";
import { useQuery } from "../hooks";
import { Button, Empty, Select } from "../parts/controls";
import { Groups } from "../parts/Form";
import { List } from "../parts/List";
import { NoLines } from "../peaks/FeatureTable";
import { titleOf } from "../peaks/titles";
import {
  type Point,
  scatterPainter,
  scatterPoints,
  scorePainter,
  volcanoPainter,
  volcanoPoints,
} from "../plot/comparison";
import { Plot } from "../plot/Plot";
import type { Drag } from "../plot/painter";
import { rows, rowsById } from "../rows";
import { classesOf, classOf, coloursOf, columns, grey } from "../samples";
import { forOneStudy, tableName, view } from "../state";
import { download } from "../study";
import { showFeature } from "../subject";
import type { Choice, Comparison, Values } from "../types";

const wantedSets = forOneStudy<string[]>([]);
const settings = forOneStudy<Values>({});
const rowChoice = forOneStudy<Values>({ features: "not-bad" }, tableName);

export function Statistics() {
  const forms = useQuery("settings", { table: tableName.value }).data;
  const grouped = columns.value.filter((sample) => sample.set && !sample.leftOut);
  const known = [...new Set([...classesOf(grouped), ...grouped.map((s) => s.set)])].filter((name) =>
    grouped.some((s) => s.set === name),
  );
  const kept = wantedSets.value.filter((name) => known.includes(name));
  const sets = kept.length >= 2 ? kept : known.slice(0, 2);
  const request: Choice = {
    choice: { ...rowChoice.value, table: tableName.value },
    statistics: { ...settings.value, sets: sets.join(",") },
  };
  const { data, fault, loading } = useQuery(
    "statistics",
    sets.length >= 2 && rows.value.length > 0 ? request : undefined,
  );
  if (rows.value.length === 0) return <NoLines />;
  if (sets.length < 2) {
    return (
      <Empty title="Nothing to compare yet">
        <p>Give the samples two sets or more, such as control and treated.</p>
        <Button kind="primary" onClick={() => (view.value = "Setup")}>
          Go to Setup
        </Button>
      </Empty>
    );
  }
  /** Choosing a set that is there already swaps the two. */
  const put = (k: number, name: string) =>
    (wantedSets.value = sets.map((other, j) => (j === k ? name : other === name ? (sets[k] ?? "") : other)));
  const more = known.find((name) => !sets.includes(name));
  const chooseRows = forms?.choice
    .filter((f) => f.name !== "table")
    .map((f) => ({ ...f, group: "Rows", default: f.name === "features" ? "not-bad" : f.default }));
  return (
    <div id="statistics" class="sided">
      <section class="panel">
        <header class="bar">
          <h2 class="grow">Compare</h2>
          <Button disabled={!data} onClick={() => download(request)}>
            Save as CSV
          </Button>
        </header>
        <div class="scroll">
          <div class="form brief">
            {sets.map((name, k) => (
              <div key={name} class="field">
                <span>{k === 0 ? "Control" : "Against"}</span>
                <span class="bar">
                  <Select
                    id={`set-${k}`}
                    label={`Set ${k + 1}`}
                    choices={known}
                    value={name}
                    onChange={(next) => put(k, next)}
                  />
                  {sets.length > 2 && (
                    <Button
                      kind="quiet"
                      title="Take this set out"
                      onClick={() => (wantedSets.value = sets.filter((other) => other !== name))}
                    >
                      ✕
                    </Button>
                  )}
                </span>
              </div>
            ))}
          </div>
          {more && (
            <Button kind="link" onClick={() => (wantedSets.value = [...sets, more])}>
              Add a set
            </Button>
          )}
          <p id="method" class="hint">
            {data && `${data.method}.`}{" "}
            {rowChoice.value.features === "not-bad" && data && "Features that are marked bad are left out."}
          </p>
          {data?.warnings.map((warning) => (
            <p key={warning} class="warning">
              {warning}
            </p>
          ))}
          <Groups
            prefix="stats"
            fields={forms?.statistics.filter((f) => f.name !== "sets") ?? []}
            values={settings.value}
            onChange={(name, value) => (settings.value = { ...settings.value, [name]: value })}
          />
          <Groups
            prefix="stats"
            fields={chooseRows ?? []}
            values={rowChoice.value}
            onChange={(name, value) => (rowChoice.value = { ...rowChoice.value, [name]: value })}
          />
        </div>
      </section>
      {data ? (
        <Outcome comparison={data} loading={loading} />
      ) : (
        <section class="panel">
          <Empty>
            <p class={fault ? "fault" : "hint"}>{fault ?? "Comparing…"}</p>
          </Empty>
        </section>
      )}
    </div>
  );
}

function title(id: number): string {
  const row = rowsById.peek().get(id);
  return row ? `${titleOf(row)} at ${row.rt?.toFixed(2) ?? "–"} min` : "";
}

function Outcome({ comparison: c, loading }: { comparison: Comparison; loading: boolean }) {
  const [selected, setSelected] = useState<ReadonlySet<number>>(new Set());
  const samples = columns.value;
  const [volcano, scatter] = useMemo(() => [volcanoPoints(c), scatterPoints(c)], [c]);
  const painters = useMemo(() => {
    const features = { comparison: c, selected, title, open: showFeature };
    const colours = coloursOf(
      samples.map((sample) => ({ ...sample, colour: "" })),
      "set",
    );
    const colourOf = (set: string) => colours[samples.findIndex((sample) => classOf(sample) === set)] ?? grey;
    return {
      volcano: volcanoPainter(volcano, features),
      scatter: scatterPainter(scatter, features),
      scores: scorePainter(c, colourOf),
    };
  }, [c, volcano, scatter, selected, samples]);
  const select =
    (points: Point[]) =>
    ({ x, y, event }: Drag) => {
      const inside = points
        .filter((p) => p.x >= x[0] && p.x <= x[1] && p.y >= y[0] && p.y <= y[1])
        .map((p) => c.ids[p.index] ?? 0);
      setSelected(new Set([...(event.shiftKey ? selected : []), ...inside]));
    };
  const listed = c.ids
    .flatMap((id, index) => ((selected.size > 0 ? selected.has(id) : c.differs[index]) ? [{ id, index }] : []))
    .sort((a, b) => (c.p[a.index] ?? 1) - (c.p[b.index] ?? 1));
  async function makeTable(): Promise<void> {
    if (await copyToTable(listed.map(({ id }) => id))) view.value = "Peaks";
  }
  const panel = (name: string, hint: string, plot: preact.VNode) => (
    <section class="panel">
      <header class="bar">
        <h2>{name}</h2>
        <span class="hint clip">{hint}</span>
      </header>
      {plot}
    </section>
  );
  const head = (
    <div class="row head hit">
      <span>Feature</span>
      <span class="number">log2 fold</span>
      <span class="number">p</span>
      <span class="number">q</span>
    </div>
  );
  return (
    <div class="quarters">
      {panel(
        "Volcano",
        "Click a feature to open it. Drag a box to select some.",
        <Plot
          id="volcano"
          boxes
          title={`Volcano, q ≤ ${c.alpha}`}
          painter={painters.volcano}
          loading={loading}
          onDrag={select(volcano)}
        />,
      )}
      {panel(
        "Scatter",
        c.sets.length > 2 ? "Of the first two sets; the colour is by the test of all" : "",
        <Plot
          id="scatter"
          boxes
          title={`Means, q ≤ ${c.alpha}`}
          painter={painters.scatter}
          loading={loading}
          onDrag={select(scatter)}
        />,
      )}
      {panel(
        "PCA",
        "Of the standardised logs of all tested features",
        <Plot id="pca" title="Principal components" painter={painters.scores} loading={loading} />,
      )}
      <section id="hits" class="panel">
        <header class="bar">
          <h2 class="grow">
            {selected.size > 0
              ? `${countOf(listed.length, "feature")} selected`
              : `${formatCount(listed.length)} of ${formatCount(c.ids.length)} differ, at q ≤ ${c.alpha}`}
          </h2>
          {selected.size > 0 && <Button onClick={() => setSelected(new Set())}>Clear</Button>}
          <Button disabled={listed.length === 0} onClick={makeTable}>
            Make a table…
          </Button>
        </header>
        <List
          items={listed}
          head={head}
          row={({ id, index }) => (
            <button key={id} type="button" class="row hit" onClick={() => showFeature(id)}>
              <span class="clip">{title(id)}</span>
              <span class="number">{c.fold[index]?.toFixed(2)}</span>
              <span class="number">{formatValue(c.p[index] ?? null)}</span>
              <span class="number">{formatValue(c.q[index] ?? null)}</span>
            </button>
          )}
        />
      </section>
    </div>
  );
}
