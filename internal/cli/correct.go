package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/tracer"
)

func newCorrect() *cobra.Command {
	var out string
	settings := pipeline.CorrectSettings{Tracer: tracer.Defaults()}
	cmd := &cobra.Command{
		Use:   "correct TABLE --tracer 13C --resolution R -o FILE",
		Short: "Correct a table of isotopologues for natural abundance and tracer purity",
		Long: `Correct measured isotopologues for natural abundance and tracer purity. The table (CSV, TSV or
xlsx) may be an export of El-MAVEN's, or the input of AccuCor, IsoCor or IsoCorrectoR. The result
has a row for each compound, isotopologue and sample; mean enrichments and pools go beside it.`,
		Example: `  elute correct export.csv --tracer 13C --resolution 140000 -o corrected.csv
  elute correct gcms.tsv --tracer 13C --resolution unit --molecules Metabolites.dat -o corrected.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || out == "" {
				return errors.New("name one table, and the result with -o FILE")
			}
			c, err := pipeline.Correct(args[0], out, settings)
			if err != nil {
				return failed(err)
			}
			p := newProgress(cmd.ErrOrStderr())
			for _, warning := range c.Warnings {
				p.Warn(warning)
			}
			pipeline.WarnOfMisfits(p, c.Misfits)
			fmt.Fprintf(cmd.OutOrStdout(), "%s in %s corrected\nThe tables are %s\n",
				pipeline.Count(c.Compounds, "compound"), pipeline.Count(c.Samples, "sample"), printable(strings.Join(c.Files, ", ")))
			return nil
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&out, "out", "o", "", "The `FILE` for the result, which is CSV.")
	addSettings(cmd, setting.List(&settings))
	return cmd
}

func newCompounds() *cobra.Command {
	return &cobra.Command{
		Use:     "compounds",
		Short:   "Print the list of common metabolites, as a start for your own",
		Example: "  elute compounds > my-list.csv",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(cmd.OutOrStdout(), compounds.CommonCSV)
			return failed(err)
		},
	}
}
