import { signal } from "@preact/signals";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { countOf } from "../../shared/format";
import { resetBounds, setBounds } from "../curate";
import { useQuery } from "../hooks";
import { wholeRun } from "../keys";
import { Button, Check, Menu, Toggle } from "../parts/controls";
import { Plot } from "../plot/Plot";
import type { Drag, Painter } from "../plot/painter";
import { tracePainter } from "../plot/traces";
import { autoZoom, show } from "../preferences";
import { rowsById } from "../rows";
import { chosenColumns, chosenSamples, colourKey, colours, columns } from "../samples";
import { tableName, tell } from "../state";
import { canGo, clickedScan, go, look, polarity, rawTime, showSubject, sidePanel, subject, zoom } from "../subject";
import { Candidates } from "./Candidates";
import { describeTraces, signOf } from "./titles";
import { lookOf, useTraces } from "./useTraces";

const tools = {
  Zoom: "",
  Bounds: "Drag across the peak to set its bounds.",
  "New peak": "Drag across a peak to add it to the table.",
};
const tool = signal<keyof typeof tools>("Zoom");

/** The search for candidates waits, in milliseconds, for the user to stay on a feature. */
const lingering = 200;

export function TracePanel() {
  const [raw, tuned] = [rawTime.value, sidePanel.value === "Tune"];
  const { data, of, fault, loading } = useTraces({ raw, tuned, smooth: tuned || show.smoothed.value }, true);
  const seen = of && lookOf(of);
  // Traces that are about to be replaced take no edit.
  const fading = useRef(false);
  fading.current = loading;
  const ofIon = Boolean(data?.channels);
  const behind = of && data && ofIon && show.tic.value;
  const totals = useQuery(
    "traces",
    behind
      ? { table: of.table, polarity: data.polarity, times: data.times, raw, columns: of.columns, points: of.points }
      : undefined,
  );
  const searched = columns.value.some((sample) => !sample.missing) ? look.value : undefined;
  const found = useQuery("candidates", searched && { ...searched, tuned }, tuned ? 0 : lingering);
  // They stay with the traces that are shown until those are replaced, or each step would draw twice.
  const theirs = of && found.of && JSON.stringify(lookOf(found.of)) === JSON.stringify(seen);
  const candidates = theirs && (loading || !found.loading) ? found.data : undefined;
  const shown = Object.fromEntries(Object.entries(show).map(([name, on]) => [name, on.value]));
  const [chosen, cursor, tic] = [
    chosenColumns.value,
    clickedScan.value?.rt,
    totals.loading ? undefined : totals.data?.traces,
  ];

  const painter = useMemo<Painter>(() => {
    if (!data || !seen) return () => fault ?? "";
    return tracePainter(data, {
      samples: columns.value,
      colours: colours.value,
      key: colourKey.value,
      chosen,
      raw: of.raw,
      headroom: of.near && !of.times ? 2 : undefined,
      show: shown,
      totals: tic,
      candidates,
      preview: of.tuned && !of.raw,
      cursor,
      onScan(column, rt) {
        clickedScan.value = { column, rt, raw: of.raw ?? false, polarity: data.polarity, mz: data.mz ?? 0 };
        sidePanel.value = "Spectrum";
      },
      onBound: seen.id && !of.raw ? edit : undefined,
    });
  }, [data, fault, colours.value, chosen, JSON.stringify(shown), tic, candidates, cursor]);

  /** The view stays where it is, though the auto-zoom would follow the new bounds. */
  function edit(bounds: Parameters<typeof setBounds>[1]): void {
    if (!seen || !data || fading.current) return;
    if (!of.times) zoom(data.times);
    void setBounds(seen, bounds);
  }

  function onDrag({ x: [from, to], event }: Drag): void {
    const action = event.altKey ? "New peak" : event.shiftKey ? "Bounds" : tool.value;
    if (action === "Zoom") zoom([from, to]);
    else if (of?.raw) tell("Bounds are set in aligned time. Press W to go back to it.", "warning");
    else edit({ from, to, new: action === "New peak" });
  }

  const [title, detail] = seen && data ? describeTraces(seen, data) : ["", ""];
  const row = rowsById.value.get(seen?.id ?? 0);
  const remark = row?.status && rowsById.value.get(row.cluster)?.remark;
  return (
    <section id="traces" class="panel">
      <Toolbar shown={data?.polarity} />
      <div class="bar padded caption" data-feature={loading ? "" : seen?.id}>
        <h2 class="clip">{title}</h2>
        <span class="hint clip grow">{tools[tool.value] || detail}</span>
        {chosen.length > 0 && (
          <Button kind="chip" title="Back to all samples (Escape)" onClick={() => (chosenSamples.value = [])}>
            Editing {countOf(chosen.length, "sample")} ✕
          </Button>
        )}
        {row?.edited && row.place === row.id && (
          <Button kind="chip" title="Put the detected bounds back (R)" onClick={resetBounds}>
            Reset bounds
          </Button>
        )}
      </div>
      <Unreadable />
      {remark && (
        <p id="remark" class="clip" title={remark}>
          {remark}
        </p>
      )}
      <Plot
        id="trace-plot"
        title={`${title} ${detail}`}
        painter={painter}
        loading={loading}
        onDrag={onDrag}
        onDoubleClick={() => zoom(wholeRun)}
      >
        {loading && !data && <p class="empty">Reading the runs…</p>}
      </Plot>
      <Candidates
        searching={ofIon && found.loading && !loading}
        seen={ofIon ? found.of : undefined}
        candidates={loading ? undefined : candidates}
        fault={found.loading || !data?.traces.length ? undefined : found.fault}
      />
    </section>
  );
}

