package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/pipeline"
)

func newTrain() *cobra.Command {
	var marks, out string
	cmd := &cobra.Command{
		Use:   "train RESULTS [--marks FILE] -o FILE",
		Short: "Fit a quality model to your own good and bad marks",
		Long: `Fit a quality model to your marks on the features in a folder of results, and say how it does
against the shipped one. About 100 marks are enough. They are those of the study, as made in the
workbench or with elute mark; or else a table, such as a copy of features.csv with good or bad in its column "mark".`,
		Example: `  elute run my-study/ -o all --min-quality 0
  elute train all --marks marked.xlsx -o our-lab.json
  elute run my-study/ -o results --model our-lab.json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || out == "" {
				return errors.New("name one folder of results, and the model with -o FILE")
			}
			t, err := pipeline.Train(args[0], marks, out)
			p := newProgress(cmd.ErrOrStderr())
			for _, warning := range t.Warnings {
				p.Warn(warning)
			}
			if err != nil {
				return failed(err)
			}
			w := cmd.OutOrStdout()
			fmt.Fprintf(w, "%d good and %d bad marks\n\n%-30s %8s %6s\n", t.Good, t.Bad, "", "accuracy", "AUC")
			fmt.Fprintf(w, "%-30s %8.3f %6.3f\n", "shipped model", t.Shipped.Accuracy, t.Shipped.AUC)
			fmt.Fprintf(w, "%-30s %8.3f %6.3f\n\n", "your model, cross-validated", t.Trained.Accuracy, t.Trained.AUC)
			if t.Trained.Accuracy <= t.Shipped.Accuracy {
				fmt.Fprintln(w, "Your model does no better on these marks than the shipped one.")
			}
			fmt.Fprintf(w, "The model is %s; give it to elute run with --model\n", printable(out))
			return nil
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&marks, "marks", "", "A `FILE` (CSV, TSV or xlsx) with the column mark or label, and either id or mz and rt (in minutes). An export of El-MAVEN's will do.")
	cmd.Flags().StringVarP(&out, "out", "o", "", "The `FILE` for the model.")
	addSettings(cmd, nil)
	return cmd
}
