package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

func newExport() *cobra.Command {
	var name, out string
	choice, formats := result.DefaultChoice(), report.Formats()
	var help strings.Builder
	help.WriteString("Write a study's features, with their hand edits, in one of these formats:\n")
	for _, f := range formats {
		fmt.Fprintf(&help, "\n  %-15s%s", f.Name, f.About)
	}
	cmd := &cobra.Command{
		Use:   "export FOLDER --format NAME -o FILE",
		Short: "Write a study's features for other tools, or as a PDF",
		Long:  help.String(),
		Example: `  elute export results -o table.xlsx
  elute export results --format elmaven --features not-bad --quantity area-top -o accucor.csv
  elute export results --ids 3,7,10-20 -o peaks.pdf`,
		Args: takes(1, 1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			format, plain := formats.ForFile(out)
			switch {
			case out == "":
				err = errors.New("say where to write, with -o FILE")
			case name != "":
				format, err = formats.Named(name)
			case !plain:
				err = fmt.Errorf("the name %s does not tell the format; give --format", out)
			}
			if err != nil {
				return err
			}
			return withStudy(args[0], func(study *store.Study) error {
				return exportStudy(cmd, study, store.PathOf(args[0]), choice, format, out)
			})
		},
	}
	cmd.Flags().StringVar(&name, "format", "", "The `NAME` of the format; by default what the file's extension says.")
	cmd.Flags().StringVarP(&out, "out", "o", "", "The `FILE` to write.")
	addSettings(cmd, setting.List(&choice))
	return cmd
}

func exportStudy(cmd *cobra.Command, study *store.Study, studyPath string, choice result.Choice, format export.Format, out string) error {
	paths, writers := []string{out}, []export.Writer{format.Write}
	for _, c := range format.Beside {
		if strings.EqualFold(c.Path(out), out) {
			return fmt.Errorf("%s: that is the name of a file that goes beside the table; end it in %s", out, format.Extension)
		}
		paths, writers = append(paths, c.Path(out)), append(writers, c.Write)
	}
	if err := checkOutPaths(study, []string{studyPath}, paths); err != nil {
		return err
	}
	source, err := export.NewSource(cmd.Context(), study, choice, newProgress(cmd.ErrOrStderr()).Warn)
	if err != nil {
		return err
	}
	if len(source.Features) == 0 {
		return fmt.Errorf("the table %s has no such features; elute tables counts the good and the bad", source.Name)
	}
	var batch whole.Batch
	defer batch.Discard()
	for i, path := range paths {
		file, err := batch.Create(path)
		if err != nil {
			return err
		}
		if err := writers[i](file.Writer, source); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if err := batch.CommitWith(true, cmd.Context().Err); err != nil {
		return err
	}
	done := fmt.Sprintf("Wrote %s as %s, from %s in %s", strings.Join(paths, ", "), format.Name,
		pipeline.Count(len(source.Features), "feature"), pipeline.Count(len(source.Columns), "sample"))
	if format.OneQuantity {
		done += "; the quantity is " + source.Quantity
	}
	fmt.Fprintln(cmd.OutOrStdout(), printable(done))
	return nil
}

// checkOutPaths refuses to replace some files that are kept, a study, a raw file, what the run was given, or its results.
func checkOutPaths(study *store.Study, kept, paths []string) error {
	samples, err := study.Samples()
	if err != nil {
		return err
	}
	for _, name := range pipeline.ResultFiles() {
		kept = append(kept, filepath.Join(study.Folder(), name))
	}
	for i := range samples {
		kept = append(kept, samples[i].Path)
	}
	if table, err := study.Table(""); err == nil {
		// Any setting that is the name of a file is an input: the sheet, a list, a library.
		if settings, err := pipeline.SettingsOf(table); err == nil {
			for _, s := range setting.List(&settings) {
				kept = append(kept, s.String())
			}
		}
	}
	for _, path := range paths {
		target, err := os.Stat(path)
		switch {
		case err == nil && target.IsDir():
			return fmt.Errorf("%s: it is a folder; name a file with -o", path)
		case strings.EqualFold(filepath.Base(path), store.FileName) || whole.Among(path, kept) != "":
			return fmt.Errorf("%s: the study needs that file, so it is not replaced; choose another name", path)
		}
	}
	return nil
}
