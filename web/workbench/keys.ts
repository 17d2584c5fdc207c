// The keys, from which both their handling and their list come.

import { signal } from "@preact/signals";
import * as curate from "./curate";
import { playOrPause, stepBy } from "./pathway/player";
import { autoZoom } from "./preferences";
import { chosenSamples } from "./samples";
import { type View, view, views } from "./state";
import { go, rawTime, zoom } from "./subject";

interface Binding {
  /** As the list shows them. With Ctrl, the Command key does as well. */
  keys: string[];
  does: string;
  /** It is given the place of the key that was pressed. Without it, the line only explains. */
  act?(which: number, event: KeyboardEvent): unknown;
  only?: View[];
}

export const showingKeys = signal(false);
export const galleryShape = { across: 5, down: 4 };

/** Asks for the whole run, as the server holds times within that. */
export const wholeRun = [-1e9, 1e9] as [number, number];

const focus = (id: string) => () => document.getElementById(id)?.focus();
const curating: View[] = ["Peaks", "Gallery"];
const sign = (which: number) => 2 * which - 1;
const inGallery = () => view.value === "Gallery";

// biome-ignore format: a line for each key
export const bindings: Record<string, Binding[]> = {
  Moving: [
    { keys: ["↑", "↓"], does: "Previous or next feature; with Shift, select them", only: curating, act: (n, e) => curate.step(sign(n) * (inGallery() ? galleryShape.across : 1), e) },
    { keys: ["←", "→"], does: "Fold or unfold isotopologues and adducts; in the gallery, move", only: curating, act: (n, e) => (inGallery() ? curate.step(sign(n), e) : curate.fold(n === 1)) },
    { keys: ["PageUp", "PageDown"], does: "A page back or on", only: curating, act: (n, e) => curate.step(sign(n) * (inGallery() ? galleryShape.across * galleryShape.down : 10), e) },
    { keys: ["Home", "End"], does: "First or last feature", only: curating, act: (n, e) => curate.step(sign(n) * 1e9, e) },
    { keys: ["Enter"], does: "Open the gallery's feature", only: ["Gallery"], act: () => (view.value = "Peaks") },
    { keys: ["/"], does: "Search the table", only: curating, act: focus("search") },
    { keys: ["T"], does: "Type an m/z, formula, name or transition", only: ["Peaks"], act: focus("typed") },
    { keys: views.map((_, i) => String(i + 1)), does: "Setup, Peaks, Gallery and the other views", act: (n) => (view.value = views[n] ?? "Peaks") },
    { keys: ["P"], does: "Play or pause a map's animation", only: ["Pathways"], act: playOrPause },
    { keys: ["←", "→"], does: "On a map, the step before or after", only: ["Pathways"], act: (n) => stepBy(sign(n)) },
    { keys: ["?"], does: "This list", act: () => (showingKeys.value = true) },
  ],
  Curating: [
    { keys: ["G", "B"], does: "Mark good or bad, and go on", only: curating, act: (n) => curate.mark(n === 0 ? "good" : "bad") },
    { keys: ["U"], does: "Clear the mark", only: curating, act: () => curate.mark("") },
    { keys: ["M"], does: "Bookmark, or take the bookmark off", only: curating, act: curate.bookmark },
    { keys: ["N"], does: "Write a note", only: curating, act: curate.note },
    { keys: ["Delete", "Backspace"], does: "Delete", only: curating, act: curate.remove },
    { keys: ["R"], does: "Put the detected bounds back", only: ["Peaks"], act: curate.resetBounds },
    { keys: ["Ctrl+A"], does: "Select all", only: curating, act: curate.selectAll },
    { keys: ["Ctrl+C"], does: "Copy the rows, with each sample's value", only: curating, act: curate.copyToClipboard },
    { keys: ["Ctrl+Z", "Ctrl+Y"], does: "Undo or redo", act: (n, e) => curate.reverse(n === 1 || e.shiftKey ? "redo" : "undo") },
  ],
  Traces: [
    { keys: ["Drag"], does: "Zoom; on a bound, move it" },
    { keys: ["Shift+drag"], does: "Set both bounds" },
    { keys: ["Alt+drag"], does: "Integrate a new peak" },
    { keys: ["Click"], does: "The spectrum at that time" },
    { keys: ["Z", "X"], does: "Zoom to the peak, or out to the whole run", only: ["Peaks", "Alignment"], act: (n) => zoom(n === 0 ? undefined : wholeRun) },
    { keys: ["[", "]"], does: "Back or forward", only: ["Peaks", "Alignment"], act: (n) => go(sign(n)) },
    { keys: ["A"], does: "Auto-zoom on or off", only: ["Peaks"], act: () => (autoZoom.value = !autoZoom.value) },
    { keys: ["W"], does: "Raw or aligned time", only: ["Peaks"], act: () => (rawTime.value = !rawTime.value) },
    { keys: ["Escape"], does: "Leave a field, or choose all samples again", act: () => (chosenSamples.value = []) },
  ],
};

const arrows: Record<string, string> = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };

function isTyping(target: EventTarget | null): target is HTMLElement {
  return target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type !== "checkbox");
}

export function onKey(event: KeyboardEvent): void {
  if (document.querySelector("dialog[open]")) return;
  if (isTyping(event.target)) {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  // Some keyboards need AltGr, which Windows reports as Ctrl and Alt, for a bracket.
  const control = (event.ctrlKey && !event.altKey) || event.metaKey;
  const key = arrows[event.key] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key);
  const name = control ? `Ctrl+${key}` : key;
  if (event.altKey && !"[]".includes(key)) return;
  if (name === "Ctrl+C" && getSelection()?.toString()) return;
  if (name === "Enter" && event.target instanceof HTMLButtonElement) return;
  const binding = Object.values(bindings)
    .flat()
    .find((b) => b.act && b.keys.includes(name) && (b.only?.includes(view.value) ?? true));
  if (!binding) return;
  event.preventDefault();
  binding.act?.(binding.keys.indexOf(name), event);
}
