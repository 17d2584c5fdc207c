// What internal/server/pathway.go and internal/report/pathway.go give.

import type { Drawing, Shape } from "../../shared/shapes";
import type { Field, Value, Values } from "../types";

export interface Maps {
  names: string[];
  /** How many of the first are elute's. */
  ours: number;
  form: Field[];
}

export interface MapRequest {
  table: string;
  map: string;
  settings: Values;
  dark?: boolean;
}

/** It has a share for each sector or a fill, or else it is an empty ring: not measured. */
export interface Look {
  radius: number;
  shares?: number[];
  fill?: string;
}

export interface Disc {
  key: string;
  metabolite: number;
  x: number;
  y: number;
  looks: Look[];
}

export interface Amount {
  pool: Value;
  relative: Value;
  /** As log2. */
  fold: Value;
  shares: Value[];
  samples: number;
}

export interface Metabolite {
  id: string;
  name: string;
  formula: string;
  /** It is 0 without a match. */
  row: number;
  compound: string;
  settled: boolean;
  why: string;
  offers: string[];
  doubts: string[];
  amounts: Amount[];
}

export interface Curve extends Drawing {
  /** The place of each step. */
  across: number[];
}

export interface Figure {
  title: string;
  caption: string;
  steps: string[];
  bounds: Drawing["frame"];
  shapes: Shape[];
  discs: Disc[];
  dots: Disc[];
  sectors: { name: string; colour: string }[];
  rim: string;
  legend: Drawing;
  curves: (Curve | null)[];
  metabolites: Metabolite[];
  isotopes: string[];
  compounds: string[];
  warnings: string[];
  start: number;
  notable: number;
  unsearched: number;
  moved: boolean;
}
