// Forms of settings, made from the same definitions as the flags.

import type { Field, Values } from "../types";
import { Button, Select, Text } from "./controls";
import { pickFile } from "./files";

interface Props {
  fields: Field[];
  /** Those that overrule the fields' own. */
  values?: Values;
  onChange(name: string, value: string): unknown;
  /** Puts each explanation into a tooltip. */
  brief?: boolean;
  /** Tells apart two forms that have the same field. */
  prefix?: string;
}

export function Form({ fields, values, onChange, brief, prefix = "setting" }: Props) {
  return (
    <div class={brief ? "form brief" : "form"}>
      {fields.map((field) => {
        const value = values?.[field.name] ?? field.value;
        const id = `${prefix}-${field.name}`;
        return (
          <div
            key={field.name}
            class={value === field.default ? "field" : "field changed"}
            title={brief ? field.help : undefined}
          >
            <label for={id}>{field.name}</label>
            <span class="bar">
              <Input id={id} field={field} value={value} onChange={(text) => onChange(field.name, text)} />
              {value !== field.default && (
                <Button
                  kind="quiet"
                  title={`Back to ${field.default || "none"}`}
                  onClick={() => onChange(field.name, field.default)}
                >
                  ↺
                </Button>
              )}
            </span>
            {!brief && <p class="hint">{field.help}</p>}
          </div>
        );
      })}
    </div>
  );
}

function Input({
  id,
  field,
  value,
  onChange,
}: {
  id: string;
  field: Field;
  value: string;
  onChange(text: string): unknown;
}) {
  const { name, kind } = field;
  if (kind === "bool") {
    return (
      <input
        id={id}
        type="checkbox"
        checked={value === "true"}
        onChange={(event) => onChange(String(event.currentTarget.checked))}
      />
    );
  }
  if (kind === "choice")
    return (
      <Select
        id={id}
        label={name}
        choices={field.choices}
        names={(choice) => choice || "–"}
        value={value}
        onChange={onChange}
      />
    );
  if (field.measured) {
    const placeholder = field.used === "auto" ? "measured" : `measured (last ${field.used})`;
    return (
      <Text
        id={id}
        label={name}
        value={value === "auto" ? "" : value}
        placeholder={placeholder}
        onChange={(text) => onChange(text.trim() || "auto")}
      />
    );
  }
  async function browse(): Promise<void> {
    const path = await pickFile(`Choose the file for ${name}`);
    if (path) onChange(path);
  }
  return (
    <>
      <Text
        id={id}
        label={name}
        value={value}
        placeholder={kind === "N" ? field.default : "none"}
        onChange={(text) => onChange(kind === "N" ? text.trim() || field.default : text)}
      />
      {kind === "FILE" && <Button onClick={browse}>Choose…</Button>}
    </>
  );
}

/** Shows each group of fields under its heading, closed unless asked. */
export function Groups({ fields, open, ...form }: Props & { open?: boolean }) {
  return (
    <>
      {[...new Set(fields.map((field) => field.group))].map((group) => {
        const own = fields.filter((field) => field.group === group);
        const changed = own.filter((field) => (form.values?.[field.name] ?? field.value) !== field.default).length;
        return (
          <details key={group} open={open}>
            <summary>
              {group} {changed > 0 && <span class="badge">{changed} changed</span>}
            </summary>
            <Form fields={own} {...form} />
          </details>
        );
      })}
    </>
  );
}
