// What this browser remembers of how its user likes the workbench.

import { computed, effect, type Signal, signal } from "@preact/signals";
import { darkInk, lightInk } from "../shared/shapes";

function remembered<T>(name: string, usual: T): Signal<T> {
  const value = signal(usual);
  // A browser may refuse to store anything, and then only forgets.
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(name) ?? "null");
    if (stored !== null && typeof stored === typeof usual) value.value = stored as T;
    value.subscribe((now) =>
      now === usual ? localStorage.removeItem(name) : localStorage.setItem(name, JSON.stringify(now)),
    );
  } catch {}
  return value;
}

export const dark = remembered("dark", matchMedia("(prefers-color-scheme: dark)").matches);
export const ink = computed(() => (dark.value ? darkInk : lightInk));
effect(() => {
  document.documentElement.dataset.theme = dark.value ? "dark" : "light";
});

export const recentStudies = remembered<string[]>("recent", []);
export const lastFolder = remembered("folder", "");
export const lastMap = remembered("map", "");
export const tableShare = remembered("table-share", 0.4);

export const autoZoom = remembered("auto-zoom", true);
export const colourBy = remembered<"set" | "sample">("colour-by", "set");
export const nested = remembered("nested", true);

/** What the plot of traces shows. */
export const show = {
  fills: remembered("fills", false),
  bounds: remembered("bounds", true),
  baseline: remembered("baseline", true),
  apexes: remembered("apexes", true),
  merged: remembered("merged", false),
  tic: remembered("tic", false),
  expected: remembered("expected", true),
  smoothed: remembered("smoothed", false),
};
