package cli

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/sheet"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/stats"
	"github.com/elute-ms/elute/internal/store"
)

type statsJob struct {
	study, out string
	settings   struct {
		Samples    string `setting:"samples" path:"" help:"A sample sheet whose sets, roles, order and scaling overrule the study's, for this comparison only."`
		NoPictures bool   `setting:"no-pictures" help:"Write the table alone."`
		Stats      stats.Settings
		Choice     result.Choice `group:"Rows"`
	}
}

func newStats() *cobra.Command {
	var job statsJob
	job.settings.Stats, job.settings.Choice = stats.Defaults(), result.DefaultChoice()
	cmd := &cobra.Command{
		Use:   "stats FOLDER --sets A,B -o FILE",
		Short: "Compare sets of samples, feature by feature",
		Long: `Compare two sets of a study's samples, or several. The result has each feature's log2 fold (B over A),
its p, and its q, which allows for the number of tests. A volcano plot, a scatter plot, a PCA and a
heat map go beside it.`,
		Example: `  elute stats results --sets control,treated -o stats.csv
  elute stats results --sets before,after --test paired -o paired.csv
  elute stats results --sets wt,het,ko --drift --normalise quotient -o anova.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || job.out == "" {
				return errors.New("name one folder of results, and the result with -o FILE")
			}
			if _, err := job.settings.Stats.Resolved(); err != nil {
				return err
			}
			job.study = args[0]
			return withStudy(job.study, func(study *store.Study) error { return job.run(cmd, study) })
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVarP(&job.out, "out", "o", "", "The `FILE` for the result, which is CSV.")
	addSettings(cmd, setting.List(&job.settings))
	return cmd
}

func (j *statsJob) run(cmd *cobra.Command, study *store.Study) error {
	p := newProgress(cmd.ErrOrStderr())
	chosen, err := study.View(j.settings.Choice)
	if err != nil {
		return err
	}
	all := *chosen
	all.Features = chosen.Whole
	if err := j.checkOut(study); err != nil {
		return err
	}
	if err := j.applySheet(all.Columns, p); err != nil {
		return err
	}
	c, err := stats.Compare(cmd.Context(), &all, chosen.Features, j.settings.Stats)
	if err != nil {
		return err
	}
	for _, warning := range c.Warnings {
		p.Warn(warning)
	}
	if err := j.write(c); err != nil {
		return err
	}
	j.summarise(cmd.OutOrStdout(), c)
	return nil
}

func (j *statsJob) applySheet(columns []result.Column, p *progress) error {
	if j.settings.Samples == "" || len(columns) == 0 {
		return nil
	}
	samples := make([]ms.Sample, len(columns))
	for i := range columns {
		samples[i] = columns[i].Sample.Sample
		samples[i].Set = "" // so that a sample without a row is left out
	}
	warnings, err := sheet.Apply(j.settings.Samples, samples)
	for _, warning := range warnings {
		p.Warn(warning)
	}
	for i := range columns {
		columns[i].Sample.Sample = samples[i]
	}
	return err
}

func (j *statsJob) summarise(w io.Writer, c *stats.Comparison) {
	say := func(format string, args ...any) { fmt.Fprintln(w, printable(fmt.Sprintf(format, args...))) }
	var sets []string
	for _, set := range c.Sets {
		sets = append(sets, fmt.Sprintf("%s (%s)", set.Name, pipeline.Count(len(set.Samples), "sample")))
	}
	say("Sets: %s", strings.Join(sets, ", "))
	if c.Settings.Test == "paired" {
		for i, name := range c.Sets[0].Samples {
			say("  %s is paired with %s", name, c.Sets[1].Samples[i])
		}
	}
	say("%s", c.Settings.Method())
	if low, high := slices.Min(c.Factors), slices.Max(c.Factors); low != 1 || high != 1 {
		say("The samples' factors range from %.3g to %.3g", low, high)
	}
	over, under := c.Fold()
	say("log2_fold is %s over %s", over, under)
	tested, different, kept := 0, 0, 0
	for _, r := range c.Rows {
		if !math.IsNaN(r.P) {
			tested++
		}
		if r.Q <= c.Settings.Alpha {
			different++
		}
		if r.Kept {
			kept++
		}
	}
	say("%d of %s could be tested; q is at most %g for %d", tested, pipeline.Count(len(c.Rows), "feature"), c.Settings.Alpha, different)
	say("The table is %s, with %s", j.out, pipeline.Count(kept, "row"))
	if !j.settings.NoPictures {
		var paths []string
		for _, picture := range j.pictures() {
			paths = append(paths, picture.path)
		}
		say("The pictures are %s", strings.Join(paths, ", "))
	}
}
