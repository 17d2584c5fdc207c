import { useMemo } from "preact/hooks";
import { drawAxes } from "../../shared/axes";
import { linear, padded } from "../../shared/scale";
import type { Sheet } from "../../shared/shapes";
import { extent, quantile } from "../../shared/stats";
import { useQuery } from "../hooks";
import { wholeRun } from "../keys";
import { Button } from "../parts/controls";
import { Form } from "../parts/Form";
import { List } from "../parts/List";
import { describeTraces } from "../peaks/titles";
import { lookOf, useTraces } from "../peaks/useTraces";
import { drawKey, nearest, pixels, reach, valueAt } from "../plot/marks";
import { Plot } from "../plot/Plot";
import type { Hit, Painter } from "../plot/painter";
import { tracePainter } from "../plot/traces";
import { chooseSample, chosenColumns, colourKey, colours, columns, grey, shortNames, shownColumns } from "../samples";
import { startJob, tableName } from "../state";
import { setSetting } from "../study";
import { showSubject, subject, zoom } from "../subject";
import type { Value, Warp } from "../types";

const shiftsOf = (raw: number[], aligned: number[]) => raw.map((rt, i) => 60 * ((aligned[i] ?? rt) - rt));

/** Of more runs, only the chosen ones show their anchors. */
const mostAnchored = 16;

function choose(column: number, event: MouseEvent): void {
  const names = columns.value.map((sample) => sample.name);
  chooseSample(names[column] ?? "", names, event);
}

function warpPainter(warps: Warp[], shown: number[], chosen: number[], inks: string[]): Painter {
  return (sheet) => {
    const runs = shown.flatMap((column) => {
      const w = warps[column];
      const front = chosen.length === 0 || chosen.includes(column);
      const anchored = front && (chosen.length > 0 || shown.length <= mostAnchored);
      return w
        ? [
            {
              column,
              front,
              w,
              shifts: shiftsOf(w.raw, w.aligned),
              anchors: anchored ? shiftsOf(w.anchorRaw, w.anchorTarget) : [],
            },
          ]
        : [];
    });
    const times = extent(runs.flatMap((run) => run.w.raw));
    // A few anchors are false matches, far from any warp.
    const anchors = runs.flatMap((run) => run.anchors);
    const reached = anchors.length > 0 ? [quantile(anchors, 0.04), quantile(anchors, 0.96)] : [];
    const shifts = extent([...runs.flatMap((run) => run.shifts), ...reached, -0.5, 0.5]);
    if (!times || !shifts || times[0] === times[1]) return "These runs have no warps.";
    drawKey(sheet, colourKey.value);
    const frame = drawAxes(
      sheet,
      linear("Raw retention time (min)", times),
      linear("Added by alignment (s)", padded(shifts)),
    );
    const stroke = (on: Sheet, run: (typeof runs)[number], width: number, opacity: number) =>
      on.line(pixels(frame, run.w.raw, run.shifts), {
        stroke: inks[run.column] ?? grey,
        width,
        opacity,
        clipped: true,
      });
    for (const run of runs) {
      run.anchors.forEach((shift, k) => {
        sheet.disc(frame.x(run.w.anchorRaw[k] ?? 0), frame.y(shift), chosen.length > 0 ? 2.4 : 1.5, {
          fill: inks[run.column] ?? grey,
          opacity: 0.5,
          clipped: true,
        });
      });
      stroke(sheet, run, shown.length > 40 && chosen.length === 0 ? 1 : run.front ? 1.8 : 1, run.front ? 0.9 : 0.2);
    }
    function at(x: number, y: number): Hit | undefined {
      const shift = (run: (typeof runs)[number]) => valueAt(run.w.raw, run.shifts, frame.xAt(x)) ?? NaN;
      const run = nearest(runs, (r) => Math.abs(frame.y(shift(r)) - y), reach);
      if (!run) return undefined;
      const text = `${columns.value[run.column]?.name}\n${shift(run).toFixed(2)} s at ${frame.xAt(x).toFixed(2)} min`;
      return { text, highlight: (over) => stroke(over, run, 3, 1), click: (event) => choose(run.column, event) };
    }
    return { frame, at };
  };
}

