import { signal } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { formatValue } from "../../shared/format";
import { blank, paint, type Shape } from "../../shared/shapes";
import { useSize } from "../hooks";
import { Button } from "../parts/controls";
import { Tooltip } from "../plot/Plot";
import { ink } from "../preferences";
import { discShapes, lookAt } from "./discs";
import { position } from "./player";
import type { Disc, Figure } from "./types";

/** A point of the map lies at its coordinates times the scale, from x and y. */
interface Camera {
  x: number;
  y: number;
  scale: number;
}

interface Props {
  figure: Figure;
  onHover(metabolite: number): void;
  onOpen(metabolite: number): void;
  onMove(key: string, x: number, y: number): Promise<unknown>;
}

interface Pointer {
  x: number;
  y: number;
  /** Where the button went down, on what, and how the map lay then. */
  from?: { x: number; y: number; disc?: Disc; camera: Camera };
  dragging?: boolean;
}

/** In pixels of the screen: the least drag, the least reach of a node, and how near a dragged one lines up with another. */
const [leastDrag, leastReach, snap] = [4, 8, 5];

export const magnification = signal(1);

function fitted([left, top, wide, tall]: Figure["bounds"], width: number, height: number): Camera {
  const scale = Math.min(width / wide, height / tall, 1);
  return { scale, x: width / 2 - scale * (left + wide / 2), y: height / 2 - scale * (top + tall / 2) };
}

function numbersOf(figure: Figure, index: number, step: number): string {
  const m = figure.metabolites[index];
  if (!m) return "";
  const a = m.amounts[step];
  const head = [m.name, m.formula, m.row > 0 && m.compound !== m.name && `as ${m.compound}`]
    .filter(Boolean)
    .join(" · ");
  if (!a || a.pool === null) return [head, m.why || "Not measured", ...m.doubts].join("\n");
  const lines = [
    head,
    `${figure.steps[step]}${a.samples > 1 ? `, mean of ${a.samples} samples` : ""}`,
    `Pool: ${formatValue(a.pool)}`,
    a.relative !== null && `Relative pool: ${formatValue(a.relative)}`,
    a.fold !== null && `Fold: ${formatValue(2 ** a.fold)} (log2 ${a.fold.toFixed(2)})`,
    ...a.shares.map(
      (share, k) => (share ?? 0) >= 0.001 && `${figure.isotopes[k]}: ${(100 * (share ?? 0)).toFixed(1)} %`,
    ),
    ...m.doubts.map((doubt) => `* ${doubt}`),
  ];
  return lines.filter(Boolean).join("\n");
}

