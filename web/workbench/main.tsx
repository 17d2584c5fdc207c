// The workbench: a page on which a study is set up, looked at, curated and exported.

/*! With Preact and its signals, under the MIT licence. Copyright (c) 2015-present Jason Miller, and 2022-present Preact Team. */

import { render } from "preact";
import { onKey } from "./keys";
import { asking } from "./parts/dialog";
import { Peaks } from "./peaks/Peaks";
import { keepUp, study, table, unsaved, view } from "./state";
import { Alignment } from "./views/Alignment";
import { Export } from "./views/Export";
import { Gallery } from "./views/Gallery";
import { Header } from "./views/Header";
import { JobDialog, KeysDialog, Notices, Toasts } from "./views/messages";
import { Quality } from "./views/Quality";
import { Setup } from "./views/Setup";
import { NothingYet, Start } from "./views/Start";
import { Statistics } from "./views/Statistics";

const pages = { Setup, Peaks, Gallery, Alignment, QC: Quality, Statistics, Export };

function Workbench() {
  const Page = view.value === "Setup" || table.value ? pages[view.value] : NothingYet;
  return (
    <>
      <Header />
      <Notices />
      <main>{study.value ? <Page /> : study.value === null && <Start />}</main>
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
