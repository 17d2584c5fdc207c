import { drawAxes, type Frame } from "../shared/axes";
import type { Scale } from "../shared/scale";
import { blank, lightInk, type Pen, paint, Sheet } from "../shared/shapes";
import type { Run } from "./data";
import { el } from "./dom";
import { select, selection, view } from "./state";
import { hideTooltip, showTooltip } from "./tooltip";

export const flagColor = "#b3171f";
export const ink = "#14181d";

/** How near the pointer must come to a mark, in pixels. */
export const reach = 12;

export interface Scene {
  x: Scale;
  y: Scale;
  paint(pen: Pen, frame: Frame): Marks;
}

/** The runs as a scene has painted them. */
export interface Marks {
  nearest(x: number, y: number): { run: Run; detail: string } | undefined;
  highlight(pen: Pen, run: Run): void;
}

/**
 * A chart on two canvases. The lower holds all runs and is slow to draw with thousands of them,
 * so hovering and selecting redraw only the upper.
 */
export class Plot {
  private readonly lower = el("canvas");
  private readonly upper = el("canvas");
  readonly node = el("div", { class: "plot", role: "img" }, this.lower, this.upper);
  frame: Frame | undefined;
  private marks: Marks | undefined;
  private hovered: Run | undefined;
  private pending = false;

  /** The scene is asked for at each drawing. A string in its place says why there is nothing to draw. */
  constructor(private readonly scene: () => Scene | string) {
    new ResizeObserver(() => this.redraw()).observe(this.node);
    this.followResolution();
    view.watch(() => this.redraw());
    selection.watch(() => this.drawHighlights());
    this.node.addEventListener("mousemove", (event) => this.hover(event));
    this.node.addEventListener("mouseleave", () => this.hover());
    this.node.addEventListener("click", (event) => {
      const hit = this.marks?.nearest(event.offsetX, event.offsetY);
      if (hit) select(hit.run, event);
    });
  }

  /** Draws before the next frame, once for any number of calls. */
  redraw(): void {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.draw();
    });
  }

  /** A window that moves to another screen keeps its size, but needs other pixels. */
  private followResolution(): void {
    const onChange = () => {
      this.redraw();
      this.followResolution();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", onChange, { once: true });
  }

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.node;
    const pen = blank(this.lower, width, height);
    if (!pen || width === 0) return;
    const scene = this.scene();
    const sheet = new Sheet(width, height, lightInk);
    if (typeof scene === "string") {
      this.frame = this.marks = undefined;
      sheet.text(scene, width / 2, height / 2, { before: 0.5 });
      paint(pen, sheet);
      this.node.setAttribute("aria-label", scene);
    } else {
      this.frame = drawAxes(sheet, scene.x, scene.y);
      paint(pen, sheet);
      clip(pen, this.frame);
      this.marks = scene.paint(pen, this.frame);
      this.node.setAttribute("aria-label", `${scene.y.title} against ${scene.x.title}`);
    }
    this.drawHighlights();
  }

  private drawHighlights(): void {
    const pen = blank(this.upper, this.node.clientWidth, this.node.clientHeight);
    if (!pen || !this.frame) return;
    clip(pen, this.frame);
    for (const run of selection.get()) this.marks?.highlight(pen, run);
    pen.globalAlpha = 0.6;
    if (this.hovered) this.marks?.highlight(pen, this.hovered);
  }

  private hover(event?: MouseEvent): void {
    const hit = event?.buttons === 0 ? this.marks?.nearest(event.offsetX, event.offsetY) : undefined;
    if (event && hit) showTooltip(event, hit.run, hit.detail);
    else hideTooltip();
    if (hit?.run === this.hovered) return;
    this.hovered = hit?.run;
    this.node.classList.toggle("hit", hit !== undefined);
    this.drawHighlights();
  }
}

/** Keeps marks out of the labels, with a little room for those at the edge. */
function clip(pen: Pen, frame: Frame): void {
  pen.beginPath();
  pen.rect(frame.left - 2, 0, frame.width + 4, frame.top + frame.height + 2);
  pen.clip();
}
