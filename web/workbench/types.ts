// What the routes take and give. The Go types of the same names in internal/server say what the fields mean.

import type { Range } from "../shared/stats";

/** A number, or null where there is none. */
export type Value = number | null;
export type Values = Record<string, string>;
export type Mark = "" | "good" | "bad";
export type JobKind = "read" | "align" | "detect";

export interface State {
  version: string;
  study: Study | null;
  job: Job | null;
  others: number;
}

export interface Study {
  folder: string;
  samples: Sample[];
  tables: { name: string; features: number; edits: number }[];
  undo: string;
  redo: string;
  epoch: number;
  trouble: string;
}

export interface Job {
  kind: JobKind;
  running: boolean;
  stage: string;
  done: number;
  total: number;
  messages: { text: string; warning: boolean }[];
  summary: string[];
  fault: string;
  cancelled: boolean;
}

export interface Notice {
  warnings: string[] | null;
}

export interface Sample {
  name: string;
  path: string;
  set: string;
  role: string;
  order: number;
  scaling: number;
  /** In minutes, or nothing. */
  time: string;
  colour: string;
  hidden: boolean;
  leftOut: boolean;
  missing: boolean;
}

export type Description = Partial<Omit<Sample, "name" | "path" | "missing">>;

export interface Entry {
  name: string;
  path: string;
  kind: "folder" | "study" | "raw" | "file";
  size: number;
}

export interface Folder {
  path: string;
  parent: string;
  study: boolean;
  entries: Entry[];
  places: Entry[];
  chosen: string;
  separator: string;
}

export interface Field {
  name: string;
  help: string;
  group: string;
  kind: "bool" | "choice" | "FILE" | "TEXT" | "N";
  choices: string[];
  measured: boolean;
  value: string;
  default: string;
  used: string;
}

export interface Forms {
  run: Field[];
  statistics: Field[];
  choice: Field[];
  tuning: string[];
}

export interface Table {
  epoch: number;
  name: string;
  quantity: string;
  columns: Sample[];
  rows: Row[];
  outdated: string[] | null;
}

export interface Row {
  id: number;
  place: number;
  cluster: number;
  mz: Value;
  expectedMz?: number;
  errorPpm: Value;
  rt: Value;
  expectedRt?: number;
  width: Value;
  polarity: number;
  product?: number;
  acquisition?: number;
  peaks: number;
  goodPeaks: number;
  areaTop: Value;
  signalToNoise: Value;
  quality: Value;
  rank: Value;
  compound?: string;
  formula?: string;
  isotope?: string;
  adduct?: string;
  status?: "sure" | "ambiguous" | "absent";
  candidate?: number;
  remark?: string;
  ms2?: boolean;
  mark?: Mark;
  note?: string;
  edited?: boolean;
  bookmarked?: boolean;
}

/** With none of these, it is the total ion current. */
export interface Subject {
  id?: number;
  acquisition?: number;
  compound?: number;
  typed?: string;
}

export interface Look extends Subject {
  table: string;
  polarity?: number;
  sum?: boolean;
  tuned?: boolean;
}

export interface TracesRequest extends Look {
  times?: Range;
  near?: boolean;
  raw?: boolean;
  smooth?: boolean;
  columns: number[];
  points: number;
}

export interface Traces {
  mz: Value;
  window: Range;
  product: number;
  polarity: number;
  compound: string;
  adduct: string;
  channels: number;
  expectedRt: number;
  times: Range;
  traces: Trace[];
}

export interface Trace {
  column: number;
  rt: number[];
  y: number[];
  smooth?: number[];
  baseline?: number[];
  peak?: Shade | null;
}

export interface Shade {
  from: number;
  to: number;
  baseline: Range;
  quality: Value;
  origin: string;
}

export interface Candidate {
  mz: number;
  rt: number;
  from: number;
  to: number;
  polarity: number;
  adduct: string;
  acquisition: number;
  quality: number;
  detected: number;
  peaks: (Shade | null)[];
}

export interface Placed {
  table: string;
  id: number;
}

export interface Spectrum {
  mz: number[];
  intensity: number[];
}

export interface Labelling {
  isotopes: string[];
  measured: Value[][];
  corrected: Value[][];
  flags: string[];
  noPeak: boolean[];
}

export interface Detail {
  quantities: Record<string, Value[]>;
  origins: string[];
  labelling: Labelling | null;
  fragments:
    | (Spectrum & { scans: number; purity: Value; match: string; score: Value; reference: Spectrum | null })
    | null;
}

export interface CompoundList {
  compounds: { name: string; formula: string }[];
  common: boolean;
  fault: string;
}

export interface Runs {
  polarities: number[];
  transitions: { acquisition: number; own: string; name: string }[];
  faults: string[];
}

export interface ScanRequest {
  table: string;
  column: number;
  rt: number;
  raw: boolean;
  polarity: number;
  mz: number;
}

export interface Scan extends Spectrum {
  rt: number;
  polarity: number;
}

export interface Ion {
  adduct: string;
  adducts: string[];
  formulas: { formula: string; ppm: number; compounds: string[] }[];
  why: string;
  relatives: { name: string; mz: number; ratio: Value }[];
}

export interface Warp {
  raw: number[];
  aligned: number[];
  anchorRaw: number[];
  anchorTarget: number[];
  anchors: number;
  before: Value;
  after: Value;
  note: string;
}

export interface Metric {
  name: string;
  label: string;
  unit: string;
  key: boolean;
}

export interface Judged {
  name: string;
  judged: boolean;
  flags: { kind: string; reason: string; metric: string }[];
  values: Value[];
}

export interface Control {
  metrics: Metric[];
  runs: Judged[];
  notes: string[];
}

export interface Choice {
  choice: Values;
  statistics?: Values;
}

export interface Comparison {
  method: string;
  alpha: number;
  over: string;
  under: string;
  warnings: string[];
  sets: { name: string; samples: string[]; means: Value[]; scores: number[][] }[];
  ids: number[];
  fold: Value[];
  p: Value[];
  q: Value[];
  differs: boolean[];
  shares: number[];
}

export interface Training {
  good: number;
  bad: number;
  shipped: Range;
  trained: Range;
}
