import { signal } from "@preact/signals";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { countOf } from "../../shared/format";
import { blank, type Drawing, paint } from "../../shared/shapes";
import { call } from "../api";
import { useQuery } from "../hooks";
import { Button, Empty, Menu, Select, Toggle } from "../parts/controls";
import { Form } from "../parts/Form";
import { pickFile } from "../parts/files";
import { NoLines } from "../peaks/FeatureTable";
import { dark, ink, lastMap } from "../preferences";
import { rows } from "../rows";
import { columns } from "../samples";
import { change, forOneStudy, tableName, tell } from "../state";
import { fetchWritten } from "../study";
import { showFeature } from "../subject";
import type { Field, Values } from "../types";
import { around } from "./discs";
import { MapCanvas, magnification } from "./MapCanvas";
import { Matches } from "./Matches";
import { goTo, playing, playOrPause, position, setSteps } from "./player";
import type { Curve, Figure, MapRequest } from "./types";

const settings = forOneStudy<Values>({});
/** The id of the metabolite whose curve is shown. */
const followed = forOneStudy("");
const tabs = ["Legend", "Settings", "Matches"] as const;
const tab = signal<(typeof tabs)[number]>("Legend");
const formats = {
  svg: "Picture as SVG",
  pdf: "Picture as PDF",
  png: "Picture as PNG",
  gif: "Animation as GIF",
  csv: "Rates as CSV",
};

async function load(withModel: boolean): Promise<void> {
  const path = await pickFile("Choose an Escher map, or a table of reactions");
  const model = path && withModel ? await pickFile("Choose its COBRA model") : "";
  const loaded = path && model !== undefined && (await change("map/load", { path, model }));
  if (loaded) lastMap.value = loaded.text;
}

/** Offers the study's own sets and samples, where a flag takes any text. */
function withChoices(field: Field): Field {
  const used = columns.value.filter((sample) => !sample.leftOut);
  const sets = [...new Set(used.map((sample) => sample.set))].filter(Boolean);
  const pairs = sets.flatMap((a) => sets.flatMap((b) => (a === b ? [] : [`${a},${b}`])));
  const choices = {
    "relative-to": [...sets, ...used.map((sample) => sample.name)],
    sets: sets.length <= 6 ? [...sets, ...pairs] : undefined,
  }[field.name];
  return choices ? { ...field, kind: "choice", choices: [...new Set(["", ...choices])] } : field;
}

export function Pathways() {
  const maps = useQuery("maps", {}).data;
  const name = maps?.names.includes(lastMap.value) ? lastMap.value : maps?.names[0];
  const request: MapRequest = { table: tableName.value, map: name ?? "", settings: settings.value, dark: dark.value };
  const { data: figure, of, fault } = useQuery("map", name && rows.value.length > 0 ? request : undefined);
  const [searching, setSearching] = useState(false);
  useLayoutEffect(() => figure && setSteps(figure.steps, figure.start), [figure]);
  if (rows.value.length === 0) return <NoLines />;
  if (!maps || !name) return null;

  const chosen = figure?.metabolites.findIndex((m, i) => m.id === followed.value && figure.curves[i]) ?? -1;
  const metabolite = chosen >= 0 ? chosen : (figure?.notable ?? -1);
  const matched = figure?.metabolites.filter((m) => m.row > 0).length;

  async function search(): Promise<void> {
    setSearching(true);
    const outcome = await change("map/search", request);
    setSearching(false);
    if (outcome) tell(`${outcome.text}.`);
  }

  function follow(index: number): void {
    if (figure?.curves[index]) followed.value = figure.metabolites[index]?.id ?? "";
  }

  function open(index: number): void {
    const row = figure?.metabolites[index]?.row;
    if (row) showFeature(row);
    else tab.value = "Matches";
  }

  return (
    <div id="pathways" class="sided">
      <section class="panel">
        <header class="bar">
          <Select
            id="map-name"
            label="Map"
            choices={maps.names}
            value={name}
            onChange={(next) => (lastMap.value = next)}
          />
          <Menu label="Maps ▾" title="Your own maps">
            <Button onClick={() => load(true)}>Load an Escher map with its model…</Button>
            <Button onClick={() => load(false)}>Load a table of reactions, or a map alone…</Button>
            <Button disabled={!figure?.moved} onClick={() => change("map/move", { map: name })}>
              Put the nodes back
            </Button>
            <Button disabled={maps.names.indexOf(name) < maps.ours} onClick={() => change("map/remove", { map: name })}>
              Remove this map
            </Button>
          </Menu>
          <span class="grow hint clip">{figure && `${figure.title}: ${figure.caption}`}</span>
          {figure && figure.unsearched > 0 && (
            <Button
              kind={matched ? undefined : "primary"}
              title="Search the runs for the metabolites that the table lacks, by their formulas, and add them to it"
              disabled={searching}
              onClick={search}
            >
              {searching ? "Searching…" : `Search for ${countOf(figure.unsearched, "metabolite")}`}
            </Button>
          )}
          <Menu label="Save ▾" kind="last">
            {Object.entries(formats).map(([format, label]) => (
              <Button
                key={format}
                disabled={!figure}
                onClick={() =>
                  fetchWritten(call("map/save", { ...request, format, metabolite, position: position.value }))
                }
              >
                {label}
              </Button>
            ))}
          </Menu>
        </header>
        {figure && of ? (
          <>
            <MapCanvas
              key={of.map}
              figure={figure}
              onHover={follow}
              onOpen={open}
              onMove={(node, x, y) => change("map/move", { map: of.map, node, x, y })}
            />
            <Player steps={figure.steps} />
          </>
        ) : (
          <Empty>
            <p class={fault ? "fault" : "hint"}>{fault ?? "Drawing…"}</p>
            {fault && <Button onClick={() => (settings.value = {})}>Back to the usual settings</Button>}
          </Empty>
        )}
      </section>
      <section class="panel">
        <header class="bar">
          <Toggle
            kind="tabs"
            label="Beside the map"
            choices={tabs}
            value={tab.value}
            names={(t) => (t === "Matches" && figure ? `Matches (${matched}/${figure.metabolites.length})` : t)}
            onChange={(next) => (tab.value = next)}
          />
        </header>
        <div class="scroll">
          {tab.value === "Settings" && (
            <Form
              prefix="map"
              fields={maps.form.map(withChoices)}
              values={settings.value}
              onChange={(setting, value) => (settings.value = { ...settings.value, [setting]: value })}
            />
          )}
          {tab.value === "Matches" && figure && <Matches figure={figure} />}
          {tab.value === "Legend" && figure && <Legend figure={figure} metabolite={metabolite} />}
        </div>
      </section>
    </div>
  );
}

