import { choosePeak } from "../curate";
import { Button } from "../parts/controls";
import { rows, rowsById } from "../rows";
import { showFeature, zoom } from "../subject";
import type { Candidate, Look, Row } from "../types";

interface Props {
  seen?: Look;
  candidates?: Candidate[];
  fault?: string;
  searching: boolean;
}

function isAt(row: Row, c: Candidate): boolean {
  return row.rt !== null && row.polarity === c.polarity && Math.abs(row.rt - c.rt) <= (c.to - c.from) / 6;
}

/** The peaks that detection finds in these traces, any of which can be taken. */
export function Candidates({ seen, candidates, fault, searching }: Props) {
  const row = rowsById.value.get(seen?.id ?? 0);
  const lead = rowsById.value.get(row?.cluster ?? 0);
  const listed = Boolean(row?.status);

  function action(c: Candidate, look: Look) {
    const ion = (listed && lead) || row;
    const own = ion && isAt(ion, c) && (!listed || !ion.adduct || ion.adduct === c.adduct);
    if (own && !look.tuned) return <b title="This is the feature's peak">✓</b>;
    const near = (other: Row) =>
      Math.abs((other.mz ?? 0) - c.mz) < 3e-6 * c.mz && (other.acquisition ?? 0) === c.acquisition;
    const held = own || listed ? undefined : rows.value.find((other) => near(other) && isAt(other, c));
    if (held)
      return (
        <Button kind="link" title={`It is feature ${held.id}`} onClick={() => showFeature(held.id)}>
          open
        </Button>
      );
    const replace = listed || Boolean(own);
    return (
      <Button
        kind="link"
        title={replace ? "Take this peak in place of the feature's" : "Add this peak to the table"}
        onClick={() => choosePeak(look, c, replace)}
      >
        {replace ? "use" : "add"}
      </Button>
    );
  }

  return (
    <footer id="candidates">
      <div class="bar strip" onWheel={(event) => event.currentTarget.scrollBy(event.deltaY, 0)}>
        {searching && <span class="hint late">Looking for peaks…</span>}
        {fault && <span class="hint clip">{fault}</span>}
        {seen && candidates && (
          <span class="hint">
            {candidates.length > 0 ? "Peaks" : "Detection finds no peak here. Shift+drag integrates one by hand."}
          </span>
        )}
        {seen &&
          candidates?.map((c, i) => (
            <span key={`${c.mz} ${c.rt}`} class="candidate">
              <Button
                kind="cell"
                title={`m/z ${c.mz.toFixed(4)} ${c.adduct}, of quality ${c.quality.toFixed(2)}, in ${c.detected} samples. Click to zoom to it.`}
                onClick={() => zoom([2 * c.from - c.to, 2 * c.to - c.from])}
              >
                <span class="badge">{i + 1}</span>
                {c.rt.toFixed(2)} min<span class="hint">{c.quality.toFixed(2)}</span>
              </Button>
              {action(c, seen)}
            </span>
          ))}
      </div>
    </footer>
  );
}
