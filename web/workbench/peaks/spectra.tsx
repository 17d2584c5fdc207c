import { useEffect, useMemo, useState } from "preact/hooks";
import { countOf, formatValue } from "../../shared/format";
import type { Range } from "../../shared/stats";
import { useQuery } from "../hooks";
import { Button, Empty, Select } from "../parts/controls";
import { Plot } from "../plot/Plot";
import type { Painter } from "../plot/painter";
import { spectrumPainter } from "../plot/spectrum";
import { rowsById } from "../rows";
import { chosenColumns, columns, shownColumns } from "../samples";
import { tableName } from "../state";
import { clickedScan, look, polarity, showSubject } from "../subject";
import type { ScanRequest } from "../types";
import { featureTitle } from "./titles";

/** The survey scan that was clicked on or, until then, the feature's apex in its tallest sample. */
export function ScanPanel() {
  const row = rowsById.value.get(look.value?.id ?? 0);
  const detail = useQuery("feature", row && !clickedScan.value ? look.value : undefined);
  const heights = detail.loading ? undefined : detail.data?.quantities.height;
  const among = chosenColumns.value.length > 0 ? chosenColumns.value : shownColumns.value;
  const [column] = heights ? [...among].sort((a, b) => (heights[b] ?? 0) - (heights[a] ?? 0)) : [];
  const apex =
    row?.rt && column !== undefined
      ? { column, rt: row.rt, raw: false, polarity: row.polarity, mz: row.mz ?? 0 }
      : undefined;
  const wanted = clickedScan.value ?? apex;
  const { data, of, fault, loading } = useQuery("scan", wanted && { table: tableName.value, ...wanted });
  const [range, setRange] = useState<Range>();
  const [picked, setPicked] = useState<number>();
  useEffect(() => setPicked(undefined), [data]);
  const painter = useMemo<Painter>(
    () => (data ? spectrumPainter(data, { range, marked: picked, onPick: setPicked }) : () => fault ?? ""),
    [data, fault, range, picked],
  );
  if (!wanted)
    return <Empty>{!detail.loading && <p>Click on a trace to see its sample's spectrum at that time.</p>}</Empty>;
  const title = of && data ? `${data.rt.toFixed(3)} min in ${columns.value[of.column]?.name}` : "";
  return (
    <>
      <div class="bar padded">
        <h3 class="grow clip">{title}</h3>
        {of && of.mz > 0 && (
          <Button kind="chip" title="Zoom to the trace's m/z" onClick={() => setRange([of.mz - 2, of.mz + 8])}>
            Near m/z
          </Button>
        )}
        <Button kind="chip" disabled={!range} onClick={() => setRange(undefined)}>
          All
        </Button>
      </div>
      <Plot
        id="scan-plot"
        title={title}
        painter={painter}
        loading={loading}
        onDrag={({ x }) => setRange(x)}
        onDoubleClick={() => setRange(undefined)}
      />
      {of &&
        data &&
        (picked ? (
          <IonPanel key={picked} scan={{ ...of, polarity: data.polarity, mz: picked }} />
        ) : (
          <p class="hint padded">Click an m/z for its formulas and related ions. Drag to zoom.</p>
        ))}
    </>
  );
}

/** What a point of a scan may be. */
function IonPanel({ scan }: { scan: ScanRequest }) {
  const [adduct, setAdduct] = useState("");
  const { data, fault } = useQuery("ion", { ...scan, adduct });
  function trace(typed: string): void {
    const clicked = clickedScan.value ?? { ...scan };
    polarity.value = scan.polarity;
    showSubject({ typed });
    clickedScan.value = clicked;
  }
  const link = (text: string, typed: string) => (
    <Button kind="link" title="Show its traces" onClick={() => trace(typed)}>
      {text}
    </Button>
  );
  return (
    <div id="ion">
      <div class="bar padded">
        <h3>m/z {link(scan.mz.toFixed(4), scan.mz.toFixed(5))}</h3>
        <span class="hint">as</span>
        {data && <Select label="Adduct" choices={data.adducts} value={data.adduct} onChange={setAdduct} />}
      </div>
      <div class="scroll pair">
        <div>
          <h4>Formulas</h4>
          <p class="hint">{fault ?? data?.why}</p>
          {data?.formulas.map((f) => (
            <p key={f.formula}>
              {link(f.formula, `${f.formula} ${data.adduct}`)} <span class="hint">{f.ppm.toFixed(1)} ppm</span>{" "}
              {f.compounds.join(", ")}
            </p>
          ))}
        </div>
        <div>
          <h4>Related ions in this scan</h4>
          {data?.relatives.length === 0 && <p class="hint">None.</p>}
          {data?.relatives.map((r) => (
            <p key={r.name}>
              {link(r.name, r.mz.toFixed(5))}{" "}
              <span class="hint">
                {formatValue(r.ratio && Math.round(1000 * r.ratio) / 10).replace(/(\.\d)\d+$/, "$1")} %
              </span>
            </p>
          ))}
        </div>
      </div>
    </div>
  );
}

/** A feature's consensus MS2 spectrum, mirrored against its match in the library. */
export function Fragments() {
  const { data, of, fault, loading } = useQuery("feature", look.value?.id ? look.value : undefined);
  const [range, setRange] = useState<Range>();
  const f = data?.fragments;
  useEffect(() => setRange(undefined), [data]);
  const painter = useMemo(
    () =>
      f && spectrumPainter(f, { range, mirror: f.reference ? { spectrum: f.reference, name: f.match } : undefined }),
    [f, range],
  );
  if (!f || !painter) {
    return (
      <Empty>
        {!loading && (
          <p>
            {fault ??
              `${of ? "This feature has no MS2 scans." : "Choose a feature."} The table's filter "With MS2" lists those that have some.`}
          </p>
        )}
      </Empty>
    );
  }
  const purity = f.purity === null ? "" : `, precursor ${(100 * f.purity).toFixed(0)} % pure`;
  return (
    <>
      <div class="padded">
        <h3 class="clip">{f.match ? `${f.match}, score ${f.score?.toFixed(2)}` : "No match in a library"}</h3>
        <p class="hint">
          The consensus of {countOf(f.scans, "scan")}
          {purity}
        </p>
      </div>
      <Plot
        id="ms2-plot"
        title={`MS2 of ${featureTitle(of)}`}
        painter={painter}
        loading={loading}
        onDrag={({ x }) => setRange(x)}
        onDoubleClick={() => setRange(undefined)}
      />
    </>
  );
}
