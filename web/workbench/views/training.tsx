import { useQuery } from "../hooks";
import { Button } from "../parts/controls";
import { answerOf, Dialog } from "../parts/dialog";
import { change, tell } from "../state";

/** Shows how a model of the user's marks does, and scores the table with it if asked. */
export async function train(): Promise<void> {
  const wanted = await answerOf<boolean>((answer) => <Training answer={answer} />);
  if (wanted && (await change("train", { score: true })))
    tell("The table has its new qualities, and the next detection uses your model.");
}

function Training({ answer }: { answer(wanted?: boolean): void }) {
  const { data, fault } = useQuery("train", { score: false });
  const line = (name: string, figures: number[]) => (
    <tr>
      <th>{name}</th>
      <td>{figures[0]?.toFixed(3)}</td>
      <td>{figures[1]?.toFixed(3)}</td>
    </tr>
  );
  return (
    <Dialog title="Train the classifier" onClose={() => answer()}>
      {!data && <p class={fault ? "fault" : "hint"}>{fault ?? "Training…"}</p>}
      {data && (
        <>
          <p>
            From your {data.good} good and {data.bad} bad marks:
          </p>
          <table id="training">
            <tbody>
              <tr>
                <th />
                <th>Accuracy</th>
                <th>AUC</th>
              </tr>
              {line("The model that elute comes with", data.shipped)}
              {line("Yours, cross-validated", data.trained)}
            </tbody>
          </table>
          {data.trained[0] <= data.shipped[0] && <p class="warning">Your model does no better on these marks.</p>}
        </>
      )}
      <footer class="bar">
        <span class="hint">No feature is dropped, and this can be undone.</span>
        <Button kind="primary end" disabled={!data} onClick={() => answer(true)}>
          Score again with it
        </Button>
      </footer>
    </Dialog>
  );
}
