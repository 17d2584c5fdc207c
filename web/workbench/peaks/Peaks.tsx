// The main screen: samples and compounds on the left, traces in the middle, and the table below.

import { Toggle } from "../parts/controls";
import { tableShare } from "../preferences";
import { sidePanel, sidePanels } from "../subject";
import { Amounts } from "./Amounts";
import { FeatureTable } from "./FeatureTable";
import { CompoundList, SampleList } from "./lists";
import { Fragments, ScanPanel } from "./spectra";
import { TracePanel } from "./TracePanel";
import { Tune } from "./Tune";

const panels = { Amounts, Spectrum: ScanPanel, MS2: Fragments, Tune };

export function Peaks() {
  const Side = panels[sidePanel.value];
  function resize(event: PointerEvent & { currentTarget: HTMLElement }): void {
    const whole = event.currentTarget.parentElement?.getBoundingClientRect();
    if (!whole || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    tableShare.value = Math.max(0.15, Math.min(0.7, (whole.bottom - event.clientY) / whole.height));
  }
  return (
    <div
      id="peaks"
      class={["Spectrum", "Tune"].includes(sidePanel.value) ? "tall" : ""}
      style={{ "--table": `${100 * tableShare.value}%` }}
    >
      <aside id="left">
        <SampleList />
        <CompoundList />
      </aside>
      <TracePanel />
      <aside id="side" class="panel">
        <header class="bar">
          <Toggle
            kind="tabs"
            label="Beside the traces"
            choices={sidePanels}
            value={sidePanel.value}
            onChange={(next) => (sidePanel.value = next)}
          />
        </header>
        <Side />
      </aside>
      <div
        id="splitter"
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={resize}
      />
      <FeatureTable />
    </div>
  );
}
