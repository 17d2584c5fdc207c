import type { ComponentChildren } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { blank, paint, Sheet } from "../../shared/shapes";
import { useSize } from "../hooks";
import { Menu } from "../parts/controls";
import { ink } from "../preferences";
import type { Drag, Hit, Painter } from "./painter";
import { savePlot } from "./save";

interface Props {
  /** It heads a saved picture, and names its file. */
  title: string;
  /** It is drawn again whenever this is another function. */
  painter: Painter;
  onDrag?(drag: Drag): void;
  onDoubleClick?(): void;
  /** Lets a drag mark a box, and not only a stretch of x. */
  boxes?: boolean;
  /** Says that what it shows is about to be replaced. */
  loading?: boolean;
  id?: string;
  children?: ComponentChildren;
}

interface Pointer {
  x: number;
  y: number;
  hit?: Hit;
  /** Where the button went down. */
  from?: { x: number; y: number };
}

/** A shorter drag, in pixels, is a click with an unsteady hand. */
const leastDrag = 4;

/** A chart on two canvases, so that hovering draws only the upper. */
export function Plot({ title, painter, onDrag, onDoubleClick, boxes, loading, id, children }: Props) {
  const [node, lower, upper] = [
    useRef<HTMLDivElement>(null),
    useRef<HTMLCanvasElement>(null),
    useRef<HTMLCanvasElement>(null),
  ];
  const [width, height] = useSize(node);
  const [pointer, setPointer] = useState<Pointer>();
  const theme = ink.value;
  const [sheet, scene] = useMemo(() => {
    const sheet = new Sheet(width, height, theme);
    return [sheet, width > 60 && height > 40 ? painter(sheet) : ""] as const;
  }, [painter, width, height, theme]);
  const drawn = typeof scene === "string" ? undefined : scene;
  const from = pointer?.from;
  const dragging = pointer && from && Math.hypot(pointer.x - from.x, boxes ? pointer.y - from.y : 0) >= leastDrag;
  const hit = from ? pointer.hit : pointer && drawn?.at?.(pointer.x, pointer.y);

  useLayoutEffect(() => {
    const pen = lower.current && blank(lower.current, width, height);
    if (pen && drawn) paint(pen, sheet);
  }, [sheet, drawn, width, height, lower]);

  useLayoutEffect(() => {
    const canvas = upper.current;
    if (!canvas || (!pointer && canvas.width === 0)) return;
    const [pen, over] = [blank(canvas, pointer ? width : 0, height), new Sheet(width, height, theme)];
    over.frame = sheet.frame;
    if (drawn && pointer && from && dragging) {
      const { top, height: tall } = drawn.frame;
      const [y, down] = boxes ? [from.y, pointer.y - from.y] : [top, tall];
      if (hit?.drag)
        over.line([pointer.x, top, pointer.x, top + tall], { stroke: theme.strong, width: 2, clipped: true });
      else if (onDrag)
        over.box(from.x, y, pointer.x - from.x, down, { fill: theme.muted, opacity: 0.25, clipped: true });
    } else hit?.highlight?.(over);
    if (pen) paint(pen, over);
  });

  function release(event: PointerEvent): void {
    const { offsetX: x, offsetY: y } = event;
    setPointer({ x, y });
    if (!from || !drawn) return;
    const { xAt, yAt } = drawn.frame;
    const ordered = (a: number, b: number): [number, number] => [Math.min(a, b), Math.max(a, b)];
    if (Math.hypot(x - from.x, boxes ? y - from.y : 0) < leastDrag) hit?.click?.(event);
    else if (hit?.drag && !event.shiftKey && !event.altKey) hit.drag(xAt(x));
    else onDrag?.({ x: ordered(xAt(from.x), xAt(x)), y: ordered(yAt(from.y), yAt(y)), event });
  }

  function press(event: PointerEvent): void {
    if (event.button !== 0) return;
    const { offsetX: x, offsetY: y } = event;
    upper.current?.parentElement?.setPointerCapture(event.pointerId);
    const under = drawn?.at?.(x, y);
    setPointer({ x, y, from: { x, y }, hit: event.shiftKey || event.altKey ? { ...under, drag: undefined } : under });
  }

  return (
    <div ref={node} id={id} class={loading ? "plot loading" : "plot"}>
      <div
        class="canvases"
        role="img"
        aria-label={title}
        data-frame={
          drawn && [drawn.frame.left, drawn.frame.width, drawn.frame.xAt(0), drawn.frame.xAt(width)].join(" ")
        }
        style={{ cursor: hit?.cursor ?? (hit?.click ? "pointer" : onDrag ? "crosshair" : "") }}
        onPointerDown={press}
        onPointerMove={(event) => setPointer((old) => ({ ...old, x: event.offsetX, y: event.offsetY }))}
        onPointerUp={release}
        onPointerLeave={() => setPointer(undefined)}
        onDblClick={onDoubleClick}
      >
        <canvas ref={lower} />
        <canvas ref={upper} />
      </div>
      {typeof scene === "string" && scene && <p class="empty">{scene}</p>}
      {pointer && hit?.text && !dragging && (
        <Tooltip x={pointer.x} y={pointer.y} width={width} height={height}>
          {hit.text}
        </Tooltip>
      )}
      {drawn && (
        <Menu label="⤓" title="Save this plot" kind="save">
          {(["svg", "png", "pdf"] as const).map((format) => (
            <button key={format} type="button" onClick={() => savePlot(title, painter, width, height, format)}>
              Save as {format.toUpperCase()}
            </button>
          ))}
        </Menu>
      )}
      {children}
    </div>
  );
}

/** Stands beside a point, on the side where a plot of some size has room. */
export function Tooltip({
  x,
  y,
  width,
  height,
  children,
}: Record<"x" | "y" | "width" | "height", number> & { children: string }) {
  const [left, above] = [x < width / 2, y < height / 2];
  const style = {
    [left ? "left" : "right"]: `${12 + (left ? x : width - x)}px`,
    [above ? "top" : "bottom"]: `${12 + (above ? y : height - y)}px`,
  };
  return (
    <div class="tooltip" style={style}>
      {children}
    </div>
  );
}
