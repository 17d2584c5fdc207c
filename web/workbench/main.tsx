// The workbench: a page on which a study is set up, looked at, curated and exported.

/*! With Preact and its signals, under the MIT licence. Copyright (c) 2015-present Jason Miller, and 2022-present Preact Team. */

import { type ComponentChildren, render } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { onKey } from "./keys";
import { Button, Empty } from "./parts/controls";
import { asking } from "./parts/dialog";
import { Pathways } from "./pathway/Pathways";
import { Peaks } from "./peaks/Peaks";
import { awaitsTable, keepUp, study, table, unsaved, view } from "./state";
import { Alignment } from "./views/Alignment";
import { Export } from "./views/Export";
import { Gallery } from "./views/Gallery";
import { Header } from "./views/Header";
import { JobDialog, KeysDialog, Notices, Toasts } from "./views/messages";
import { Quality } from "./views/Quality";
import { Setup } from "./views/Setup";
import { NothingYet, Start } from "./views/Start";
import { Statistics } from "./views/Statistics";

const pages = { Setup, Peaks, Gallery, Alignment, QC: Quality, Statistics, Pathways, Export };

/** Keeps a fault in one view from taking the whole page with it. */
function Guarded({ children }: { children: ComponentChildren }) {
  const [fault, retry] = useErrorBoundary((error) => console.error(error));
  if (!fault) return children;
  return (
    <Empty title="This view has failed">
      <p id="broken">The fault is elute's, and the study is unharmed. {String(fault)}</p>
      <Button onClick={retry}>Try again</Button>
    </Empty>
  );
}

function Workbench() {
  const Page = view.value === "Setup" || table.value ? pages[view.value] : NothingYet;
  // A view starts afresh with another table. Setup shows none, and would lose what is being typed as one arrives.
  const key = `${view.value} ${study.value?.folder} ${view.value === "Setup" || table.value?.name}`;
  return (
    <>
      <Header />
      <Notices />
      <main aria-busy={awaitsTable}>
        <Guarded key={key}>{study.value ? <Page /> : study.value === null && <Start />}</Guarded>
      </main>
      <JobDialog />
      <KeysDialog />
      {asking.value}
      <Toasts />
    </>
  );
}

render(<Workbench />, document.body);
addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => unsaved.value > 0 && event.preventDefault());
keepUp();
