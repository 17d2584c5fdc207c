package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/spectra"
)

func newSearch() *cobra.Command {
	var flags common
	settings := spectra.Defaults()
	cmd := &cobra.Command{
		Use:   "search PATH... --library FILE -o FILE",
		Short: "Search single MS2 spectra against a library",
		Long: `Search every MS2 scan of raw files, or every entry of MSP and MGF files, against a library, and
list the matches. To name the features of a study instead, give --library to elute run.`,
		Example: "  elute search run1.mzML --library massbank.msp -o matches.csv",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 || settings.Library == "" || flags.out == "" {
				return errors.New("name the spectra, the library with --library FILE, and the result with -o FILE")
			}
			if err := flags.check(); err != nil {
				return err
			}
			p := newProgress(cmd.ErrOrStderr())
			done, err := pipeline.Search(cmd.Context(), pipeline.SearchJob{Paths: paths, Out: flags.out, Settings: settings, Threads: flags.threads, Observer: p})
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "%d of %s %s a match; the search took %.2f s\nThe table is %s\n",
					done.Matched, pipeline.Count(done.Spectra, "spectrum"), map[bool]string{false: "have", true: "has"}[done.Spectra == 1], done.Took.Seconds(), printable(flags.out))
			}
			return failed(err)
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "", "The `FILE` for the matches, which is CSV.")
	addSettings(cmd, setting.List(&settings))
	return cmd
}
