package cli

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/target"
)

func newRun() *cobra.Command {
	var flags common
	var file string
	settings := pipeline.Defaults()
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
		RunE: func(cmd *cobra.Command, paths []string) error {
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
			return analyse(cmd, pipeline.Job{Paths: paths, Out: flags.out, Settings: settings, Threads: flags.threads})
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "", "The `FOLDER` for the results.")
	cmd.Flags().StringVar(&file, "settings", "", "A settings `FILE`, such as the settings.toml of an earlier run. Flags overrule it.")
	addSettings(cmd, setting.List(&settings))
	return cmd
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
	var dropped []string
	for reason, n := range summary.Dropped {
		if n > 0 {
			dropped = append(dropped, fmt.Sprintf("%d by %v", n, detect.Reason(reason)))
		}
	}
	if len(dropped) > 0 {
		p.Note("Filtered out: " + strings.Join(dropped, ", "))
	}
	warnOfMisfits(p, summary.Misfits)
	if summary.Features == 0 && job.Settings.Target.List.Compounds != "" {
		p.Warn("no compound was found; review.csv says why, where it can; otherwise check --adduct and --compound-ppm")
	} else if summary.Features == 0 {
		p.Warn("no feature was found; check the limits and filters that you set, or list the doubtful candidates with --min-quality 0")
	}
	p.end()
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "%s in %s, in %.1f s", pipeline.Count(summary.Features, "feature"), pipeline.Count(summary.Samples, "sample"), time.Since(start).Seconds())
	if summary.Skipped > 0 {
		fmt.Fprintf(out, "; %s skipped", pipeline.Count(summary.Skipped, "file"))
	}
	if p.warnings > 0 {
		fmt.Fprintf(out, "; %s", pipeline.Count(p.warnings, "warning"))
	}
	if c := summary.Compounds; c != [len(c)]int{} {
		fmt.Fprintf(out, "\nCompounds: %d sure, %d ambiguous, %d absent; review.csv has the doubtful ones first", c[target.Sure], c[target.Ambiguous], c[target.Absent])
	}
	if summary.Clusters < summary.Features {
		fmt.Fprintf(out, "\nIsotopes and adducts tie the features into %s", pipeline.Count(summary.Clusters, "cluster"))
	}
	if summary.Labelled > 0 {
		fmt.Fprintf(out, "\nThe labelling of %s is in labeling.csv and enrichment.csv", pipeline.Count(summary.Labelled, "compound"))
	}
	if summary.Spectra > 0 {
		if fmt.Fprintf(out, "\nMS2 spectra: %d", summary.Spectra); job.Settings.Spectra.Library != "" {
			fmt.Fprintf(out, ", of which %d match the library", summary.Matched)
		}
	}
	cells := summary.Cells
	if all := float64(cells[ms.Detected]+cells[ms.Filled]+cells[ms.Absent]+cells[ms.Unscanned]) / 100; all > 0 {
		fmt.Fprintf(out, "\nCells: %.0f %% detected, %.0f %% filled, %.0f %% absent",
			float64(cells[ms.Detected])/all, float64(cells[ms.Filled])/all, float64(cells[ms.Absent])/all)
		if empty := float64(cells[ms.Unscanned]) / all; empty >= 0.5 {
			fmt.Fprintf(out, ", %.0f %% empty as their run did not scan there", empty)
		}
	}
	if !math.IsNaN(summary.PooledCV) {
		fmt.Fprintf(out, "\nThe median CV in the pooled QCs is %.1f %%; qc_features.csv has each feature's", 100*summary.PooledCV)
	}
	if summary.Flagged > 0 {
		fmt.Fprintf(out, "\nQuality control flags %s; see report.html, and leave them out with --skip-flagged or --exclude", pipeline.Count(summary.Flagged, "run"))
	}
	fmt.Fprintf(out, "\nThe table is %s\n", printable(filepath.Join(job.Out, "features.csv")))
	return nil
}
