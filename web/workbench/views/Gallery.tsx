import { useMemo } from "preact/hooks";
import { goToLine } from "../curate";
import { useQuery } from "../hooks";
import { galleryShape } from "../keys";
import { Button } from "../parts/controls";
import { MarkSign, NoLines } from "../peaks/FeatureTable";
import { TableBar } from "../peaks/TableBar";
import { titleOf } from "../peaks/titles";
import { Plot } from "../plot/Plot";
import type { Painter } from "../plot/painter";
import { tracePainter } from "../plot/traces";
import { type Line, lines } from "../rows";
import { colours, columns, shownColumns } from "../samples";
import { patches, table, view } from "../state";
import { currentIndex, lookAt, selection } from "../subject";

/** A card draws so many samples, from all over the study. */
const mostSamples = 30;

/** Many features at once, in the table's order. */
export function Gallery() {
  const size = galleryShape.across * galleryShape.down;
  const first = Math.max(0, currentIndex.value - (currentIndex.value % size));
  const stride = Math.ceil(shownColumns.value.length / mostSamples);
  const drawn = shownColumns.value.filter((_, k) => k % stride === 0);
  return (
    <section id="gallery" class="panel">
      <TableBar>
        {stride > 1 && <span class="hint">{`${drawn.length} of ${shownColumns.value.length} samples drawn`}</span>}
        <span class="toggle">
          <Button title="The page before (PageUp)" disabled={first === 0} onClick={() => goToLine(first - size)}>
            ‹
          </Button>
          <Button
            title="The next page (PageDown)"
            disabled={first + size >= lines.value.length}
            onClick={() => goToLine(first + size)}
          >
            ›
          </Button>
        </span>
      </TableBar>
      {lines.value.length === 0 ? (
        <NoLines />
      ) : (
        <div class="cards" style={{ "--across": galleryShape.across, "--down": galleryShape.down }}>
          {lines.value.slice(first, first + size).map((line, k) => (
            <Card key={line.row.id} line={line} index={first + k} drawn={drawn} />
          ))}
        </div>
      )}
    </section>
  );
}

function Card({ line, index, drawn }: { line: Line; index: number; drawn: number[] }) {
  void patches.value;
  const { row } = line;
  const sum = line.sums.length > 1;
  const { data, fault } = useQuery(
    "traces",
    table.value && { ...lookAt(line), near: true, columns: drawn, points: 160 },
  );
  const [samples, inks] = [columns.value, colours.value];
  const painter = useMemo<Painter>(
    () =>
      data
        ? tracePainter(data, {
            samples,
            colours: inks,
            small: true,
            headroom: 1.3,
            show: { bounds: true, expected: true },
          })
        : () => fault ?? "",
    [data, fault, samples, inks],
  );
  return (
    // biome-ignore lint/a11y: the keys of the whole page move among the cards
    <figure
      class={`card ${row.mark ?? ""} ${selection.value.includes(row.id) ? "selected" : ""}`}
      onClick={(event) => goToLine(index, event)}
      onDblClick={() => (view.value = "Peaks")}
    >
      <figcaption class="bar">
        <MarkSign line={line} />
        <b class="clip grow">{titleOf(row, sum)}</b>
        {row.status && row.status !== "sure" && <span class={`badge ${row.status}`}>{row.status}</span>}
        {row.quality !== null && row.rt !== null && (
          <span class="hint" title="Quality">
            {row.quality.toFixed(2)}
          </span>
        )}
      </figcaption>
      <Plot title={titleOf(row, sum)} painter={painter} />
    </figure>
  );
}
