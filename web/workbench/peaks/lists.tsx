import { useComputed, useSignal } from "@preact/signals";
import { matches } from "../../shared/format";
import { useQuery } from "../hooks";
import { Button, Search, Toggle } from "../parts/controls";
import { ask } from "../parts/dialog";
import { List } from "../parts/List";
import { colourBy } from "../preferences";
import { rows, rowsById } from "../rows";
import { chooseSample, chosenSamples, classOf, colours, columns, describe, shortNames } from "../samples";
import { change, tableName } from "../state";
import { loadFile } from "../study";
import { showFeature, showSubject, subject } from "../subject";
import type { Row, Subject } from "../types";

export function SampleList() {
  const all = columns.value;
  const names = all.map((sample) => sample.name);
  const chosen = chosenSamples.value;
  return (
    <section id="samples" class="panel">
      <header class="bar">
        <h2 class="grow">Samples</h2>
        <Toggle
          label="Colour by"
          choices={["set", "sample"] as const}
          value={colourBy.value}
          onChange={(by) => (colourBy.value = by)}
        />
      </header>
      <List
        items={all}
        row={(sample, i) => (
          <div
            key={sample.name}
            class={`row bar ${chosen.includes(sample.name) ? "selected" : ""} ${sample.leftOut ? "out" : ""}`}
          >
            <input
              type="checkbox"
              class="swatch"
              style={{ "--colour": colours.value[i] }}
              title={`${sample.hidden ? "Show" : "Hide"} ${sample.name}`}
              checked={!sample.hidden}
              onChange={() =>
                describe(chosen.includes(sample.name) ? chosen : [sample.name], { hidden: !sample.hidden })
              }
            />
            <Button
              kind="cell grow"
              title={`${sample.name}: click to look at it, and edit it, alone; Shift and Ctrl choose several`}
              onClick={(event) => chooseSample(sample.name, names, event)}
            >
              <span class="grow clip ending">
                <bdi>{shortNames.value[i]}</bdi>
              </span>
              <span class="hint clip aside">{classOf(sample) === "sample" ? "" : classOf(sample)}</span>
            </Button>
          </div>
        )}
      />
    </section>
  );
}

interface Item {
  name: string;
  detail: string;
  subject: Subject;
}

/** The compounds of the list, or the transitions of the runs. One that the table has leads to its feature. */
export function CompoundList() {
  const query = useSignal("");
  const wanted = useSignal<"Compounds" | "Transitions" | undefined>(undefined);
  const list = useQuery("compounds", {}).data;
  const transitions = useQuery("runs", { table: tableName.value }).data?.transitions ?? [];
  const best = useComputed(() => {
    const found = new Map<string, Row>();
    for (const row of rows.value)
      if (row.compound && row.id === row.cluster && (row.candidate ?? 0) <= 1) found.set(row.compound, row);
    return found;
  }).value;
  const kind = transitions.length === 0 ? "Compounds" : (wanted.value ?? (list?.common ? "Transitions" : "Compounds"));
  const all: Item[] =
    kind === "Compounds"
      ? (list?.compounds ?? []).map((c, compound) => ({ name: c.name, detail: c.formula, subject: { compound } }))
      : transitions.map((t) => ({
          name: t.name,
          detail: t.name === t.own ? "" : t.own,
          subject: { acquisition: t.acquisition },
        }));
  const items = all.filter((item) => matches(query.value, `${item.name} ${item.detail}`));
  const now = subject.value;
  const shown = rowsById.value.get(now.id ?? 0)?.compound;
  const isCurrent = ({ name, subject: s }: Item) =>
    now.id ? name === shown : s.compound === now.compound && s.acquisition === now.acquisition;

  async function rename({ name, detail, subject: { acquisition } }: Item): Promise<void> {
    const given = await ask(`Name the transition ${detail || name}`, name, "Rename");
    if (given !== undefined && acquisition)
      await change("transition/rename", { table: tableName.value, acquisition, name: given });
  }

  return (
    <section id="compounds" class="panel">
      <header class="bar">
        {transitions.length > 0 ? (
          <Toggle
            kind="tabs"
            label="List"
            choices={["Compounds", "Transitions"] as const}
            value={kind}
            onChange={(next) => (wanted.value = next)}
          />
        ) : (
          <h2>{list?.common ? "Common metabolites" : "Compounds"}</h2>
        )}
      </header>
      <div class="bar padded">
        <Search id="compound-search" label={`Search ${all.length}`} of={query} />
        {kind === "Compounds" && (
          <Button title="Load a list of compounds" onClick={() => loadFile("compounds", "Choose a list of compounds")}>
            Load…
          </Button>
        )}
      </div>
      {list?.fault && kind === "Compounds" && <p class="fault padded">{list.fault}</p>}
      <List
        items={items}
        current={items.findIndex(isCurrent)}
        row={(item, i) => {
          const row = best.get(item.name);
          return (
            <div key={i} class={`row bar ${isCurrent(item) ? "selected" : ""}`}>
              <Button
                kind="cell grow"
                title={`${item.name} ${item.detail}`}
                onClick={() => (row ? showFeature(row.id) : showSubject(item.subject))}
              >
                <span class="grow clip">{item.name}</span>
                <span class={`status ${row?.status ?? ""}`} title={row?.status}>
                  {row?.status === "ambiguous" ? "?" : row?.status === "absent" ? "absent" : row ? "●" : ""}
                </span>
              </Button>
              {kind === "Transitions" && (
                <Button kind="quiet" title={`Rename ${item.name}`} onClick={() => rename(item)}>
                  ✎
                </Button>
              )}
            </div>
          );
        }}
      />
    </section>
  );
}
