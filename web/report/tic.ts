import { countOf } from "../shared/format";
import type { Range } from "../shared/stats";
import { brush } from "./brush";
import { runs } from "./data";
import { button, el, heading, hint, toggle } from "./dom";
import { Plot } from "./plot";
import { shownTraces, timeAt, timeSpan, traceScene } from "./traces";

const title = "Total ion current";

/** The narrowest zoom, in minutes. */
const leastSpan = 0.01;

export function ticSection(): HTMLElement {
  const traces = shownTraces();
  const whole = timeSpan(traces);
  if (!whole) return el("section", { id: "tic" }, heading(title), hint("No run has a total ion current."));

  let times = whole;
  let log = false;
  const plot = new Plot(() => {
    const shown = shownTraces();
    return shown.length > 0 ? traceScene(shown, times, log) : "None of these runs has a total ion current.";
  });
  const from = el("input", { type: "number", step: "any", "aria-label": "From, in minutes" });
  const to = el("input", { type: "number", step: "any", "aria-label": "To, in minutes" });
  const reset = button("", () => zoom(whole), "Reset zoom");

  function zoom(range: Range): void {
    if (range[1] - range[0] >= leastSpan) times = range;
    from.value = times[0].toFixed(2);
    to.value = times[1].toFixed(2);
    reset.disabled = times === whole;
    plot.redraw();
  }

  for (const input of [from, to]) {
    input.addEventListener("change", () => {
      zoom([Math.max(whole[0], from.valueAsNumber), Math.min(whole[1], to.valueAsNumber)]);
    });
  }
  brush(plot.node, (left, right) => {
    if (plot.frame) zoom([timeAt(plot.frame, times, left), timeAt(plot.frame, times, right)]);
  });
  plot.node.addEventListener("dblclick", () => zoom(whole));
  zoom(whole);

  const scale = toggle("Scale of the total ion current", ["linear", "log"], (choice) => {
    log = choice === "log";
    plot.redraw();
  });
  const missing = runs.length - traces.length;
  return el(
    "section",
    { id: "tic" },
    heading(title, el("span", { class: "hint" }, from, " to ", to, " min"), reset, scale),
    plot.node,
    hint("Drag to zoom in time.", missing > 0 ? ` Not drawn: ${countOf(missing, "run")} without a trace.` : ""),
  );
}
