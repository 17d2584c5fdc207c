import { formatValue } from "../shared/format";
import { linear, padded } from "../shared/scale";
import { extent } from "../shared/stats";
import type { Component, Run, Series } from "./data";
import { el, heading, hint } from "./dom";
import { dotRadius, drawDots } from "./dots";
import { Plot, type Scene } from "./plot";
import { shownGroups } from "./state";

interface Space {
  components: Component[];
  scores(run: Run): Series;
}

export function pcaSection(id: string, subject: string, space: Space): HTMLElement {
  const section = el("section", { id }, heading(`Principal components of the ${subject}`));
  const { components } = space;
  if (components.length === 0) {
    section.append(hint(`There are no principal components: they need more runs with ${subject} that vary.`));
    return section;
  }
  const others = components.length > 2 ? [1, 2] : [1];
  const plots = others.map((other) => new Plot(() => scoreScene(space, other)).node);
  const drivers = components.flatMap((component, i) => [
    el("dt", {}, componentTitle(space, i)),
    el("dd", {}, component.drivers.length > 0 ? `Driven by: ${component.drivers.join("; ")}` : ""),
  ]);
  section.append(el("div", { class: "scores" }, ...plots, el("dl", {}, ...drivers)));
  return section;
}

function componentTitle(space: Space, index: number): string {
  const share = space.components[index]?.share ?? null;
  return `PC${index + 1}${share === null ? "" : ` (${(share * 100).toFixed(1)}% of variance)`}`;
}

/** Plots another component against the first. Where there is only the first, the runs lie on a line. */
function scoreScene(space: Space, other: number): Scene | string {
  const exists = other < space.components.length;
  const points = shownGroups().flatMap(({ runs, color }) =>
    runs.flatMap((run) => {
      const x = space.scores(run)[0] ?? null;
      const y = exists ? (space.scores(run)[other] ?? null) : 0;
      return x === null || y === null ? [] : [{ run, color, x, y }];
    }),
  );
  const xRange = extent(points.map((point) => point.x));
  const yRange = extent(points.map((point) => point.y));
  if (!xRange || !yRange) return "None of these runs has a score.";
  return {
    x: linear(componentTitle(space, 0), padded(xRange)),
    y: exists
      ? linear(componentTitle(space, other), padded(yRange))
      : { title: "", at: () => 0.5, back: () => 0, ticks: () => [] },
    paint(pen, frame) {
      const dots = points.map((point) => ({ ...point, x: frame.x(point.x), y: frame.y(point.y) }));
      return drawDots(pen, dots, dotRadius(frame, dots.length), (run) =>
        space
          .scores(run)
          .map((score, i) => `PC${i + 1} ${formatValue(score)}`)
          .join(", "),
      );
    },
  };
}