/** Each run's warp with its anchors, and the traces that are looked at before and after. */
export function Alignment() {
  const { data: warps, fault } = useQuery("alignment", { table: tableName.value });
  const fields =
    useQuery("settings", { table: tableName.value }).data?.run.filter((field) => field.name === "align") ?? [];
  const [shown, chosen, inks] = [shownColumns.value, chosenColumns.value, colours.value];
  const painter = useMemo<Painter>(
    () => (warps ? warpPainter(warps, shown, chosen, inks) : () => fault ?? ""),
    [warps, fault, shown, chosen, inks],
  );
  const seconds = (w: Warp | undefined, minutes: Value | undefined) =>
    w?.anchorRaw.length && typeof minutes === "number" ? (60 * minutes).toFixed(2) : "";
  const head = (
    <div class="row head fit">
      <span>Run</span>
      <span class="number">Anchors</span>
      <span class="number" title="The median distance of its landmarks from the other runs'">
        Before (s)
      </span>
      <span class="number">After (s)</span>
    </div>
  );
  return (
    <div id="alignment">
      <section class="panel">
        <header class="bar">
          <Form brief prefix="aligning" fields={fields} onChange={setSetting} />
          <Button kind="end" onClick={() => startJob("align")}>
            Try it
          </Button>
        </header>
        <List
          items={columns.value}
          head={head}
          row={(sample, i) => (
            <button
              key={sample.name}
              type="button"
              class={`row fit ${chosen.includes(i) ? "selected" : ""}`}
              title={warps?.[i]?.note}
              onClick={(event) => choose(i, event)}
            >
              <span class="bar">
                <i class="swatch" style={{ "--colour": inks[i] }} />
                <span class="clip ending" title={sample.name}>
                  <bdi>{shortNames.value[i]}</bdi>
                </span>
                {warps?.[i]?.note && <span class="badge ambiguous">note</span>}
              </span>
              <span class="number">{warps?.[i]?.anchors}</span>
              <span class="number">{seconds(warps?.[i], warps?.[i]?.before)}</span>
              <span class="number">{seconds(warps?.[i], warps?.[i]?.after)}</span>
            </button>
          )}
        />
        <footer class="hint">
          {warps?.[chosen[0] ?? -1]?.note ||
            `These runs were aligned by: ${fields[0]?.used ?? ""}. Click one to see it alone, with its anchors.`}
        </footer>
      </section>
      <section class="panel wide">
        <header class="bar">
          <h2>Warps</h2>
          <span class="hint">
            A line is what was added to a run's time. A dot is what one of its anchors asked for.
          </span>
        </header>
        <Plot id="warp-plot" title="Warps" painter={painter} />
      </section>
      <Overlay raw />
      <Overlay raw={false} />
    </div>
  );
}

function Overlay({ raw }: { raw: boolean }) {
  const { data, of, fault, loading } = useTraces({ raw });
  const [samples, chosen, inks] = [columns.value, chosenColumns.value, colours.value];
  const painter = useMemo<Painter>(
    () => (data ? tracePainter(data, { samples, colours: inks, chosen, raw }) : () => fault ?? ""),
    [data, fault, samples, inks, chosen, raw],
  );
  const what = data && of ? describeTraces(lookOf(of), data)[0] : "";
  return (
    <section class="panel">
      <header class="bar">
        <h2>{raw ? "Before" : "After"}</h2>
        <span class="hint clip grow">{what}</span>
        {!raw && Object.keys(subject.value).length > 0 && <Button onClick={() => showSubject({})}>TIC</Button>}
        {!raw && (
          <Button title="Drag to zoom in" onClick={() => zoom(wholeRun)}>
            Whole run
          </Button>
        )}
      </header>
      <Plot
        title={`${what} ${raw ? "before" : "after"} alignment`}
        painter={painter}
        loading={loading}
        onDrag={({ x }) => zoom(x)}
        onDoubleClick={() => zoom(wholeRun)}
      />
    </section>
  );
}
