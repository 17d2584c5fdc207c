package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/setting"
)

func newQC() *cobra.Command {
	var flags common
	settings := pipeline.Defaults()
	cmd := &cobra.Command{
		Use:   "qc PATH... -o FOLDER",
		Short: "Tell which runs went wrong, and why",
		Long: `Read raw files once, measure the metrics of MsQuality, QuaMeter and PSI-MS, and flag the runs that stand
out among those of their role. It writes report.html, qc.csv, qc_wide.csv, qc_flags.csv and qc.mzqc.
A file that cannot be read is flagged too. elute run writes the same, and adds the metrics of features.`,
		Example: `  elute qc batch/ -o qc
  elute qc batch/ -o qc --samples samples.xlsx
  elute qc hela/ -o qc --definitions msquality --identifications searches/`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 {
				return errors.New("name the raw files, or a folder of them")
			}
			if err := flags.check(); err != nil {
				return err
			}
			return failed(control(cmd, pipeline.Job{Paths: paths, Out: flags.out, Settings: settings, Threads: flags.threads}))
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "", "The `FOLDER` for the results.")
	study := slices.DeleteFunc(setting.List(&settings.Study), func(s *setting.Setting) bool { return s.Name != "samples" && s.Name != "exclude" })
	addSettings(cmd, append(study, setting.List(&settings.QC)...))
	return cmd
}

func control(cmd *cobra.Command, job pipeline.Job) error {
	start, out := time.Now(), cmd.OutOrStdout()
	p := newProgress(cmd.ErrOrStderr())
	defer p.end()
	job.Observer, job.Version, job.Report = p, version(), report.QualityControl
	result, err := pipeline.Control(cmd.Context(), job)
	if err != nil {
		return err
	}
	p.end()
	flagged, unjudged := 0, 0
	for _, r := range result.Runs {
		if r.Flags != nil {
			flagged++
			fmt.Fprintln(out, printable(r.Name+": "+pipeline.Reasons(r.Flags)))
		} else if !r.Judged {
			unjudged++
		}
	}
	for _, note := range result.Notes {
		fmt.Fprintln(out, note)
	}
	fmt.Fprintf(out, "%s in %.1f s: %d flagged, %d passed, %d not judged\nThe report is %s\n", pipeline.Count(len(result.Runs), "run"), time.Since(start).Seconds(),
		flagged, len(result.Runs)-flagged-unjudged, unjudged, printable(filepath.Join(job.Out, pipeline.ReportFile)))
	return nil
}
