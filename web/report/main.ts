// The quality-control page. It builds itself from the data that stands in the same file.

import { analysisSections } from "./analysis";
import { keyColumns, report } from "./data";
import { el } from "./dom";
import { legendBar } from "./legend";
import { keySection, metricSection } from "./metrics";
import { pcaSection } from "./pca";
import { selection } from "./state";
import { flaggedRuns, flaggedSection, header } from "./summary";
import { tableSection } from "./table";
import { ticSection } from "./tic";

const main = el(
  "main",
  {},
  legendBar(),
  ticSection(),
  metricSection(),
  keyColumns.length > 0 ? keySection() : "",
  pcaSection("pca", "metrics", { components: report.components, scores: (run) => run.scores }),
  ...(report.analysis ? analysisSections(report.analysis) : []),
  tableSection(),
);
document.body.append(header(), el("div", { class: "page" }, flaggedRuns.length > 0 ? flaggedSection() : "", main));

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !(event.target instanceof HTMLInputElement)) selection.set([]);
});
