import { signal } from "@preact/signals";
import { useCallback, useState } from "preact/hooks";
import type { Range } from "../../shared/stats";
import { goToLine } from "../curate";
import { useQuery } from "../hooks";
import { Button, Empty, Toggle } from "../parts/controls";
import { List } from "../parts/List";
import {
  cellText,
  filter,
  type Line,
  lines,
  mzColumn,
  rows,
  rtColumn,
  search,
  setOpened,
  shownMeasures,
  sorting,
  traits,
} from "../rows";
import { patches, table, trial } from "../state";
import { currentIndex, selection } from "../subject";
import { Undetected } from "../views/Start";
import { HeatCells, HeatHead } from "./heat";
import { TableBar } from "./TableBar";
import { signOf } from "./titles";

const mode = signal<"Measures" | "By sample">("Measures");

export function MarkSign({ line: { row } }: { line: Line }) {
  void patches.value;
  return (
    <span class={`mark ${row.mark ?? ""}`} title={row.mark}>
      {row.mark === "good" ? "✓" : row.mark === "bad" ? "✕" : ""}
    </span>
  );
}

export function NoLines() {
  if (table.value?.name === trial) return <Undetected />;
  return (
    <Empty>
      <p>
        {rows.value.length === 0
          ? "This table has no features. Check the filters under Setup, or add a peak by hand."
          : "No feature matches."}
      </p>
      {rows.value.length > 0 && (
        <Button onClick={() => ([filter.value, search.value] = ["All features", ""])}>Show all</Button>
      )}
    </Empty>
  );
}

export function FeatureTable() {
  const [[first, end], setInView] = useState<Range>([0, 0]);
  // In steps, so that not every line that scrolls by is a request.
  const onView = useCallback((from: number, to: number) => {
    const next: Range = [from - (from % 20), to + 20 - (to % 20)];
    setInView((old) => (old[0] === next[0] && old[1] === next[1] ? old : next));
  }, []);
  void patches.value;
  const heat = mode.value === "By sample";
  const ids = heat ? lines.value.slice(first, end).flatMap((line) => line.sums.map((row) => row.id)) : [];
  const cells = useQuery("cells", heat && table.value ? { table: table.value.name, ids } : undefined);
  const values = new Map(
    cells.of?.table === table.value?.name ? cells.of?.ids.map((id, k) => [id, cells.data?.[k]]) : [],
  );
  const measures = heat ? [mzColumn, rtColumn] : shownMeasures.value;
  const selected = new Set(selection.value);
  const named = traits.value.named ? 270 : 170;
  const widths = `22px 46px minmax(${heat ? `${named}px, ${named}px` : `${named}px, ${named}fr`}) ${measures.map((m) => (heat ? `${m.width}px` : `minmax(${m.width}px, ${m.width}fr)`)).join(" ")}${heat ? " 1fr" : ""}`;

  const sorter = (by: (typeof sorting.value)["by"], title: string, help: string, kind = "") => {
    const now = filter.value === "Review queue" ? undefined : sorting.value;
    function sort(): void {
      if (!now) filter.value = "All features";
      sorting.value = { by, direction: now?.by === by ? -now.direction : 1 };
    }
    return (
      <Button key={title} kind={`cell ${kind}`} title={help} onClick={sort}>
        <span>
          {title}
          {now?.by === by && <small>{now.direction > 0 ? "▲" : "▼"}</small>}
        </span>
      </Button>
    );
  };
  const head = (
    <div class="row head feature">
      {sorter("mark", "✓", "Mark")}
      {sorter("id", "id", "As in features.csv", "number")}
      {sorter("name", heat ? `Cells are ${table.value?.quantity}` : "Compound and ion", "Sort by compound")}
      {measures.map((m) => sorter(m, m.title, m.help, "number"))}
      {heat && <HeatHead />}
    </div>
  );
  return (
    <section id="features" class="panel" style={{ "--columns": widths }}>
      <TableBar>
        <Toggle
          label="Columns"
          choices={["Measures", "By sample"] as const}
          value={mode.value}
          onChange={(next) => (mode.value = next)}
        />
      </TableBar>
      {lines.value.length === 0 ? (
        <NoLines />
      ) : (
        <List
          items={lines.value}
          head={head}
          current={currentIndex.value}
          onView={onView}
          row={(line, i) => (
            // biome-ignore lint/a11y: the keys of the whole page move among the rows
            <div
              key={line.row.id}
              data-id={line.row.id}
              class={`row feature ${line.row.mark ?? ""} ${selected.has(line.row.id) ? "selected" : ""}`}
              onClick={(event) => goToLine(i, event)}
            >
              <MarkSign line={line} />
              <span class="number hint">{line.row.id}</span>
              <Name line={line} />
              {measures.map((m) => (
                <span key={m.title} class="number">
                  {cellText(m, line)}
                </span>
              ))}
              {heat && <HeatCells rows={line.sums.map((row) => values.get(row.id))} />}
            </div>
          )}
        />
      )}
    </section>
  );
}

function Name({ line: { row, holds, sums, nest } }: { line: Line }) {
  void patches.value;
  const [form, sum] = sums.length > 1 ? ["", `Σ${sums.length}`] : [row.isotope ?? "", ""];
  const further = (row.candidate ?? 0) > 1;
  return (
    <span class={`name bar ${nest}`}>
      {nest === "closed" || nest === "open" ? (
        <Button
          kind="cell fold"
          title={nest === "open" ? "Fold (←)" : `Unfold its ${holds.length} rows (→)`}
          onClick={() => setOpened(row.cluster, nest === "closed")}
        >
          {nest === "open" ? "▾" : "▸"}
        </Button>
      ) : (
        <span class="fold" />
      )}
      {row.compound && nest !== "child" && (
        <span class="clip compound" title={row.compound}>
          {row.compound}
        </span>
      )}
      <span
        class={nest === "child" ? "clip" : "hint clip"}
      >{`${form} ${row.adduct ?? (traits.value.mixed ? signOf(row.polarity) : "")}`}</span>
      {sum && (
        <span class="hint" title="Its isotopologues or transitions are shown as their sum">
          {sum}
        </span>
      )}
      {nest !== "child" && row.status && row.status !== "sure" && (
        <span class={`badge ${further ? "" : row.status}`} title={row.remark}>
          {further ? `candidate ${row.candidate}` : row.status}
        </span>
      )}
      {row.ms2 && <span class="badge">MS2</span>}
      {row.edited && <span class="badge">edited</span>}
      {row.bookmarked && (
        <span class="star" title="Bookmarked">
          ★
        </span>
      )}
      {row.note && (
        <i class="hint clip note" title={row.note}>
          {row.note}
        </i>
      )}
    </span>
  );
}
