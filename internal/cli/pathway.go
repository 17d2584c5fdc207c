package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/pathways"
	"github.com/elute-ms/elute/internal/pathway"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

type pathwayJob struct {
	study, name, out string
	matches          []string
	settings         struct {
		Model      string `setting:"model" path:"" help:"The COBRA model of an Escher map, as JSON, which gives its metabolites their formulas."`
		Table      string `setting:"table" help:"The table of the study, as elute tables lists them; by default that of the last run, or else the first."`
		At         string `setting:"at" help:"The time in minutes, or the sample or set, that a still picture shows; by default the last time, or else the first step."`
		Metabolite string `setting:"metabolite" help:"The metabolite whose labelling curve is drawn, or none; by default one with a good fit."`
		Search     bool   `setting:"search" help:"Search the runs for the metabolites that the table lacks, and add them to it."`
		Shown      pathway.Settings
	}
}

func newPathway() *cobra.Command {
	var job pathwayJob
	job.settings.Shown = pathway.Defaults()
	cmd := &cobra.Command{
		Use:   "pathway FOLDER --map NAME|FILE -o FILE",
		Short: "Draw a study on a pathway map, or animate its labelling",
		Long: `Draw a study's pools, labelling or fold changes on a map. The name of the file says what is written: a
picture (svg, pdf or png), the animation (gif), or the fitted labelling rates (csv).

The maps are ` + strings.Join(pathways.Names(), ", ") + `. A file may be an Escher map,
or a table of reactions. Nodes lie where they were dragged in the workbench.`,
		Example: `  elute pathway results --map tca -o tca.svg
  elute pathway results --map central --sets treated --metabolite citrate -o flux.gif
  elute pathway results --map escher.json --model iJO1366.json --sets control,treated -o fold.pdf`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 || !slices.Contains(report.MapFormats(), job.format()) {
				return fmt.Errorf("name one folder of results, and with -o a file that ends in one of %s", strings.Join(report.MapFormats(), ", "))
			}
			job.study = args[0]
			return withStudy(job.study, func(study *store.Study) error { return job.run(cmd, study) })
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&job.name, "map", pathways.Names()[0], "The `NAME` of a map, or its file.")
	cmd.Flags().StringVarP(&job.out, "out", "o", "", "The `FILE` to write.")
	cmd.Flags().StringArrayVar(&job.matches, "match", nil, "Draw a compound as a metabolite, written `METABOLITE=COMPOUND`; with no compound, draw none. It may be given many times.")
	addSettings(cmd, setting.List(&job.settings))
	return cmd
}

func (j *pathwayJob) format() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(j.out), "."))
}

func (j *pathwayJob) run(cmd *cobra.Command, study *store.Study) error {
	var edits result.MapEdits
	m, warnings, err := pipeline.FindMap(study, j.name, j.settings.Model)
	if err := errors.Join(err, study.OwnPart(&edits), checkOutPaths(study, []string{store.PathOf(j.study), j.name, j.settings.Model}, []string{j.out})); err != nil {
		return err
	}
	chart, source, err := j.chart(study, m, edits.Matches)
	if err != nil {
		return err
	}
	position, err := chart.Position(j.settings.At)
	metabolite := -1
	if name := j.settings.Metabolite; name != "" && name != "none" && err == nil {
		metabolite, err = pathway.Find(m, name)
	}
	if j.settings.Search && err == nil {
		if err = searchMap(cmd, study, chart, source); err == nil {
			chart, source, err = j.chart(study, m, edits.Matches)
		}
	}
	if err != nil {
		return err
	}
	if j.settings.Metabolite == "" && len(chart.Steps) > 1 {
		metabolite = chart.Notable()
	} else if metabolite >= 0 && chart.Entries[metabolite].Course == nil {
		warnings = append(warnings, m.Metabolites[metabolite].Name+" has no labelling, so it has no curve")
	}
	if !slices.ContainsFunc(chart.Entries, func(e pathway.Entry) bool { return e.Row != nil }) {
		warnings = append(warnings, fmt.Sprintf("none of the table's %s is on this map; confirm any offers with --match, or try --search", pipeline.Count(len(source.Compounds()), "named compound")))
	}
	for _, warning := range append(warnings, chart.Warnings...) {
		newProgress(cmd.ErrOrStderr()).Warn(warning)
	}
	var batch whole.Batch
	defer batch.Discard()
	file, err := batch.Create(j.out)
	if err == nil {
		err = report.NewFigure(chart, edits.Places[m.Name], false).Page(metabolite).Write(cmd.Context(), file.Writer, j.format(), position)
	}
	if err == nil {
		err = batch.CommitWith(true, cmd.Context().Err)
	}
	if err == nil {
		summariseChart(cmd.OutOrStdout(), chart, j.out)
	}
	return err
}

