package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/workflow"
)

func newStage() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stage",
		Short: "Do the job of elute run in stages, on a cluster",
		Long: `Do the job of elute run in stages, which talk through files on a shared disk and give the same bytes.
Plan it once; then index each part, align, detect each shard, and merge. A stage may be repeated, also
after it was killed. The plan comes with a Snakemake workflow that does all this, on Slurm or one machine.`,
		Example: `  elute stage plan my-study/ -o results --samples samples.csv
  cd results/stages && snakemake --profile slurm`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	var number int
	index := stageCommand("index FOLDER --part N", "Index a part of the raw files, and record them for quality control", func(cmd *cobra.Command, job pipeline.Job) error {
		return pipeline.IndexStage(cmd.Context(), job, number)
	})
	index.Flags().IntVar(&number, "part", 0, "Which part, as a number `N` from 1.")
	detect := stageCommand("detect FOLDER --shard N", "Find the features of a shard of the m/z bands", func(cmd *cobra.Command, job pipeline.Job) error {
		return pipeline.DetectStage(cmd.Context(), job, number)
	})
	detect.Flags().IntVar(&number, "shard", 0, "Which shard, as a number `N` from 1.")
	align := stageCommand("align FOLDER", "Measure and align the runs", func(cmd *cobra.Command, job pipeline.Job) error { return pipeline.AlignStage(cmd.Context(), job) })
	merge := stageCommand("merge FOLDER", "Join the shards, and write the results", func(cmd *cobra.Command, job pipeline.Job) error {
		start := time.Now()
		summary, settings, err := pipeline.MergeStage(cmd.Context(), job)
		if p, _ := job.Observer.(*progress); err == nil {
			job.Settings = settings
			sumUp(cmd, p, &job, &summary, time.Since(start))
		}
		return err
	})
	cmd.AddCommand(newPlan(), index, align, detect, merge, newWorkflow())
	return cmd
}

func stageCommand(use, short string, do func(*cobra.Command, pipeline.Job) error) *cobra.Command {
	var flags common
	cmd := &cobra.Command{
		Use: use, Short: short, Args: takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			flags.out = args[0]
			if err := flags.check(); err != nil {
				return err
			}
			p := newProgress(cmd.ErrOrStderr())
			defer p.end()
			return failed(do(cmd, pipeline.Job{Out: flags.out, Threads: flags.threads, Observer: p, Version: version(), Report: report.QualityControl}))
		},
	}
	flags.registerThreads(cmd)
	return cmd
}

func newPlan() *cobra.Command {
	var plan pipeline.Plan
	cmd := &cobra.Command{
		Use:     "plan PATH... -o FOLDER",
		Short:   "Check a job, and write its plan and workflow",
		Long:    "Check a job, and write its plan and its workflow into FOLDER/stages. It takes all that elute run does.",
		Example: "  elute stage plan my-study/ -o results --parts 50 --shards 20",
	}
	cmd.Flags().IntVar(&plan.Parts, "parts", 0, "The number `N` of jobs that index; by default one for each 8 GiB of raw files.")
	cmd.Flags().IntVar(&plan.Shards, "shards", 0, "The number `N` of jobs that detect; by default as for parts.")
	takeJob(cmd, func(job pipeline.Job) (err error) {
		const most = 100_000
		if min(plan.Parts, plan.Shards) < 0 || plan.Shards > most {
			return fmt.Errorf("--parts and --shards must be from 1 to %d", most)
		}
		p, folder := newProgress(cmd.ErrOrStderr()), filepath.Join(job.Out, pipeline.StagesFolder)
		defer p.end()
		job.Observer, job.Version = p, version()
		if plan.Program, err = os.Executable(); err == nil {
			plan, err = pipeline.WritePlan(job, plan)
		}
		if err == nil {
			_, err = workflow.Write(folder)
		}
		if err != nil {
			return failed(err)
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Planned %s in %s and %s\nIn %s, run: snakemake --profile slurm\n",
			pipeline.Count(len(plan.Files), "file"), pipeline.Count(plan.Parts, "part"), pipeline.Count(plan.Shards, "shard"), printable(folder))
		return nil
	})
	return cmd
}

func newWorkflow() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use: "workflow -o FOLDER", Short: "Write the Snakemake workflow and its Slurm profile", Args: takes(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if out == "" {
				return errors.New("say where to write, with -o FOLDER")
			}
			kept, err := workflow.Write(out)
			for _, path := range kept {
				newProgress(cmd.ErrOrStderr()).Warn(path + " is there already and differs, so it is left as it is")
			}
			return failed(err)
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "The `FOLDER` to write into.")
	return cmd
}
