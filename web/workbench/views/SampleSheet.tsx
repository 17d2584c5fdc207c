import { useSignal } from "@preact/signals";
import { countOf, matches } from "../../shared/format";
import { Button, Empty, Search, Select, Text } from "../parts/controls";
import { List } from "../parts/List";
import { colourBy } from "../preferences";
import { coloursOf } from "../samples";
import { change, study, tell } from "../state";
import { addRuns, loadFile } from "../study";
import type { Description, Sample } from "../types";

const roles = ["sample", "blank", "qc", "standard"];

/** The study's samples, with all that can be said of each. */
export function SampleSheet() {
  const query = useSignal("");
  const ticked = useSignal<string[]>([]);
  const all = study.value?.samples ?? [];
  const colours = new Map(coloursOf(all, colourBy.value).map((colour, i) => [all[i], colour]));
  const shown = all.filter((s) => matches(query.value, `${s.name} ${s.set} ${s.role}`));
  // Rows that the search hides are never changed.
  const names = shown.map((s) => s.name).filter((name) => ticked.value.includes(name));

  if (all.length === 0) {
    return (
      <section class="panel">
        <Empty title="Add the study's raw files">
          <p>
            elute reads mzML, mzXML, mzData and netCDF. Convert a vendor's files with ProteoWizard's msconvert first.
          </p>
          <Button kind="primary" onClick={addRuns}>
            Add raw files…
          </Button>
        </Empty>
      </section>
    );
  }

  function tick(name: string, event: MouseEvent): void {
    const [from, to] = [ticked.value.at(-1), name].map((end) => shown.findIndex((s) => s.name === end));
    const range =
      event.shiftKey && from !== undefined && to !== undefined && from >= 0
        ? shown.slice(Math.min(from, to), Math.max(from, to) + 1)
        : [];
    const rest = ticked.value.filter((other) => other !== name);
    ticked.value = names.includes(name) ? rest : [...rest, ...range.map((s) => s.name), name];
  }

  function row(sample: Sample) {
    const { name } = sample;
    const set = (d: Description) => change("samples/describe", { names: names.includes(name) ? names : [name], ...d });
    const setNumber = (key: "order" | "scaling", none: number) => (text: string) => {
      const value = text.trim() ? Number(text) : none;
      if (!Number.isFinite(value) || (key === "order" && !Number.isSafeInteger(value))) {
        return tell(
          `The ${key} cannot be "${text}": write ${key === "order" ? "a whole number" : "a number with a decimal point"}.`,
          "fault",
        );
      }
      return key === "order" ? change("samples/describe", { names: [name], order: value }) : set({ scaling: value });
    };
    return (
      <div key={name} class={`row sample ${names.includes(name) ? "selected" : ""} ${sample.leftOut ? "out" : ""}`}>
        <input
          type="checkbox"
          aria-label={`Select ${name}`}
          checked={names.includes(name)}
          onClick={(event) => tick(name, event)}
        />
        <span
          class={sample.missing ? "clip fault" : "clip"}
          title={sample.missing ? `Missing: ${sample.path}` : sample.path}
        >
          {name}
        </span>
        <Text label={`Set of ${name}`} value={sample.set} onChange={(text) => set({ set: text })} />
        <Select label={`Role of ${name}`} choices={roles} value={sample.role} onChange={(role) => set({ role })} />
        <Text
          label={`Order of ${name}`}
          value={sample.order ? String(sample.order) : ""}
          onChange={setNumber("order", 0)}
        />
        <Text label={`Scaling of ${name}`} value={String(sample.scaling)} onChange={setNumber("scaling", 1)} />
        <Text label={`Time of ${name}`} value={sample.time} onChange={(time) => set({ time })} />
        <span class="bar">
          <input
            type="color"
            aria-label={`Colour of ${name}`}
            value={colours.get(sample)}
            onChange={(event) => set({ colour: event.currentTarget.value })}
          />
          {sample.colour && (
            <Button kind="quiet" title="The usual colour" onClick={() => set({ colour: "" })}>
              ↺
            </Button>
          )}
        </span>
        <input
          type="checkbox"
          aria-label={`Show ${name}`}
          checked={!sample.hidden}
          onChange={() => set({ hidden: !sample.hidden })}
        />
        <input
          type="checkbox"
          aria-label={`Use ${name}`}
          checked={!sample.leftOut}
          onChange={() => set({ leftOut: !sample.leftOut })}
        />
      </div>
    );
  }

  const everyOne = names.length === shown.length && names.length > 0;
  const head = (
    <div class="row head sample">
      <input
        type="checkbox"
        aria-label="Select all"
        checked={everyOne}
        onChange={() => (ticked.value = everyOne ? [] : shown.map((s) => s.name))}
      />
      <span>Sample</span>
      <span title="The group that it is compared in">Set</span>
      <span>Role</span>
      <span title="Its place in the injection sequence">Order</span>
      <span title="Multiplies its quantities">Scaling</span>
      <span title="Its place in a time course: minutes, or with a unit, as in 30 s or 2 h">Time (min)</span>
      <span>Colour</span>
      <span title="Draw it in plots">Show</span>
      <span title="Take it into statistics, and the next analysis">Use</span>
    </div>
  );
  return (
    <section class="panel">
      <header class="bar">
        <h2>{countOf(all.length, "sample")}</h2>
        <span class="grow">
          <Search label="Search the samples" of={query} />
        </span>
        <Button onClick={addRuns}>Add raw files…</Button>
        <Button onClick={() => loadFile("samples", "Choose a sample sheet")}>Sample sheet…</Button>
        <Button
          disabled={names.length === 0}
          title="From the study; the raw files are not touched"
          onClick={() => change("samples/remove", { names })}
        >
          Remove
        </Button>
      </header>
      <List id="sheet" items={shown} head={head} row={row} rowHeight={28} />
      <footer class="hint">
        {names.length > 1
          ? `A change to one of the ${names.length} ticked rows is made to all of them.`
          : "Tick several rows to give them a set, role or colour at once."}
      </footer>
    </section>
  );
}
