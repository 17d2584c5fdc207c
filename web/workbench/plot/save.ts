import { blank, lightInk, paint, Sheet, shorten } from "../../shared/shapes";
import { render, save } from "../api";
import { complain } from "../state";
import type { Painter } from "./painter";

/** Pixels of a PNG for each of the screen's: near 300 to the inch. */
const pngScale = 3;

/** Saves a plot under its title, on white, and no smaller than a figure in a paper. */
export function savePlot(
  title: string,
  painter: Painter,
  width: number,
  height: number,
  format: "svg" | "png" | "pdf",
): void {
  const sheet = new Sheet(Math.max(width, 560), Math.max(height, 360), lightInk);
  sheet.text(shorten(title, (sheet.width - 24) * 0.84), 12, 14, { size: 13, fill: lightInk.strong });
  [sheet.top, sheet.saved] = [26, true];
  painter(sheet);
  (format === "png" ? asPNG(sheet) : render(sheet, format)).then((file) => {
    const address = URL.createObjectURL(file);
    save(address, `${title.replace(/[^\p{L}\p{N}.-]+/gu, "_").slice(0, 80)}.${format}`);
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  }, complain);
}

function asPNG(sheet: Sheet): Promise<Blob> {
  const canvas = document.createElement("canvas");
  const pen = blank(canvas, sheet.width, sheet.height, pngScale);
  if (pen) {
    pen.fillStyle = sheet.ink.paper;
    pen.fillRect(0, 0, sheet.width, sheet.height);
    paint(pen, sheet);
  }
  return new Promise((done, fail) =>
    canvas.toBlob((file) => (file ? done(file) : fail(new Error("The picture is too large.")))),
  );
}
