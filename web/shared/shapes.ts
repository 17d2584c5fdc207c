// A plot is a list of plain shapes. They are painted on a canvas here, and written to files by internal/report/drawing.go.

export type Pen = CanvasRenderingContext2D;

export interface Style {
  stroke?: string;
  fill?: string;
  width?: number;
  dash?: number;
  opacity?: number;
  /** Keeps the shape within the frame of the axes. */
  clipped?: boolean;
}

export interface TextStyle {
  fill?: string;
  size?: number;
  /** The share of the text that lies before its point, which is at its middle height. */
  before?: number;
  /** In degrees, against the clock. */
  angle?: number;
}

/** A line through points (x and y by turns), a polygon if it has a fill, a disc if it has a radius, or a text. */
export interface Shape extends Style, TextStyle {
  points: number[];
  radius?: number;
  text?: string;
}

export interface Drawing {
  width: number;
  height: number;
  /** Left, top, width and height. */
  frame: [number, number, number, number];
  shapes: Shape[];
}

/** The colours of a theme. */
export interface Ink {
  paper: string;
  strong: string;
  muted: string;
  axis: string;
  grid: string;
}

export const lightInk: Ink = {
  paper: "#ffffff",
  strong: "#14181d",
  muted: "#59636e",
  axis: "#aab1ba",
  grid: "#eceef1",
};
export const darkInk: Ink = { paper: "#171b21", strong: "#e8ebef", muted: "#9ba5b1", axis: "#56606c", grid: "#262c35" };

const textSize = 11;

// Saved files are set in Arial's widths.
const fontOf = (size: number) => `${size}px Arial, "Liberation Sans", Helvetica, sans-serif`;

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = fontOf(textSize);

export function widthOf(text: string): number {
  return ruler?.measureText(text).width ?? 6 * text.length;
}

/** Cuts the middle out of a text that is too wide: names often differ only at their ends. */
export function shorten(text: string, room: number): string {
  const letters = [...text];
  let short = text;
  for (let keep = Math.min(letters.length >> 1, 60); keep > 0 && widthOf(short) > room; keep--) {
    short = `${letters.slice(0, keep).join("")}…${letters.slice(-keep).join("")}`;
  }
  return short;
}

/** A drawing in the making. */
export class Sheet implements Drawing {
  frame: Drawing["frame"] = [0, 0, 0, 0];
  shapes: Shape[] = [];
  /** Where the room that is still free begins. */
  top = 0;
  /** Says that it is for a file, which stands alone and has no controls. */
  saved = false;

  constructor(
    readonly width: number,
    readonly height: number,
    readonly ink: Ink,
  ) {}

  line(points: number[], style: Style): void {
    if (points.length >= 4) this.shapes.push({ points, width: 1, ...style });
  }

  box(x: number, y: number, width: number, height: number, style: Style): void {
    this.line([x, y, x + width, y, x + width, y + height, x, y + height, x, y], style);
  }

  /** Fills a thin rectangle on whole device pixels, which keeps it sharp. */
  rule(x: number, y: number, width: number, height: number, fill: string): void {
    const snap = (length: number) => Math.round(length * devicePixelRatio) / devicePixelRatio;
    this.box(snap(x - 0.5), snap(y - 0.5), snap(width), snap(height), { fill });
  }

  disc(x: number, y: number, radius: number, style: Style): void {
    this.shapes.push({ points: [x, y], radius, width: 1, ...style });
  }

  text(text: string, x: number, y: number, style: TextStyle = {}): void {
    if (text) this.shapes.push({ points: [x, y], text, size: textSize, fill: this.ink.muted, ...style });
  }
}

/** Clears a canvas, and gives it a pixel for each of the screen's or some other number. */
export function blank(canvas: HTMLCanvasElement, width: number, height: number, scale = devicePixelRatio): Pen | null {
  canvas.width = Math.round(width * scale);
  canvas.height = Math.round(height * scale);
  canvas.style.width = `${canvas.width / scale}px`;
  const pen = canvas.getContext("2d");
  pen?.scale(scale, scale);
  return pen;
}

export function paint(pen: Pen, { frame, shapes }: Drawing): void {
  let clipped = false;
  pen.save();
  for (const shape of shapes) {
    if (clipped !== (shape.clipped ?? false)) {
      clipped = !clipped;
      pen.restore();
      pen.save();
      pen.beginPath();
      pen.rect(...frame);
      if (clipped) pen.clip();
    }
    pen.globalAlpha = shape.opacity ?? 1;
    if (shape.text) write(pen, shape, shape.text);
    else outline(pen, shape);
  }
  pen.restore();
}

function write(pen: Pen, { points: [x = 0, y = 0], size = textSize, ...style }: Shape, text: string): void {
  pen.save();
  pen.font = fontOf(size);
  pen.fillStyle = style.fill ?? "";
  pen.translate(x, y);
  pen.rotate((-(style.angle ?? 0) * Math.PI) / 180);
  pen.fillText(text, -(style.before ?? 0) * pen.measureText(text).width, 0.35 * size);
  pen.restore();
}

function outline(pen: Pen, { points, radius, fill, stroke, width = 1, dash }: Shape): void {
  pen.beginPath();
  if (radius) pen.arc(points[0] ?? 0, points[1] ?? 0, radius, 0, 2 * Math.PI);
  else for (let i = 0; i < points.length; i += 2) pen.lineTo(points[i] ?? 0, points[i + 1] ?? 0);
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  if (stroke) {
    pen.strokeStyle = stroke;
    pen.lineWidth = width;
    pen.lineJoin = "round";
    pen.setLineDash(dash ? [dash, dash] : []);
    pen.stroke();
  }
}
