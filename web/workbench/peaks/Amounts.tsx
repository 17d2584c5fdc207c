import { computed, signal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { useForesight, useQuery } from "../hooks";
import { Empty, Select, Toggle } from "../parts/controls";
import { barPainter, boxPainter, isotopePainter, type Shown } from "../plot/amounts";
import { Plot } from "../plot/Plot";
import type { Painter } from "../plot/painter";
import { rowsById } from "../rows";
import { chooseSample, chosenColumns, colours, columns, grey, shortNames, shownColumns } from "../samples";
import { forOneStudy, table, tableName } from "../state";
import { look, nextLook } from "../subject";
import { featureTitle } from "./titles";

const layout = signal<"by sample" | "by set">("by sample");
const wantedQuantity = forOneStudy("", tableName);
const correction = signal<"corrected" | "measured">("corrected");
const unit = signal<"%" | "amount">("%");

const shownSamples = computed<Shown[]>(() => {
  const names = shownColumns.value.map((column) => columns.value[column]?.name ?? "");
  return shownColumns.value.flatMap((column) => {
    const sample = columns.value[column];
    const faint = chosenColumns.value.length > 0 && !chosenColumns.value.includes(column);
    return sample
      ? [
          {
            column,
            sample,
            label: shortNames.value[column] ?? "",
            faint,
            colour: colours.value[column] ?? grey,
            choose: (event) => chooseSample(sample.name, names, event),
          },
        ]
      : [];
  });
});

/** A feature's quantity in each sample, and its isotopologues. */
export function Amounts() {
  const { data, of, fault, loading } = useQuery("feature", look.value?.id ? look.value : undefined);
  useForesight("feature", loading ? undefined : nextLook.value);
  const quantity = wantedQuantity.value || (table.value?.quantity ?? "area");
  const [shown, bySet, shares] = [shownSamples.value, layout.value === "by set", unit.value === "%"];
  const labelling = data?.labelling;
  const corrects = Boolean(labelling?.corrected.length);
  const corrected = corrects && correction.value === "corrected";
  const amounts = useMemo<Painter>(() => {
    const values = data?.quantities[quantity];
    if (!data || !values) return () => fault ?? "";
    if (rowsById.peek().get(of?.id ?? 0)?.rt === null && !values.some((value) => value))
      return () => "It has no peak. Use one of those under the traces, or Shift+drag across one.";
    return bySet
      ? boxPainter(quantity, shown, values)
      : barPainter(quantity, shown, values, data.origins, Boolean(data.labelling));
  }, [data, fault, quantity, shown, bySet]);
  const isotopes = useMemo(
    () => labelling && isotopePainter(shown, labelling, corrected, shares),
    [shown, labelling, corrected, shares],
  );

  if (!look.value?.id) {
    return (
      <Empty>
        <p>A feature's amounts show here. Choose one in the table, or add a peak of these traces.</p>
      </Empty>
    );
  }
  return (
    <>
      <div class="bar padded">
        <Toggle
          label="Amounts"
          choices={["by sample", "by set"] as const}
          value={layout.value}
          onChange={(next) => (layout.value = next)}
        />
        <Select
          label="Quantity"
          choices={Object.keys(data?.quantities ?? { [quantity]: [] })}
          value={quantity}
          onChange={(next) => (wantedQuantity.value = next)}
        />
      </div>
      <Plot id="amount-plot" title={`${featureTitle(of)} ${layout.value}`} painter={amounts} loading={loading} />
      {isotopes && (
        <>
          <div class="bar padded">
            <h3 class="grow">Isotopes</h3>
            {corrects && (
              <Toggle
                label="Correction"
                choices={["corrected", "measured"] as const}
                value={correction.value}
                onChange={(next) => (correction.value = next)}
              />
            )}
            <Toggle
              label="Unit"
              choices={["%", "amount"] as const}
              value={unit.value}
              onChange={(next) => (unit.value = next)}
            />
          </div>
          <Plot
            id="isotope-plot"
            title={`${featureTitle(of && { ...of, sum: true })} isotopologues`}
            painter={isotopes}
            loading={loading}
          />
        </>
      )}
    </>
  );
}