function Player({ steps }: { steps: string[] }) {
  const [before, after, share] = around(steps, position.value);
  return (
    <footer id="player" class="bar">
      <Button title="Play or pause (P)" disabled={steps.length < 2} onClick={playOrPause}>
        {playing.value ? "Pause" : "Play"}
      </Button>
      <input
        type="range"
        class="grow"
        aria-label="Step"
        list="steps"
        max={steps.length - 1}
        step={0.02}
        disabled={steps.length < 2}
        value={position.value}
        onInput={(event) => goTo(event.currentTarget.valueAsNumber)}
        onPointerUp={(event) => event.currentTarget.blur()}
      />
      <datalist id="steps">{steps.length <= 40 && steps.map((step, i) => <option key={step} value={i} />)}</datalist>
      <output class="clip">{share > 0 ? `${before} → ${after}` : before}</output>
    </footer>
  );
}

function Picture({ drawing, label }: { drawing: Drawing; label: string }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const pen = canvas.current && blank(canvas.current, drawing.width, Math.ceil(drawing.height));
    if (pen) paint(pen, drawing);
  }, [drawing]);
  const words = drawing.shapes.flatMap((shape) => shape.text ?? []).join(" ");
  return (
    <canvas ref={canvas} aria-label={label}>
      {words}
    </canvas>
  );
}

function CurvePicture({ curve }: { curve: Curve }) {
  const [before = 0, after = 0, share] = around(curve.across, position.value);
  const [x, [, top, , tall]] = [before + share * (after - before), curve.frame];
  const cursor = { points: [x, top, x, top + tall], stroke: ink.value.strong, dash: 3 };
  return <Picture label="Labelling curve" drawing={{ ...curve, shapes: [...curve.shapes, cursor] }} />;
}

function Legend({ figure, metabolite }: { figure: Figure; metabolite: number }) {
  const curve = figure.curves[metabolite];
  // Its discs are the map's, as far as there is room.
  const scale = Math.min(magnification.value, 1);
  const shapes = figure.legend.shapes.map((shape) =>
    shape.radius ? { ...shape, radius: scale * shape.radius } : shape,
  );
  return (
    <div id="legend">
      <Picture label="Legend" drawing={{ ...figure.legend, shapes }} />
      {curve && <CurvePicture curve={curve} />}
      {figure.warnings.map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
      <p class="hint">
        Point at a disc for its numbers{curve && " and its curve"}, click it for its traces, or drag it to another
        place.
      </p>
    </div>
  );
}
