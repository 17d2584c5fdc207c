// The table's view by sample. A cell's shade is its share of its row's largest value.

import { formatValue } from "../../shared/format";
import { classesOf, classOf, colours, columns, shortNames, shownColumns } from "../samples";
import type { Value } from "../types";

/** Of more samples, a row is one strip of shades, and the numbers show on hovering. */
const mostCells = 24;

const shade = (share: number) => `color-mix(in srgb, var(--heat) ${Math.round(100 * share)}%, transparent)`;

function Strip({ fills, labels }: { fills: string[]; labels: string[] }) {
  const stops = fills.map((fill, k) => `${fill} 0 ${(100 * (k + 1)) / fills.length}%`);
  return (
    <span
      class="heat strip"
      style={{ background: `linear-gradient(to right, ${stops.join(",")})` }}
      onPointerMove={({ currentTarget: strip, offsetX }) =>
        (strip.title = labels[Math.floor((offsetX / strip.clientWidth) * labels.length)] ?? "")
      }
    />
  );
}

export function HeatHead() {
  const samples = shownColumns.value.flatMap((i) => columns.value[i] ?? []);
  const fills = shownColumns.value.map((i) => colours.value[i] ?? "");
  if (samples.length > mostCells) {
    const sets = classesOf(samples).map((name) => ({ name, size: samples.filter((s) => classOf(s) === name).length }));
    return (
      <span class="heat sets" style={{ gridTemplateColumns: sets.map(({ size }) => `minmax(0, ${size}fr)`).join(" ") }}>
        {sets.map(({ name, size }) => (
          <span
            key={name}
            class="clip"
            title={`${name}: ${size} samples`}
            style={{ boxShadow: `inset 0 -3px ${fills[samples.findIndex((s) => classOf(s) === name)]}` }}
          >
            {name}
          </span>
        ))}
      </span>
    );
  }
  return (
    <span class="heat">
      {samples.map((sample, k) => (
        <span
          key={sample.name}
          class="clip ending"
          title={sample.name}
          style={{ boxShadow: `inset 0 -3px ${fills[k]}` }}
        >
          <bdi>{shortNames.value[shownColumns.value[k] ?? 0]}</bdi>
        </span>
      ))}
    </span>
  );
}

/** Shows the sum of some rows, once all of them have been read. */
export function HeatCells({ rows }: { rows: (Value[] | undefined)[] }) {
  if (rows.includes(undefined)) return <span />;
  const values = shownColumns.value.map((i) => {
    const known = rows.flatMap((row) => row?.[i] ?? []);
    return known.length > 0 ? known.reduce((sum, value) => sum + value) : null;
  });
  const top = Math.max(...values.map((value) => value ?? 0)) || 1;
  const fills = values.map((value) => shade((value ?? 0) / top));
  const labels = shownColumns.value.map((i, k) => `${columns.value[i]?.name}: ${formatValue(values[k] ?? null)}`);
  if (values.length > mostCells) return <Strip fills={fills} labels={labels} />;
  return (
    <span class="heat">
      {values.map((value, k) => (
        <span key={shownColumns.value[k]} title={labels[k]} style={{ background: fills[k] }}>
          {value === null ? "–" : value === 0 ? "0" : value.toExponential(1).replace("+", "")}
        </span>
      ))}
    </span>
  );
}
