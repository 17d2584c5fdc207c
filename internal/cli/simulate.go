package cli

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/simulate"
)

func newSimulate() *cobra.Command {
	var flags common
	settings := simulate.Defaults()
	cmd := &cobra.Command{
		Use:   "simulate -o FOLDER",
		Short: "Write a simulated study with its truth",
		Long: `Write a simulated study of two sets and some blanks: an mzML file for each run, samples.csv,
compounds.csv, truth.csv with every ion's true area in each run, and truth_apexes.csv with every
compound's raw time. With a tracer it is a time course, with truth_labeling.csv. The same flags give the same files.`,
		Example: "  elute simulate -o simulated\n  elute simulate -o simulated --runs 48 --profile hard --seed 7\n  elute simulate -o course --tracer 13C --compounds 300",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := flags.check(); err != nil {
				return err
			}
			if !cmd.Flags().Changed("blanks") { // a small study cannot spare the usual number
				settings.Blanks = min(settings.Blanks, settings.Runs/5)
			}
			study, err := writeStudy(cmd, settings, flags.out, flags.threads)
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "%s with %s are in %s\n",
					pipeline.Count(len(study.Runs), "run"), pipeline.Count(len(study.Compounds), "compound"), printable(flags.out))
			}
			return err
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "", "The `FOLDER` for the study.")
	addSettings(cmd, setting.List(&settings))
	return cmd
}

func writeStudy(cmd *cobra.Command, settings simulate.Settings, dir string, threads int) (*simulate.Study, error) {
	study, err := simulate.New(settings)
	if err != nil {
		return nil, err
	}
	p := newProgress(cmd.ErrOrStderr())
	defer p.end()
	p.Begin("Simulating "+pipeline.Count(settings.Runs, "run"), int64(settings.Runs))
	if err := study.Write(cmd.Context(), dir, threads, func() { p.Advance(1) }); err != nil {
		return nil, failed(err)
	}
	if files, _ := raw.List([]string{dir}); len(files) > settings.Runs {
		p.Warn(fmt.Sprintf("%s also holds %s of another study, which the truth does not describe", dir, pipeline.Count(len(files)-settings.Runs, "run")))
	}
	return study, nil
}

func newDemo() *cobra.Command {
	var noBrowser bool
	var flags common
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Simulate a small study, analyse it, and open it",
		Long:    "Simulate a small time course of 13C-glucose into FOLDER/raw, with its truth beside it, and analyse it\ninto FOLDER: its listed compounds with their labelling, and every other feature. Then open it in the workbench.",
		Example: "  elute demo",
		Args:    takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := flags.check(); err != nil {
				return err
			}
			small, dir := simulate.Defaults(), filepath.Join(flags.out, "raw")
			small.Runs, small.Blanks, small.Scans, small.Compounds, small.Background, small.Spikes = 13, 1, 900, 150, 60, 40
			small.Tracer = "13C"
			if _, err := writeStudy(cmd, small, dir, flags.threads); err != nil {
				return err
			}
			job := pipeline.Job{Paths: []string{dir}, Out: flags.out, Settings: pipeline.Defaults(), Threads: flags.threads}
			job.Settings.Study.Samples = filepath.Join(dir, "samples.csv")
			job.Settings.Target.List.Compounds, job.Settings.Target.List.Untargeted = filepath.Join(dir, "compounds.csv"), true
			job.Settings.Tracer.Tracer, job.Settings.Tracer.Resolution = small.Tracer, fmt.Sprint(int(small.Resolution))
			if err := analyse(cmd, job); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "The truth is in %s\nFor your own study: elute run FOLDER -o OUT\n", printable(dir))
			// A script has nobody to look at the workbench, or to end it.
			if noBrowser || !hasBrowser() && !newProgress(cmd.ErrOrStderr()).terminal {
				fmt.Fprintf(cmd.OutOrStdout(), "To look at it: elute open %s\n", printable(flags.out))
				return nil
			}
			w := defaultWorkbench()
			w.study, w.threads = flags.out, flags.threads
			return w.serve(cmd)
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "elute-demo", "The `FOLDER` for the study and its results.")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "End after the analysis, without the workbench.")
	addSettings(cmd, nil)
	return cmd
}
