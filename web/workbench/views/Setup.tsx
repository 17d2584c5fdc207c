import { useSignal } from "@preact/signals";
import { matches } from "../../shared/format";
import { useQuery } from "../hooks";
import { Button, Search } from "../parts/controls";
import { Form, Groups } from "../parts/Form";
import { pickFile } from "../parts/files";
import { change, tableName } from "../state";
import { setSetting } from "../study";
import { SampleSheet } from "./SampleSheet";

/** The settings that most studies decide on. */
const usual = ["compounds", "untargeted", "tracer", "purity", "resolution", "library", "align", "quantity"];

export function Setup() {
  const query = useSignal("");
  const { data, fault } = useQuery("settings", { table: tableName.value });
  const fields = data?.run ?? [];
  const found = fields.filter((f) => matches(query.value, `${f.name} ${f.group} ${f.help}`));
  async function load(): Promise<void> {
    const file = await pickFile("Choose a settings file, such as a settings.toml");
    if (file) await change("settings/set", { file });
  }
  return (
    <div id="setup">
      <SampleSheet />
      <section class="panel">
        <header class="bar">
          <h2>Settings</h2>
          <span class="grow">
            <Search label="Search the settings" of={query} />
          </span>
          <Button onClick={load}>Load…</Button>
          <Button onClick={() => change("settings/set", { reset: true })}>Reset all</Button>
        </header>
        <div class="scroll">
          {fault && <p class="fault">{fault}</p>}
          {!query.value && (
            <>
              <p class="hint">
                Without a list of compounds, elute finds every feature. It measures mass accuracy, noise and peak width
                from the runs.
              </p>
              <Form
                prefix="usual"
                fields={usual.flatMap((name) => fields.filter((f) => f.name === name))}
                onChange={setSetting}
              />
              <h3>All settings</h3>
            </>
          )}
          <Groups
            key={Boolean(query.value)}
            fields={found}
            open={Boolean(query.value) || undefined}
            onChange={setSetting}
          />
          {data && found.length === 0 && <p class="hint">No setting matches.</p>}
        </div>
      </section>
    </div>
  );
}
