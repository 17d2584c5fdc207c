// What a plot is to the code that draws it.

import type { Frame } from "../../shared/axes";
import type { Sheet } from "../../shared/shapes";

/** What lies under the pointer. */
export interface Hit {
  text?: string;
  cursor?: string;
  highlight?(sheet: Sheet): void;
  click?(event: MouseEvent): void;
  /** Takes a drag that begins here, with the value that it ends at. */
  drag?(x: number): void;
}

/** A drag in the units of the axes, the lower ends first. */
export interface Drag {
  x: [number, number];
  y: [number, number];
  event: MouseEvent;
}

export interface Scene {
  frame: Frame;
  at?(x: number, y: number): Hit | undefined;
}

/** Draws on a sheet, or says why there is nothing to draw. */
export type Painter = (sheet: Sheet) => Scene | string;