// chart lets the matches of the command line overrule the study's.
func (j *pathwayJob) chart(study *store.Study, m *result.Map, stored map[string]string) (*pathway.Chart, *pathway.Source, error) {
	v, err := study.View(result.Choice{Table: j.settings.Table})
	if err != nil {
		return nil, nil, err
	}
	source, edits := pipeline.MapSource(study, v), result.MapEdits{Matches: stored}
	for _, match := range j.matches {
		name, compound, found := strings.Cut(match, "=")
		if !found {
			return nil, nil, fmt.Errorf("--match %s: write it as METABOLITE=COMPOUND", match)
		}
		i, err := pathway.Find(m, name)
		if err == nil {
			err = source.Settle(&edits, m.Metabolites[i].ID, strings.TrimSpace(compound))
		}
		if err != nil {
			return nil, nil, fmt.Errorf("--match %s: %w", match, err)
		}
	}
	chart, err := pathway.NewChart(m, source, edits.Matches, j.settings.Shown)
	return chart, source, err
}

func searchMap(cmd *cobra.Command, study *store.Study, chart *pathway.Chart, source *pathway.Source) error {
	explorer, err := pipeline.NewExplorer(cmd.Context(), study, &source.Table)
	if err != nil {
		return err
	}
	outcome, err := explorer.SearchMap(cmd.Context(), chart, source)
	if err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), outcome)
	pipeline.FollowOrWarn(cmd.Context(), study, newProgress(cmd.ErrOrStderr()))
	return nil
}

func summariseChart(w io.Writer, c *pathway.Chart, out string) {
	say := func(format string, args ...any) { fmt.Fprintln(w, printable(fmt.Sprintf(format, args...))) }
	var missing, renamed, notes, rates []string
	for i, e := range c.Entries {
		name := c.Metabolites[i].Name
		if e.Row == nil {
			missing = append(missing, name)
		} else if !strings.EqualFold(e.Row.Compound, name) {
			renamed = append(renamed, e.Row.Compound+" as "+name)
		}
		if note := e.Why + strings.Join(e.Doubts, "; "); note != "" {
			notes = append(notes, fmt.Sprintf("  %s: %s", name, note))
		}
		for _, offer := range e.Offers {
			notes = append(notes, fmt.Sprintf("  %s may be %s; to confirm, add --match \"%s=%[2]s\"", name, offer, c.Metabolites[i].ID))
		}
		if k := e.Kinetics; k != nil && k.Rate > 0 {
			rates = append(rates, fmt.Sprintf("  %-28s %7s  (%s to %s)  %s", name, pathway.Digits(pathway.HalfTime(k.Rate)), pathway.Digits(pathway.HalfTime(k.High)), pathway.Digits(pathway.HalfTime(k.Low)), k.Note))
		} else if k != nil {
			rates = append(rates, fmt.Sprintf("  %-28s none, as %s", name, k.Note))
		}
	}
	say("%s: %d of %s matched, in %s", c.Title, len(c.Entries)-len(missing), pipeline.Count(len(c.Entries), "metabolite"), c.Caption())
	say("Not matched: %s", cmp.Or(strings.Join(missing, "; "), "none"))
	if renamed != nil {
		say("Drawn under another name: %s", strings.Join(renamed, "; "))
	}
	if rates != nil {
		notes = append(append(notes, "Half-times in minutes, with 95 % intervals. "+report.Caveat), rates...)
	}
	for _, line := range notes {
		say("%s", strings.TrimRight(line, " "))
	}
	say("Wrote %s", out)
}