/** Tells of runs that would pass for not scanned. Raw files that are missing have a notice of their own. */
function Unreadable() {
  const faults = useQuery("runs", { table: tableName.value }).data?.faults ?? [];
  if (faults.length <= columns.value.filter((sample) => sample.missing).length) return null;
  return (
    <p id="unreadable" class="notice warning clip" title={faults.join("\n")}>
      No traces of {countOf(faults.length, "run")}. {faults.join("; ")}
    </p>
  );
}

/** Takes the polarity of the traces that are shown, if they have one. */
function Toolbar({ shown }: { shown?: number }) {
  const polarities = useQuery("runs", { table: tableName.value }).data?.polarities ?? [];
  const [back, forward] = canGo.value;
  // A row or a transition has one polarity: what is typed next takes it, and the other leads to its total ion current.
  const fixed = Boolean(subject.value.id || subject.value.acquisition);
  useEffect(() => {
    if (fixed && shown) polarity.value = shown;
  }, [fixed, shown]);
  function switchTo(next: number): void {
    if (fixed && next !== shown) showSubject({});
    polarity.value = next;
  }
  return (
    <header class="bar">
      <form
        class="grow"
        onSubmit={(event) => {
          event.preventDefault();
          const field = event.currentTarget.querySelector("input");
          showSubject(field?.value.trim() ? { typed: field.value } : {});
          field?.blur();
        }}
      >
        <input
          id="typed"
          aria-label="Show a trace"
          placeholder="m/z, formula, name or 191/111"
          spellcheck={false}
          onFocus={(event) => event.currentTarget.select()}
        />
      </form>
      {polarities.length > 1 && (
        <Toggle
          label="Polarity"
          choices={polarities.map(String)}
          names={(p) => signOf(Number(p)) || "?"}
          value={String(shown || polarity.value || polarities[0])}
          onChange={(p) => switchTo(Number(p))}
        />
      )}
      <Button
        title="The total ion current"
        pressed={Object.keys(subject.value).length === 0}
        onClick={() => showSubject({})}
      >
        TIC
      </Button>
      <Toggle
        label="A drag does"
        choices={Object.keys(tools) as (keyof typeof tools)[]}
        value={tool.value}
        onChange={(next) => (tool.value = next)}
      />
      <span class="toggle">
        <Button title="Back ([)" disabled={!back} onClick={() => go(-1)}>
          ‹
        </Button>
        <Button title="Forward (])" disabled={!forward} onClick={() => go(1)}>
          ›
        </Button>
        <Button title="The whole run (X)" onClick={() => zoom(wholeRun)}>
          All
        </Button>
        <Button
          title="Zoom to each feature (A)"
          pressed={autoZoom.value}
          onClick={() => {
            autoZoom.value = !autoZoom.value;
            zoom(undefined);
          }}
        >
          Auto
        </Button>
      </span>
      <Menu label="Show ▾" kind="right">
        <Check of={show.fills}>Fill the traces</Check>
        <Check of={show.bounds}>Shade what is integrated</Check>
        <Check of={show.baseline}>Baseline</Check>
        <Check of={show.apexes}>Apexes, sized by quality</Check>
        <Check of={show.merged}>Merged trace (the mean)</Check>
        <Check of={show.smoothed}>Smoothed traces</Check>
        <Check of={show.tic}>Total ion current behind</Check>
        <Check of={show.expected}>Expected time</Check>
        <Check of={rawTime}>Raw time, before alignment</Check>
      </Menu>
    </header>
  );
}
