package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/setting"
)

func newRun() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run PATH... -o FOLDER",
		Short: "Align a study's runs, and find and quantify its features",
		Long: `Read raw files (mzML, mzXML, mzData or netCDF, plain or gzipped), align them, and write
features.csv: one row for each ion, one column for each sample. A folder gives the raw files
directly in it. Mass accuracy, noise and peak width are measured, so start with no settings.
With --compounds it looks for those instead. SRM runs without a list give every transition.`,
		Example: `  elute run my-study/ -o results
  elute run my-study/ -o results --samples samples.xlsx --min-signal-to-blank 3
  elute run my-study/ -o results --compounds list.csv --tracer 13C --resolution 140000
  elute run my-study/ -o results --library massbank.msp
  elute run my-study/ -o again --settings results/settings.toml`,
	}
	takeJob(cmd, func(job pipeline.Job) error { return analyse(cmd, job) })
	return cmd
}

// takeJob gives a command the arguments and flags of a job.
func takeJob(cmd *cobra.Command, do func(pipeline.Job) error) {
	var flags common
	var file string
	settings := pipeline.Defaults()
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if len(paths) == 0 {
			return errors.New("name the raw files, or a folder of them")
		}
		if err := flags.check(); err != nil {
			return err
		}
		if file != "" {
			if err := readSettings(cmd, &settings, file); err != nil {
				return err
			}
		}
		return do(pipeline.Job{Paths: paths, Out: flags.out, Settings: settings, Threads: flags.threads})
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "", "The `FOLDER` for the results.")
	cmd.Flags().StringVar(&file, "settings", "", "A settings `FILE`, such as the settings.toml of an earlier run. Flags overrule it.")
	addSettings(cmd, setting.List(&settings))
}

// readSettings reads a settings file, beneath the flags that were given.
func readSettings(cmd *cobra.Command, settings *pipeline.Settings, file string) error {
	text, err := table.ReadText(file)
	if err != nil {
		return err
	}
	flagged := *settings
	list := setting.List(settings)
	if err := setting.ReadTOML(list, file, text); err != nil {
		return err
	}
	// ppm and mda are two halves of one tolerance, so a flag for either replaces both.
	if changed := cmd.Flags().Changed; changed("ppm") || changed("mda") {
		settings.Detect.Traces.PPM, settings.Detect.Traces.MDa = flagged.Detect.Traces.PPM, flagged.Detect.Traces.MDa
	}
	for i, s := range setting.List(&flagged) {
		if cmd.Flags().Changed(s.Name) {
			err = errors.Join(err, list[i].Set(s.String()))
		}
	}
	return err
}

// analyse runs a job, and tells the user how it goes.
func analyse(cmd *cobra.Command, job pipeline.Job) error {
	start := time.Now()
	p := newProgress(cmd.ErrOrStderr())
	defer p.end()
	job.Observer, job.Version, job.Report = p, version(), report.QualityControl
	summary, err := pipeline.Run(cmd.Context(), job)
	if err != nil {
		return failed(err)
	}
	sumUp(cmd, p, &job, &summary, time.Since(start))
	return nil
}

func sumUp(cmd *cobra.Command, p *progress, job *pipeline.Job, summary *pipeline.Summary, took time.Duration) {
	summary.Remark(p, &job.Settings)
	p.end()
	for _, line := range append(summary.Lines(took, p.warnings, &job.Settings), "The table is "+filepath.Join(job.Out, pipeline.FeaturesFile)) {
		fmt.Fprintln(cmd.OutOrStdout(), printable(line))
	}
}
