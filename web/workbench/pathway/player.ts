// Where a map's animation is, and its playing.

import { effect, signal } from "@preact/signals";
import { view } from "../state";

/** Among the steps, from 0. */
export const position = signal(0);
export const playing = signal(false);

let names: string[] = [];

/** Takes the steps of a figure. The position stays if they are those of the last. */
export function setSteps(steps: string[], start: number): void {
  if (steps.join("\n") !== names.join("\n")) [position.value, playing.value] = [start, false];
  names = steps;
}

export function goTo(to: number): void {
  [position.value, playing.value] = [Math.max(0, Math.min(to, names.length - 1)), false];
}

export function stepBy(direction: number): void {
  goTo(direction > 0 ? Math.floor(position.value) + 1 : Math.ceil(position.value) - 1);
}

export function playOrPause(): void {
  if (!playing.value && position.value >= names.length - 1) position.value = 0;
  playing.value = !playing.value && names.length > 1;
}

/** In milliseconds: a step, and the whole of an animation of many. */
const [stepTime, longest] = [1300, 30_000];

effect(() => {
  if (!playing.value || view.value !== "Pathways") return undefined;
  let last: number | undefined;
  let frame = requestAnimationFrame(function advance(now) {
    // A tab that was hidden goes on where it was.
    const passed = Math.min(now - (last ?? now), 100);
    last = now;
    frame = requestAnimationFrame(advance);
    position.value = Math.min(position.value + passed / Math.min(stepTime, longest / names.length), names.length - 1);
    if (position.value === names.length - 1) playing.value = false;
  });
  return () => cancelAnimationFrame(frame);
});
