import { useMemo, useState } from "preact/hooks";
import { drawAxes } from "../../shared/axes";
import { compareNames, countOf, formatValue, labelWithUnit } from "../../shared/format";
import { linear, padded } from "../../shared/scale";
import { extent, median } from "../../shared/stats";
import { useQuery } from "../hooks";
import { Button, Empty, Select } from "../parts/controls";
import { type Dot, drawDots } from "../plot/marks";
import { Plot } from "../plot/Plot";
import type { Painter } from "../plot/painter";
import { coloursOf, describe, grey, withoutShared } from "../samples";
import { study, tableName } from "../state";
import { download } from "../study";
import type { Control, Judged, Sample } from "../types";

/** A run that was judged, as the study has it now. */
interface Run extends Judged {
  sample: Sample;
  colour: string;
  short: string;
}

const toggle = ({ sample }: Run) => describe([sample.name], { leftOut: !sample.leftOut });

function runsOf(control: Control, samples: Sample[]): Run[] {
  const [colours, judged] = [coloursOf(samples, "set"), new Map(control.runs.map((run) => [run.name, run]))];
  const short = withoutShared(samples.map((sample) => sample.name));
  const unread = { judged: false, flags: [], values: [] };
  return samples
    .map((sample, i) => ({
      ...(judged.get(sample.name) ?? { name: sample.name, ...unread }),
      sample,
      colour: colours[i] ?? grey,
      short: short[i] ?? "",
    }))
    .sort((a, b) => (a.sample.order || Infinity) - (b.sample.order || Infinity) || compareNames(a.name, b.name));
}

/** A run that this metric flags has a ring, and one that is left out is hollow. */
function metricPainter(runs: Run[], control: Control, index: number): Painter {
  return (sheet) => {
    const metric = control.metrics[index];
    const values = runs.flatMap((run) => run.values[index] ?? []);
    const range = extent(values);
    if (!metric || !range) return "No run has this value.";
    const order = runs.every((run) => run.sample.order > 0) ? "Injection order" : "Runs, by order and name";
    const place = (run: Run, i: number) => (order === "Injection order" ? run.sample.order : i + 1);
    const [first, last] = extent(runs.map(place)) ?? [1, 1];
    const frame = drawAxes(sheet, linear(order, [first - 0.7, last + 0.7], 1), linear(metric.unit, padded(range)));
    sheet.rule(frame.left, frame.y(median(values)), frame.width, 1, sheet.ink.axis);
    const radius = runs.length > 60 ? 2 : 3.5;
    const dots = runs.flatMap((run, i): Dot[] => {
      const y = run.values[index];
      if (typeof y !== "number") return [];
      const { leftOut } = run.sample;
      if (run.flags.some((flag) => flag.metric === metric.name))
        sheet.disc(frame.x(place(run, i)), frame.y(y), radius + 3.5, { stroke: sheet.ink.strong, width: 1.5 });
      const text = `${run.name}\n${formatValue(y)} ${metric.unit}\nClick to ${leftOut ? "take it in again" : "leave it out"}`;
      const style = leftOut ? { stroke: run.colour, fill: sheet.ink.paper } : { fill: run.colour };
      return [{ x: place(run, i), y, radius, style, hit: () => ({ text, click: () => toggle(run) }) }];
    });
    return { frame, at: drawDots(sheet, frame, dots) };
  };
}

export function Quality() {
  const { data: control, fault, loading } = useQuery("control", { table: tableName.value });
  const [added, setAdded] = useState("");
  const samples = study.value?.samples;
  const runs = useMemo(() => (control && samples ? runsOf(control, samples) : []), [control, samples]);
  if (!control?.runs.length)
    return (
      <Empty>
        {!loading && <p>{fault ?? "This table came from another program. Align or Detect judges the runs."}</p>}
      </Empty>
    );
  const flagged = runs.filter((run) => run.flags.length > 0);
  const names = control.metrics.map((metric) => metric.name);
  const blamed = (name: string) => flagged.some((run) => run.flags.some((flag) => flag.metric === name));
  const keys = control.metrics.filter((metric) => metric.key).map((metric) => metric.name);
  const shown = [...new Set([...(added ? [added] : []), ...names.filter(blamed), ...keys])];
  const title = (name: string) => {
    const metric = control.metrics[names.indexOf(name)];
    return metric ? labelWithUnit(metric) : `Any of ${names.length} metrics…`;
  };
  return (
    <div id="quality" class="sided">
      <section class="panel">
        <header class="bar">
          <h2>
            {countOf(runs.length, "run")}, {flagged.length} flagged
          </h2>
        </header>
        <div class="scroll">
          {control.notes.map((note) => (
            <p key={note} class="hint">
              {note}
            </p>
          ))}
          {[...flagged, ...runs.filter((run) => run.flags.length === 0)].map((run) => (
            <div key={run.name} class="verdict">
              <div class="bar">
                <i class="swatch" style={{ "--colour": run.colour }} />
                <span class={run.sample.leftOut ? "clip ending grow out" : "clip ending grow"} title={run.name}>
                  <bdi>{run.short}</bdi>
                </span>
                {run.flags.length > 0 ? (
                  <span class="badge ambiguous">flagged</span>
                ) : (
                  <span class="hint">{run.judged ? "passed" : "not judged"}</span>
                )}
                <Button kind="chip" onClick={() => toggle(run)}>
                  {run.sample.leftOut ? "Take in" : "Leave out"}
                </Button>
              </div>
              {run.flags.map((flag) => (
                <p key={flag.reason} class="hint">
                  {flag.reason}
                </p>
              ))}
            </div>
          ))}
        </div>
      </section>
      <section class="panel">
        <header class="bar">
          <h2>Metrics</h2>
          <span class="hint grow clip">The line is the median. Click a run to leave it out.</span>
          <Select
            label="Show another metric"
            choices={["", ...names]}
            names={title}
            value={added}
            onChange={setAdded}
          />
          {tableName.value === "features" && (
            <Button onClick={() => download({ file: "report.html" })}>Full report</Button>
          )}
        </header>
        <div class="scroll tiles">
          {shown.map((name) => (
            <Tile key={name} title={title(name)} runs={runs} control={control} index={names.indexOf(name)} />
          ))}
        </div>
      </section>
    </div>
  );
}

function Tile({ title, runs, control, index }: { title: string; runs: Run[]; control: Control; index: number }) {
  const painter = useMemo(() => metricPainter(runs, control, index), [runs, control, index]);
  return (
    <figure class="card">
      <figcaption class="clip" title={title}>
        <b>{title}</b>
      </figcaption>
      <Plot title={title} painter={painter} />
    </figure>
  );
}
