// What the workbench tells its user, above or over the views.

import { useLayoutEffect, useRef } from "preact/hooks";
import { countOf } from "../../shared/format";
import { call } from "../api";
import { bindings, showingKeys } from "../keys";
import { Button } from "../parts/controls";
import { Dialog } from "../parts/dialog";
import { columns } from "../samples";
import { complain, dismiss, gone, job, startJob, study, table, toasts, trial } from "../state";
import { detect, locateRuns, setSetting } from "../study";

const jobTitles = { read: "Reading the runs", align: "Aligning", detect: "Detecting features" };

export function JobDialog() {
  const now = job.value;
  if (!now || gone.value) return null;
  const close = () => (job.value = null);
  const title = now.running ? jobTitles[now.kind] : now.fault ? "That did not work" : "Done";
  return (
    <Dialog key={now.running} title={title} kind="job" onClose={now.running ? undefined : close}>
      {now.running && (
        <label class="progress">
          {now.stage}
          <progress max={now.total || undefined} value={now.total && now.done < now.total ? now.done : undefined} />
        </label>
      )}
      <div class="log">
        {now.fault && <p class="fault">{now.fault}</p>}
        {now.summary.map((line) => (
          <p key={line} class="summary">
            {line}
          </p>
        ))}
        {now.messages.map(({ text, warning }) => (
          <p key={text} class={warning ? "warning" : "hint"}>
            {text}
          </p>
        ))}
      </div>
      <footer class="bar">
        {/--\w/.test(now.fault + now.messages.map((m) => m.text)) && (
          <span class="hint">A name after -- is that of a setting, under Setup.</span>
        )}
        {now.fault.includes("--skip-bad") && (
          <Button onClick={() => setSetting("skip-bad", "true").then(() => startJob(now.kind))}>
            Go on without them
          </Button>
        )}
        {now.running ? (
          <Button kind="end" onClick={() => call("job/cancel", {}).catch(complain)}>
            Cancel
          </Button>
        ) : (
          <Button kind="primary end" onClick={close}>
            Close
          </Button>
        )}
      </footer>
    </Dialog>
  );
}

export function KeysDialog() {
  if (!showingKeys.value) return null;
  return (
    <Dialog title="Keys" kind="keys" onClose={() => (showingKeys.value = false)}>
      <div class="columns">
        {Object.entries(bindings).map(([group, list]) => (
          <section key={group}>
            <h3>{group}</h3>
            {list.map(({ keys, does }) => (
              <p key={does}>
                <span>
                  {keys.length > 2 ? (
                    <kbd>{`${keys[0]} to ${keys.at(-1)}`}</kbd>
                  ) : (
                    keys.map((key) => <kbd key={key}>{key}</kbd>)
                  )}
                </span>
                {does}
              </p>
            ))}
          </section>
        ))}
      </div>
    </Dialog>
  );
}

/** Tells of what stays wrong until the user acts. */
export function Notices() {
  if (gone.value) {
    return (
      <p id="gone" class="notice fault" role="alert">
        elute has ended, or cannot be reached. All that was saved is in the study. Start it again, and open the new link
        that it gives.
      </p>
    );
  }
  const now = study.value;
  if (!now) return null;
  const missing = (table.value ? columns.value : now.samples).filter((sample) => sample.missing).length;
  const [name, outdated] = [table.value?.name, table.value?.outdated?.join("; ")];
  return (
    <>
      {now.trouble && (
        <p class="notice warning" role="alert">
          Your edits are saved, but features.csv cannot follow them. If another program has it open, close that.{" "}
          {now.trouble}
        </p>
      )}
      {missing > 0 && (
        <p class="notice warning bar">
          {countOf(missing, "raw file")} cannot be found. The tables work without them, but traces do not.
          <Button onClick={locateRuns}>Locate…</Button>
        </p>
      )}
      {outdated && (
        <p id="outdated" class="notice bar">
          <span class="clip" title={outdated}>
            Since this table was made, you have {outdated}.
          </span>
          <Button onClick={() => (name === trial ? startJob("read") : detect())}>
            {name === trial ? "Read again" : "Detect again"}
          </Button>
        </p>
      )}
    </>
  );
}

export function Toasts() {
  const node = useRef<HTMLDivElement>(null);
  const all = toasts.value;
  useLayoutEffect(() => {
    // Shown anew, so that it lies above any dialog.
    if (!node.current?.togglePopover) return;
    node.current.togglePopover(false);
    node.current.togglePopover(all.length > 0);
  }, [all]);
  return (
    <div ref={node} id="toasts" popover="manual" role="status">
      {all.map((toast) => (
        <div key={toast.text} class={`toast bar ${toast.kind}`}>
          <p class="grow">{toast.text}</p>
          <Button kind="quiet" title="Dismiss" onClick={() => dismiss(toast)}>
            ✕
          </Button>
        </div>
      ))}
    </div>
  );
}
