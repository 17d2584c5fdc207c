package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/peakdetector"
	"github.com/elute-ms/elute/internal/pipeline"
)

func newPeakDetector() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "peakdetector [options] FILE...",
		Short: "Run a command line of El-MAVEN's peakdetector",
		Long: `Take the options and XML files of El-MAVEN's peakdetector, and write compounds.csv in its layout.
Elute's own results go to the subfolder elute. Of two values for an option, the later wins.
The settings of elute run are taken too, such as --resolution, and overrule these options.
A link to elute that is named peakdetector acts as this command.`,
		Example:            "  elute peakdetector -d list.csv -c 0.5 -f 0001 -a 1 -o reports *.mzML\n  elute peakdetector -e 1 -i 1000000 -s study.emDB *.mzML",
		DisableFlagParsing: true,
		RunE:               runPeakDetector,
	}
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "Usage:\n  elute %s\n\nExamples:\n%s\n\nOptions (and defaults):\n%s", cmd.Use, cmd.Example, peakdetector.Usage())
		return err
	})
	return cmd
}

func runPeakDetector(cmd *cobra.Command, args []string) error {
	c, err := peakdetector.Parse(args)
	switch {
	case err != nil:
		return err
	case c.Help:
		return cmd.Help()
	case c.Template:
		if err = peakdetector.WriteTemplate("config.xml"); err == nil {
			fmt.Fprintln(cmd.OutOrStdout(), "Wrote config.xml")
		}
		return failed(err)
	}
	flags := common{out: c.Out, threads: c.Threads}
	if err := flags.check(); err != nil {
		return err
	}
	c.Threads = flags.threads
	p := newProgress(cmd.ErrOrStderr())
	for _, warning := range c.Warnings {
		p.Warn(warning)
	}
	warnings, err := c.Run(cmd.Context(), func(job pipeline.Job) error { return analyse(cmd, job) })
	if err != nil {
		return failed(err)
	}
	for _, warning := range warnings {
		p.Warn(warning)
	}
	for _, path := range c.Outputs() {
		fmt.Fprintln(cmd.OutOrStdout(), "Wrote", printable(path))
	}
	return nil
}
