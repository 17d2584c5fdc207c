package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/format/project"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

func newImport() *cobra.Command {
	var folder string
	cmd := &cobra.Command{
		Use:   "import PROJECT... -o FOLDER",
		Short: "Add the peak tables of El-MAVEN or MAVEN projects to a study",
		Long: `Read El-MAVEN's .mzroll and .emDB and MAVEN's .mzrollDB, with their samples, alignment, groups, peaks and marks.
Each peak table becomes a table of the study, with the numbers that it had. No table of the study is replaced,
and the projects are not changed. The tables work without the raw files.`,
		Example: "  elute import liver.emDB -o results\n  elute import liver_table-1.mzroll liver_bookmarkedPeaks.mzroll -o results",
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 || folder == "" {
				return errors.New("name the projects, and the folder of the study with -o")
			}
			return failed(importProjects(cmd.Context(), whole.Expand(paths), folder, cmd.OutOrStdout(), newProgress(cmd.ErrOrStderr())))
		},
	}
	cmd.Flags().StringVarP(&folder, "out", "o", "", "The `FOLDER` of the study, which may be new.")
	addSettings(cmd, nil)
	return cmd
}

func importProjects(ctx context.Context, paths []string, folder string, out io.Writer, p *progress) error {
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: it is a file; -o names the folder of the study", folder)
	}
	projects, err := readProjects(ctx, paths, p)
	if err != nil {
		return err
	}
	study, err := store.OpenOrCreate(folder)
	if err != nil {
		return err
	}
	defer study.Close()
	if err := addProjects(ctx, study, projects); err != nil {
		return err
	}
	missing := map[string]bool{}
	for _, pr := range projects {
		for _, warning := range pr.Warnings {
			p.Warn(pr.Path + ": " + warning)
		}
		for _, t := range pr.Tables {
			fmt.Fprintln(out, printable(fmt.Sprintf("%s: table %s, with %s in %s", pr.Path, t.Name, pipeline.Count(len(t.Features), "feature"), pipeline.Count(len(t.Columns), "sample"))))
		}
		for _, c := range pr.Columns {
			if _, err := os.Stat(c.Path); err != nil {
				missing[c.Name] = true
			}
		}
	}
	fmt.Fprintln(out, "The study is", printable(store.PathOf(folder)))
	if len(missing) > 0 {
		p.Warn(fmt.Sprintf("%s could not be found, which only traces need; elute locate %s PATH finds raw files again", pipeline.Count(len(missing), "raw file"), folder))
	}
	return nil
}

// readProjects returns those that have tables.
func readProjects(ctx context.Context, paths []string, p *progress) (projects []*project.Project, err error) {
	for _, path := range paths {
		pr, err := project.Read(path)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if pr.Tables == nil {
			p.Warn(path + ": it holds no peak groups, and is left out")
		} else {
			projects = append(projects, pr)
		}
	}
	if projects == nil {
		return nil, errors.New("there is no peak table to import; to start from the raw files, use elute run")
	}
	return projects, nil
}

// addProjects adds all of their tables or none, under names that are free.
func addProjects(ctx context.Context, study *store.Study, projects []*project.Project) error {
	w, err := study.Write()
	if err != nil {
		return err
	}
	defer w.Discard()
	tables, err := study.Tables()
	if err != nil {
		return err
	}
	samples, err := study.Samples()
	if err != nil {
		return err
	}
	taken := map[string]bool{result.Features: true, result.Trial: true} // the next run would replace tables of those names
	for _, t := range tables {
		taken[t.Name] = true
		if t.Name == result.Features { // bookmarks in El-MAVEN's units could take none of the run's
			taken[result.Bookmarks] = true
		}
	}
	known := map[string]result.Sample{}
	for _, s := range samples {
		known[s.Name] = s
	}
	for _, pr := range projects {
		pr.Join(known)
		for i := range pr.Tables {
			t := &pr.Tables[i]
			t.Name = project.FreeName(t.Name, taken)
			if err := addImported(ctx, w, t); err != nil {
				return err
			}
		}
	}
	return w.Commit()
}

func addImported(ctx context.Context, w *store.Writer, t *project.Table) error {
	_, err := w.Start(t.Table)
	for row := 0; row < len(t.Features) && err == nil; row++ {
		err = errors.Join(w.Add(t.Features[row].ID, t.Peaks(row)), ctx.Err())
	}
	if err == nil {
		_, err = w.Finish(t.Features, ms.Tolerance{})
	}
	return err
}
