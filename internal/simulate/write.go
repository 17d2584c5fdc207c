package simulate

import (
	"cmp"
	"context"
	"iter"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/whole"
)

// Write writes the study into a folder: an mzML file for each run, samples.csv,
// compounds.csv and the truth. It calls done, from any goroutine, after each run.
func (s *Study) Write(ctx context.Context, dir string, workers int, done func()) error {
	err := parallel.Each(ctx, workers, len(s.Runs), func(_, run int) error {
		defer done()
		return writeRun(ctx, filepath.Join(dir, s.Runs[run].Name+".mzML"), s.Runs[run].fault.scans(s.Settings.Scans), s.Scans(run))
	})
	if err != nil {
		return err
	}
	return s.writeTables(dir)
}

func (s *Study) writeTables(dir string) error {
	var batch whole.Batch
	defer batch.Discard()
	tables := map[string]func(*table.Writer){"samples.csv": s.writeSamples, "truth.csv": s.writeTruth, "truth_apexes.csv": s.writeApexes}
	if s.adducts != nil { // planted peaks have no formulas
		tables["compounds.csv"] = s.writeList
	}
	if s.Tracers != nil {
		tables["truth_labeling.csv"] = s.writeLabelling
	}
	if s.Settings.Faults > 0 {
		tables["truth_faults.csv"] = s.writeFaults
	}
	for name, write := range tables {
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
	w.Text("sample", "set", "role", "order")
	if s.Tracers != nil {
		w.Text("time")
	}
	w.End()
	for _, run := range s.Runs {
		if w.Text(run.Name, run.Set, string(run.Role)).Int(run.Order); s.Tracers != nil {
			w.Number(run.Time)
		}
		w.End()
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
			w.MZ(ion.MZ).Number(c.RT-ion.early, c.Shape.Sigma, c.Fold, ion.Share*slices.Max(c.Heights)/cmp.Or(c.level, 1))
			for run, height := range c.Heights {
				if ion.inRuns != nil {
					ion.Share = ion.inRuns[run].share
				}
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

// listedNames returns the compounds' names, told apart where a large study uses a molecule twice.
func (s *Study) listedNames() (names []string) {
	taken := compounds.Names{}
	for _, c := range s.Compounds {
		names = append(names, taken.Unique(c.Name))
	}
	return names
}

// writeList writes the compounds as a user would list them.
func (s *Study) writeList(w *table.Writer) {
	w.Text("compound", "id", "formula", "rt").End()
	for i, name := range s.listedNames() {
		w.Text(name).Int(i + 1).Text(s.Compounds[i].Formula.String()).Number(s.Compounds[i].RT).End()
	}
}

// writeLabelling gives each count of labels a row for each run that holds its compound.
func (s *Study) writeLabelling(w *table.Writer) {
	w.Text("compound", "isotope", "sample", "fraction", "rate", "height").End()
	for i, name := range s.listedNames() {
		c := &s.Compounds[i]
		for k, labels := range c.Labelling.Counts {
			for run, height := range c.Heights {
				if height > 0 {
					w.Text(name, s.Tracers.Name(labels), s.Runs[run].Name).Number(c.Labelling.At(s.Runs[run].Time)[k], c.Labelling.Rate, height).End()
				}
			}
		}
	}
}
