package peakdetector

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/export/maven"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

// Folder returns where elute's own results go.
func (c *Command) Folder() string { return filepath.Join(c.Out, "elute") }

// Outputs returns the paths of the reports, the group summary first.
func (c *Command) Outputs() []string {
	paths := []string{filepath.Join(c.Out, "compounds.csv")}
	if c.json {
		paths = append(paths, filepath.Join(c.Out, "compounds.json"))
	}
	if c.mzroll {
		paths = append(paths, filepath.Join(c.Out, "compounds.mzroll"))
	}
	if c.project != "" {
		paths = append(paths, filepath.Clean(c.project))
	}
	return slices.Compact(paths)
}

// checkOutputs guards above all a compound list that is itself called compounds.csv.
func (c *Command) checkOutputs() error {
	inputs := slices.Concat(c.Samples, c.configs, []string{c.targeted.Target.List.Compounds, c.targeted.Quality.Model})
	for _, own := range c.own {
		inputs = append(inputs, own[1])
	}
	for _, path := range c.Outputs() {
		if input := whole.Among(path, inputs); input != "" {
			return fmt.Errorf("the results would replace the input %s; choose another folder with -o", input)
		}
	}
	return nil
}

// Run has analyse do each pass, and writes the reports from the study. It returns what the user should know.
func (c *Command) Run(ctx context.Context, analyse func(pipeline.Job) error) (warnings []string, err error) {
	job := pipeline.Job{Paths: c.Samples, Out: c.Folder(), Threads: c.Threads}
	var more []row
	// Backwards, so that the first pass leaves the table features, and the files beside it.
	for i, settings := range slices.Backward(c.Passes) {
		job.Settings = settings
		if err := analyse(job); err != nil {
			return nil, err
		}
		err = c.withView(func(study *store.Study, v *result.View) error {
			if i > 0 {
				rows, err := furtherRows(v, settings.Tracer.Tracer)
				if more = append(rows, more...); err != nil {
					return err
				}
				return keepPass(study, v, passTable(settings.Tracer.Tracer))
			}
			if warnings, err = arrange(v, more); err != nil {
				return err
			}
			return c.write(ctx, v)
		})
		if err != nil {
			return nil, err
		}
	}
	return warnings, nil
}

func (c *Command) withView(use func(*store.Study, *result.View) error) error {
	study, err := store.Open(c.Folder())
	if err != nil {
		return err
	}
	defer study.Close()
	v, err := study.View(result.DefaultChoice())
	if err != nil {
		return err
	}
	return use(study, v)
}

func (c *Command) write(ctx context.Context, v *result.View) error {
	v.Quantity = cmp.Or(c.cell, v.Quantity)
	traces, err := pipeline.NewTraces(c.Folder(), &v.Table)
	if err != nil {
		return err
	}
	writers := map[string]func(*bufio.Writer, *result.View) error{
		".csv": maven.WriteSummary, ".mzroll": maven.WriteMzroll, ".emdb": maven.WriteEmDB,
		".json": func(w *bufio.Writer, v *result.View) error {
			return maven.WriteJSON(w, v, func(column int, f *result.Feature, times ms.Range) (result.Trace, error) {
				return traces.Trace(ctx, column, f, times)
			})
		},
	}
	var batch whole.Batch
	defer batch.Discard()
	for _, path := range c.Outputs() {
		file, err := batch.Create(path)
		if err != nil {
			return err
		}
		if err := cmp.Or(writers[strings.ToLower(filepath.Ext(path))](file.Writer, v), ctx.Err()); err != nil {
			return err
		}
	}
	return batch.Commit(true)
}
