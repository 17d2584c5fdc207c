import { useQuery } from "../hooks";
import { Form } from "../parts/Form";
import { tableName } from "../state";
import { setSetting } from "../study";

/** The settings of smoothing and grouping. While they are shown, the traces show their effect. */
export function Tune() {
  const { data } = useQuery("settings", { table: tableName.value });
  return (
    <div class="scroll">
      <p class="hint">
        The traces now show the peaks that these settings find. The table changes only when you detect again, or use one
        of those peaks.
      </p>
      <Form
        brief
        prefix="tune"
        fields={data?.run.filter((field) => data.tuning.includes(field.name)) ?? []}
        onChange={setSetting}
      />
    </div>
  );
}
