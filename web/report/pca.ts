import { report } from "./data";
import { el, heading, hint } from "./dom";
import { dotRadius, drawDots } from "./dots";
import { formatValue } from "./format";
import { Plot, type Scene } from "./plot";
import { linear, padded } from "./scale";
import { shownGroups } from "./state";
import { extent } from "./stats";

export function pcaSection(): HTMLElement {
  const section = el("section", { id: "pca" }, heading("Principal components of the metrics"));
  const { components } = report;
  if (components.length === 0) {
    section.append(hint("There are no principal components: they need more runs with metrics that vary."));
    return section;
  }
  const others = components.length > 2 ? [1, 2] : [1];
  const plots = others.map((other) => new Plot(() => scoreScene(other)).node);
  const drivers = components.flatMap((component, i) => [
    el("dt", {}, componentTitle(i)),
    el("dd", {}, component.drivers.length > 0 ? `Driven by: ${component.drivers.join("; ")}` : ""),
  ]);
  section.append(el("div", { class: "scores" }, ...plots, el("dl", {}, ...drivers)));
  return section;
}

function componentTitle(index: number): string {
  const share = report.components[index]?.share ?? null;
  return `PC${index + 1}${share === null ? "" : ` (${(share * 100).toFixed(1)}% of variance)`}`;
}

/** Plots another component against the first. Where there is only the first, the runs lie on a line. */
function scoreScene(other: number): Scene | string {
  const exists = other < report.components.length;
  const points = shownGroups().flatMap(({ runs, color }) =>
    runs.flatMap((run) => {
      const x = run.scores[0] ?? null;
      const y = exists ? (run.scores[other] ?? null) : 0;
      return x === null || y === null ? [] : [{ run, color, x, y }];
    }),
  );
  const xRange = extent(points.map((point) => point.x));
  const yRange = extent(points.map((point) => point.y));
  if (!xRange || !yRange) return "None of these runs has a score.";
  return {
    x: linear(componentTitle(0), padded(xRange)),
    y: exists ? linear(componentTitle(other), padded(yRange)) : { title: "", at: () => 0.5, ticks: () => [] },
    paint(pen, frame) {
      const dots = points.map((point) => ({ ...point, x: frame.x(point.x), y: frame.y(point.y) }));
      return drawDots(pen, dots, dotRadius(frame, dots.length), (run) =>
        run.scores.map((score, i) => `PC${i + 1} ${formatValue(score)}`).join(", "),
      );
    },
  };
}
