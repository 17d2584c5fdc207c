package cli

import (
	"errors"
	"fmt"
	"math"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// withStudy holds a study open for a job.
func withStudy(path string, job func(*store.Study) error) error {
	study, err := store.Open(path)
	if err != nil {
		return failed(err)
	}
	defer study.Close()
	return failed(job(study))
}

func newTables() *cobra.Command {
	return &cobra.Command{
		Use:   "tables FOLDER",
		Short: "List the tables of a study",
		Args:  takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withStudy(args[0], func(study *store.Study) error {
				tables, err := study.Tables()
				w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
				fmt.Fprintln(w, "table\tsamples\tfeatures\tgood\tbad\tnotes\tedits\tmade by")
				for _, t := range tables {
					fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%d\t%d\t%d\t%s\n", printable(t.Name), t.Samples, t.Features, t.Good, t.Bad, t.Notes, t.Edits, printable(t.Program))
				}
				return errors.Join(err, w.Flush())
			})
		},
	}
}

func newMark() *cobra.Command {
	var table, note string
	var good, bad, unmarked, bookmark bool
	cmd := &cobra.Command{
		Use:     "mark FOLDER IDS",
		Short:   "Mark features good or bad, note something of them, or bookmark them",
		Example: "  elute mark results 3,7,10-20 --good\n  elute mark results 42 --bad --note \"on the tail of 41\"",
		Args:    takes(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withStudy(args[0], func(study *store.Study) error {
				view, err := study.View(result.Choice{Table: table, IDs: args[1]})
				if err != nil {
					return err
				}
				if view.Features == nil || args[1] == "" {
					return errors.New("name the features by their ids")
				}
				var ids []int
				var held int
				for _, f := range view.Features {
					ids = append(ids, f.ID)
				}
				err = study.ChangeTable("marks", view.Name, func(c store.TableChange) (err error) {
					for mark, wanted := range map[result.Mark]bool{result.Good: good, result.Bad: bad, result.Unmarked: unmarked} {
						if wanted {
							err = c.Mark(ids, mark)
						}
					}
					if err == nil && cmd.Flags().Changed("note") {
						err = c.Note(ids, note)
					}
					if err == nil && bookmark {
						held, err = c.CopyTo(result.Bookmarks, ids)
					}
					return err
				})
				if err == nil {
					pipeline.FollowOrWarn(cmd.Context(), study, newProgress(cmd.ErrOrStderr()))
				}
				if err == nil && held > 0 {
					newProgress(cmd.ErrOrStderr()).Warn("the bookmarks have " + pipeline.Count(held, "feature") + " of these already, and keep what they have")
				}
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "Done, for %s of the table %s\n", pipeline.Count(len(ids), "feature"), printable(view.Name))
				}
				return err
			})
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&good, "good", false, "Mark them good.")
	flags.BoolVar(&bad, "bad", false, "Mark them bad.")
	flags.BoolVar(&unmarked, "unmark", false, "Take their marks off.")
	flags.StringVar(&note, "note", "", "Give them this `TEXT` as their note.")
	flags.BoolVar(&bookmark, "bookmark", false, "Copy them to the table bookmarks.")
	flags.StringVar(&table, "table", "", "The `NAME` of their table; by default that of the last run.")
	cmd.MarkFlagsMutuallyExclusive("good", "bad", "unmark")
	cmd.MarkFlagsOneRequired("good", "bad", "unmark", "note", "bookmark")
	addSettings(cmd, nil)
	return cmd
}

func newLocate() *cobra.Command {
	return &cobra.Command{
		Use:     "locate FOLDER [PATH...]",
		Short:   "Find a study's missing raw files again",
		Long:    "List the raw files of a study that are not where they were, and look for them among the files and folders given.\nA file is known by its contents, so it may have been renamed. One that was never read goes by its name.",
		Example: "  elute locate results /mnt/archive/my-study",
		Args:    takes(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withStudy(args[0], func(study *store.Study) error {
				found, missing, err := pipeline.Locate(cmd.Context(), study, args[1:])
				if err != nil {
					return err
				}
				for _, s := range found {
					fmt.Fprintln(cmd.OutOrStdout(), printable(s.Name+" is now "+s.Path))
				}
				for _, s := range missing {
					err = errors.Join(err, fmt.Errorf("%s is missing; it was %s", s.Name, s.Path))
				}
				if err == nil {
					fmt.Fprintln(cmd.OutOrStdout(), "No raw file is missing")
				}
				return err
			})
		},
	}
}