/** A map on two canvases, so that playing draws only the discs. */
export function MapCanvas({ figure, onHover, onOpen, onMove }: Props) {
  const node = useRef<HTMLDivElement>(null);
  const [lower, upper] = [useRef<HTMLCanvasElement>(null), useRef<HTMLCanvasElement>(null)];
  const [width, height] = useSize(node);
  const [own, setCamera] = useState<Camera>();
  const [pointer, setPointer] = useState<Pointer>();
  // A dropped node stays where it is until the figure has it there.
  const [dropped, setDropped] = useState<Disc>();
  useEffect(() => setDropped(undefined), [figure]);
  const camera = own ?? fitted(figure.bounds, width, height);
  const [now, nodes] = [position.value, [...figure.discs, ...figure.dots]];

  function discAt(x: number, y: number): Disc | undefined {
    const away = (d: Disc) => Math.hypot(camera.x + camera.scale * d.x - x, camera.y + camera.scale * d.y - y);
    return nodes
      .filter((d) => away(d) <= Math.max(leastReach, camera.scale * lookAt(d, now).radius))
      .sort((a, b) => away(a) - away(b))[0];
  }

  function carried({ x, y, from, dragging }: Pointer): Disc | undefined {
    const disc = from?.disc;
    if (!disc || !dragging) return undefined;
    const lined = (axis: "x" | "y", to: number) =>
      nodes.find((d) => d.key !== disc.key && camera.scale * Math.abs(d[axis] - to) < snap)?.[axis] ?? Math.round(to);
    return {
      ...disc,
      x: lined("x", disc.x + (x - from.x) / camera.scale),
      y: lined("y", disc.y + (y - from.y) / camera.scale),
    };
  }

  const moving = (pointer && carried(pointer)) ?? dropped;
  const under = pointer && !pointer.dragging ? discAt(pointer.x, pointer.y) : undefined;

  function draw(canvas: HTMLCanvasElement | null, shapes: Shape[]): void {
    const pen = canvas && blank(canvas, width, height);
    pen?.transform(camera.scale, 0, 0, camera.scale, camera.x, camera.y);
    if (pen) paint(pen, { width, height, frame: figure.bounds, shapes });
  }

  useLayoutEffect(() => draw(lower.current, figure.shapes), [figure, width, height, camera.x, camera.y, camera.scale]);
  useLayoutEffect(() => {
    const discs = figure.discs.map((d) => (d.key === moving?.key ? moving : d));
    const ringed = [moving ?? under].flatMap((d) =>
      d ? [{ points: [d.x, d.y], radius: lookAt(d, now).radius + 4, stroke: ink.value.strong, width: 1.5 }] : [],
    );
    draw(upper.current, [...discs.flatMap((d) => discShapes(figure, d.x, d.y, lookAt(d, now))), ...ringed]);
  });
  useEffect(() => {
    magnification.value = camera.scale;
  }, [camera.scale]);
  useEffect(() => {
    if (under && under.metabolite >= 0) onHover(under.metabolite);
  }, [under?.key]);

  function zoom(factor: number, x = width / 2, y = height / 2): void {
    const by = Math.min(Math.max(camera.scale * factor, 0.03), 6) / camera.scale;
    setCamera({ scale: camera.scale * by, x: x + by * (camera.x - x), y: y + by * (camera.y - y) });
  }

  function press(event: PointerEvent): void {
    if (event.button !== 0) return;
    const { offsetX: x, offsetY: y } = event;
    upper.current?.parentElement?.setPointerCapture(event.pointerId);
    setPointer({ x, y, from: { x, y, disc: discAt(x, y), camera } });
  }

  function move({ offsetX: x, offsetY: y }: PointerEvent): void {
    const from = pointer?.from;
    const dragging = from && (pointer.dragging || Math.hypot(x - from.x, y - from.y) >= leastDrag);
    setPointer({ x, y, from, dragging });
    // The map holds still under a node that is carried, though its bounds may change.
    if (dragging && from.disc) setCamera(from.camera);
    else if (dragging) setCamera({ ...from.camera, x: from.camera.x + x - from.x, y: from.camera.y + y - from.y });
  }

  function release({ offsetX: x, offsetY: y }: PointerEvent): void {
    const [disc, to] = [pointer?.from?.disc, pointer && carried({ ...pointer, x, y })];
    setPointer({ x, y });
    setDropped(to);
    if (to) onMove(to.key, to.x, to.y);
    else if (disc && disc.metabolite >= 0) onOpen(disc.metabolite);
  }

  return (
    <div ref={node} id="map" class="plot">
      <div
        class="canvases"
        role="img"
        aria-label={figure.title}
        data-camera={[camera.x, camera.y, camera.scale].join(" ")}
        style={{ cursor: pointer?.dragging ? "grabbing" : under ? "pointer" : "grab" }}
        onPointerDown={press}
        onPointerMove={move}
        onPointerUp={release}
        onPointerLeave={() => setPointer(undefined)}
        onWheel={(event) => {
          event.preventDefault();
          zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.offsetX, event.offsetY);
        }}
      >
        <canvas ref={lower} />
        <canvas ref={upper} />
      </div>
      {pointer && under && under.metabolite >= 0 && (
        <Tooltip x={pointer.x} y={pointer.y} width={width} height={height}>
          {numbersOf(figure, under.metabolite, Math.round(now))}
        </Tooltip>
      )}
      <div class="bar zoom">
        <Button title="Zoom out" onClick={() => zoom(1 / 1.4)}>
          −
        </Button>
        <Button title="Zoom in" onClick={() => zoom(1.4)}>
          +
        </Button>
        <Button title="Show the whole map" disabled={!own} onClick={() => setCamera(undefined)}>
          Fit
        </Button>
      </div>
    </div>
  );
}
