import { Button, Select } from "../parts/controls";
import { change, tableName } from "../state";
import { showFeature } from "../subject";
import type { Figure, Metabolite } from "./types";

// No compound is called either.
const [byName, none] = ["\n", ""];

function settle({ id }: Metabolite, compound: string): void {
  change("map/match", { table: tableName.value, metabolite: id, compound: compound === byName ? null : compound });
}

/** Says which compound each metabolite is drawn from, and lets a person say otherwise. */
export function Matches({ figure: { metabolites, compounds } }: { figure: Figure }) {
  const sorted = [...metabolites].sort((a, b) => a.name.localeCompare(b.name));
  const groups = {
    "To confirm": sorted.filter((m) => m.row === 0 && m.offers.length > 0),
    "Not matched": sorted.filter((m) => m.row === 0 && m.offers.length === 0),
    Matched: sorted.filter((m) => m.row > 0),
  };
  const choices = [byName, none, ...[...compounds].sort((a, b) => a.localeCompare(b))];
  const row = (m: Metabolite) => (
    <div key={m.id + m.name} class="match">
      {m.row > 0 ? (
        <Button kind="link clip" title={`Open the traces of ${m.name}`} onClick={() => showFeature(m.row)}>
          {m.name}
        </Button>
      ) : (
        <span class="clip" title={m.name}>
          {m.name}
        </span>
      )}
      <Select
        label={`Compound of ${m.name}`}
        choices={choices}
        value={m.settled ? m.compound : byName}
        names={(name) => (name === byName ? (!m.settled && m.compound) || "by name" : name || "none")}
        onChange={(name) => settle(m, name)}
      />
      {(m.why || m.doubts.length > 0) && <p class="hint">{[m.why, ...m.doubts].filter(Boolean).join("; ")}</p>}
      {m.offers.length > 0 && (
        <p class="offers">
          {m.offers.map((offer) => (
            <Button
              key={offer}
              title={`${offer} may be ${m.name}, by its formula or name`}
              onClick={() => settle(m, offer)}
            >
              It is {offer}
            </Button>
          ))}
        </p>
      )}
    </div>
  );
  return (
    <div id="matches">
      {Object.entries(groups).map(
        ([title, list]) =>
          list.length > 0 && (
            <details key={title} open>
              <summary>
                {title} ({list.length})
              </summary>
              {list.map(row)}
            </details>
          ),
      )}
    </div>
  );
}
