// The routes of internal/server, with what they take and give.

import type { Drawing } from "../shared/shapes";
import type * as p from "./pathway/types";
import type * as t from "./types";

type None = Record<string, never>;
type OfTable = { table: string };
type OfRows = OfTable & { ids: number[] };
type Route<Request, Answer> = { request: Request; answer: Answer };

interface Routes {
  state: Route<None, t.State>;
  files: Route<{ path: string }, t.Folder>;
  open: Route<{ path: string; create?: boolean }, None>;
  "job/start": Route<{ kind: t.JobKind }, None>;
  "job/cancel": Route<None, None>;

  settings: Route<OfTable, t.Forms>;
  table: Route<OfTable, t.Table>;
  cells: Route<OfRows, t.Value[][]>;
  clipboard: Route<OfRows, string>;
  feature: Route<t.Look, t.Detail>;
  compounds: Route<None, t.CompoundList>;
  runs: Route<OfTable, t.Runs>;
  traces: Route<t.TracesRequest, t.Traces>;
  candidates: Route<t.Look, t.Candidate[]>;
  scan: Route<t.ScanRequest, t.Scan>;
  ion: Route<t.ScanRequest & { adduct: string }, t.Ion>;
  alignment: Route<OfTable, t.Warp[]>;
  control: Route<OfTable, t.Control>;
  statistics: Route<t.Choice, t.Comparison>;
  exports: Route<None, { formats: { name: string; about: string }[]; files: string[] }>;
  export: Route<Partial<t.Choice> & { file?: string; format?: string }, t.Notice & { ticket: string }>;
  maps: Route<None, p.Maps>;
  map: Route<p.MapRequest, p.Figure>;
  "map/save": Route<
    p.MapRequest & { format: string; position: number; metabolite: number },
    t.Notice & { ticket: string }
  >;

  "samples/add": Route<{ paths: string[] }, t.Notice>;
  "samples/locate": Route<{ paths: string[] }, t.Notice>;
  "samples/remove": Route<{ names: string[] }, t.Notice>;
  "samples/describe": Route<{ names: string[] } & t.Description, t.Notice>;
  "settings/set": Route<{ values?: t.Values; file?: string; reset?: boolean }, t.Notice>;
  "transition/rename": Route<OfTable & { acquisition: number; name: string }, t.Notice>;
  "features/mark": Route<OfRows & { mark?: t.Mark; note?: string }, t.Notice>;
  "features/delete": Route<OfRows, t.Notice>;
  "features/bookmark": Route<OfRows, t.Notice>;
  "features/copy": Route<OfRows & { to: string }, t.Notice>;
  "table/delete": Route<OfTable, t.Notice>;
  "peak/bounds": Route<t.Look & { from?: number; to?: number; columns: number[] | null; new?: boolean }, t.Placed>;
  "peak/reset": Route<t.Look & { columns: number[] | null }, t.Notice>;
  "peak/choose": Route<t.Look & { mz: number; rt: number; replace: boolean }, t.Placed>;
  "map/load": Route<{ path: string; model: string }, t.Notice & { text: string }>;
  "map/remove": Route<{ map: string }, t.Notice>;
  "map/move": Route<{ map: string; node?: string; x?: number; y?: number }, t.Notice>;
  "map/match": Route<OfTable & { metabolite: string; compound: string | null }, t.Notice>;
  "map/search": Route<p.MapRequest, t.Notice & { text: string }>;
  train: Route<{ score: boolean }, t.Training>;
  undo: Route<None, t.Notice>;
  redo: Route<None, t.Notice>;
}

export type Name = keyof Routes;
export type Request<N extends Name> = Routes[N]["request"];
export type Answer<N extends Name> = Routes[N]["answer"];

const token = new URLSearchParams(location.search).get("token") ?? "";

/** Means that the program has ended, or that another has taken its place. */
export class Gone extends Error {}

const tab = String(Math.random());

async function post(path: string, body: unknown, signal?: AbortSignal, epoch = 0): Promise<Response> {
  const headers = {
    "Elute-Tab": tab,
    "Elute-Epoch": String(epoch),
    Authorization: `Bearer ${token}`,
    "Content-Type": "application/json",
  };
  const response = await fetch(`/api/${path}`, { method: "POST", headers, body: JSON.stringify(body), signal }).catch(
    (error: unknown) => {
      throw signal?.aborted ? error : new Gone("elute does not answer.");
    },
  );
  if (response.ok) return response;
  throw new (response.status === 403 ? Gone : Error)((await response.text()).trim());
}

/** A change is refused if it gives an epoch, and the study has another by now. */
export async function call<N extends Name>(
  name: N,
  request: Request<N>,
  signal?: AbortSignal,
  epoch?: number,
): Promise<Answer<N>> {
  return (await post(name, request, signal, epoch)).json();
}

export async function render({ width, height, frame, shapes }: Drawing, format: "svg" | "pdf"): Promise<Blob> {
  return (await post(`drawing/${format}`, { width, height, frame, shapes })).blob();
}

/** Has the browser save what is at an address. An empty name leaves that to the server. */
export function save(address: string, name = ""): void {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

export function fetchTicket(ticket: string): void {
  save(`/download/${ticket}?token=${encodeURIComponent(token)}`);
}
