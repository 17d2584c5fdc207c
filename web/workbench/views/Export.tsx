import { useQuery } from "../hooks";
import { Button } from "../parts/controls";
import { Form } from "../parts/Form";
import { NoLines } from "../peaks/FeatureTable";
import { lines, rows } from "../rows";
import { forOneStudy, tableName } from "../state";
import { download } from "../study";
import { selection } from "../subject";
import type { Values } from "../types";

const choice = forOneStudy<Values>({}, tableName);

export function Export() {
  const fields =
    useQuery("settings", { table: tableName.value }).data?.choice.filter((field) => field.name !== "table") ?? [];
  const { data } = useQuery("exports", {});
  if (rows.value.length === 0) return <NoLines />;
  const set = (name: string, value: string) => (choice.value = { ...choice.value, [name]: value });
  const chosen = new Set(selection.value);
  const selected = lines.value.flatMap((line) => (chosen.has(line.row.id) ? line.holds.map((row) => row.id) : []));
  return (
    <div id="export" class="sided">
      <section class="panel">
        <header class="bar">
          <h2 class="clip">Which rows of {tableName.value}</h2>
        </header>
        <div class="scroll">
          <Form prefix="export" fields={fields} values={choice.value} onChange={set} />
          {selected.length > 0 && (
            <Button kind="link" onClick={() => set("ids", selected.join(","))}>
              Take the ids of the rows that are selected under Peaks
            </Button>
          )}
          <h3>The files in the study's folder</h3>
          <p class="hint">
            These are whole, whatever is chosen above. The tables of features and of labelling follow your edits.
          </p>
          <div class="files">
            {data?.files.map((file) => (
              <Button key={file} kind="link" onClick={() => download({ file })}>
                {file}
              </Button>
            ))}
          </div>
        </div>
      </section>
      <section class="panel">
        <header class="bar">
          <h2>Download as</h2>
        </header>
        <div class="scroll formats">
          {data?.formats.map(({ name, about }) => (
            <Button
              key={name}
              kind="format"
              onClick={() => download({ format: name, choice: { ...choice.value, table: tableName.value } })}
            >
              <b>{name}</b>
              <span class="hint">{about}</span>
            </Button>
          ))}
        </div>
      </section>
    </div>
  );
}
