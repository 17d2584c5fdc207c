// What the page tells of the job that made a feature table.

import type { Analysis } from "./data";
import { el, heading, hint } from "./dom";
import { pcaSection } from "./pca";
import { Plot } from "./plot";
import { warpScene } from "./warps";

export function analysisSections(analysis: Analysis): HTMLElement[] {
  const lists = analysis.lists.map(({ title, items }) =>
    el(
      "div",
      {},
      el("h3", {}, title),
      el("dl", {}, ...items.flatMap(([name, value]) => [el("dt", {}, name), el("dd", {}, value)])),
    ),
  );
  return [
    el("section", { id: "analysis" }, heading("The analysis"), el("div", { class: "lists" }, ...lists)),
    el(
      "section",
      { id: "warps" },
      heading("Alignment"),
      new Plot(warpScene).node,
      hint("What was added to each run's time. Its error before and after is among the key metrics."),
    ),
    pcaSection("feature-pca", "strongest features", {
      components: analysis.components,
      scores: (run) => run.featureScores,
    }),
    el("section", { id: "methods" }, heading("Methods"), el("p", {}, analysis.methods)),
  ];
}
