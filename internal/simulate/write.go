package simulate

import (
	"cmp"
	"context"
	"iter"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/whole"
)

// Write writes the study into a folder: an mzML file for each run, samples.csv,
// truth.csv and truth_apexes.csv. It calls done, from any goroutine, after each run.
func (s *Study) Write(ctx context.Context, dir string, workers int, done func()) error {
	err := parallel.Each(ctx, workers, len(s.Runs), func(_, run int) error {
		defer done()
		return writeRun(ctx, filepath.Join(dir, s.Runs[run].Name+".mzML"), s.Settings.Scans, s.Scans(run))
	})
	if err != nil {
		return err
	}
	return s.writeTables(dir)
}

func (s *Study) writeTables(dir string) error {
	var batch whole.Batch
	defer batch.Discard()
	for name, write := range map[string]func(*table.Writer){
		"samples.csv": s.writeSamples, "truth.csv": s.writeTruth, "truth_apexes.csv": s.writeApexes,
	} {
		file, err := batch.Create(filepath.Join(dir, name))
		if err != nil {
			return err
		}
		write(table.NewWriter(file.Writer))
	}
	return batch.Commit(false)
}

func writeRun(ctx context.Context, path string, count int, scans iter.Seq[*ms.Spectrum]) error {
	var batch whole.Batch
	defer batch.Discard()
	file, err := batch.Create(path)
	if err != nil {
		return err
	}
	w := mzml.NewWriter(file, count)
	for spectrum := range scans {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.Write(spectrum)
	}
	if err := w.Close(); err != nil {
		return err
	}
	return batch.Commit(false)
}

func (s *Study) writeSamples(w *table.Writer) {
	w.Text("sample", "set", "role", "order").End()
	for _, run := range s.Runs {
		w.Text(run.Name, run.Set, string(run.Role)).Int(run.Order).End()
	}
}

func (s *Study) names() (names []string) {
	for _, run := range s.Runs {
		names = append(names, run.Name)
	}
	return names
}

// writeTruth gives each ion a row, with its true area in each run.
func (s *Study) writeTruth(w *table.Writer) {
	w.Text("compound_id", "compound", "formula", "adduct", "isotope", "polarity", "mz", "rt", "sigma", "fold", "height")
	w.Text(s.names()...).End()
	for i, c := range s.Compounds {
		for _, ion := range c.Ions {
			w.Int(i+1).Text(c.Name, c.Formula.String(), ion.Adduct, ion.Isotope, ion.Polarity.String())
			w.MZ(ion.MZ).Number(c.RT, c.Shape.Sigma, c.Fold, ion.Share*slices.Max(c.Heights)/cmp.Or(c.level, 1))
			for _, height := range c.Heights {
				w.Number(ion.Share * height * c.Shape.Area())
			}
			w.End()
		}
	}
}

// writeApexes gives each compound a row, with its raw time in each run.
func (s *Study) writeApexes(w *table.Writer) {
	w.Text("compound_id").Text(s.names()...).End()
	for i, c := range s.Compounds {
		w.Int(i + 1).Number(c.Apexes...).End()
	}
}
