package pipeline

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/target"
)

// This file writes the tables that have a row for each feature, after a run and after an edit alike.

// The columns of features.csv before those of the samples. The middle three groups are there only where they apply.
var (
	ionColumns        = []string{"id", "mz", "rt", "rt_min", "rt_max", "polarity", "quality", "compound", "isotope", "adduct", "cluster", "charge", "neutral_mass"}
	listColumns       = []string{"status", "candidate", "expected_mz", "expected_rt", "error_ppm", "error_rt", "formula", "compound_id", "category", "note"}
	transitionColumns = []string{"precursor_mz", "product_mz", "energy"}
	spectrumColumns   = []string{"ms2_scans", "precursor_purity", "match", "match_score"}
	cellColumns       = []string{"mark", "detected", "signal_to_blank", "rank"}
)

// ReservedNames returns those that no sample may have.
func ReservedNames() []string {
	return slices.Concat(ionColumns, listColumns, transitionColumns, spectrumColumns, cellColumns)
}

// wideTable is features.csv.
type wideTable struct {
	out                        *table.Writer
	listed, monitored, spectra bool
}

func newWideTable(w *bufio.Writer, features []result.Feature, spectra bool, samples []string) *wideTable {
	t := &wideTable{out: table.NewWriter(w), spectra: spectra}
	for i := range features {
		t.listed, t.monitored = t.listed || features[i].IsListed(), t.monitored || features[i].Transition.Q1 > 0
	}
	if t.out.Text(ionColumns...); t.listed {
		t.out.Text(listColumns...)
	}
	if t.monitored {
		t.out.Text(transitionColumns...)
	}
	if t.spectra {
		t.out.Text(spectrumColumns...)
	}
	t.out.Text(cellColumns...).Text(samples...).End()
	return t
}

// begin writes a row as far as the samples' columns.
func (t *wideTable) begin(f *result.Feature) *table.Writer {
	out := t.out.Int(f.ID).MZ(f.MZ).Number(f.RT, f.RTMin, f.RTMax).Text(f.Polarity.String()).Number(f.Quality).Text(f.Compound, f.Isotope, f.Adduct)
	out.Int(f.Cluster).Number(result.OrNone(float64(f.Charge) * cmp.Or(float64(f.Polarity), 1))).MZ(result.OrNone(f.NeutralMass))
	if t.listed {
		out.Text(f.Status).Number(result.OrNone(float64(f.Candidate))).MZ(result.OrNone(f.ExpectedMZ))
		out.Number(result.OrNone(f.ExpectedRT), f.Error(), f.RT-result.OrNone(f.ExpectedRT)).Text(f.Formula, f.CompoundID, f.Category, f.Remark)
	}
	if t.monitored {
		out.MZ(result.OrNone(f.Transition.Q1)).MZ(result.OrNone(f.Transition.Q3)).Number(result.OrNone(f.Transition.Energy))
	}
	if t.spectra {
		out.Int(f.MS2Scans).Number(f.Purity).Text(f.Match).Number(f.MatchScore)
	}
	return out.Text(string(f.Mark)).Int(f.Detected).Number(f.SignalToBlank, f.Rank)
}

func writeOrigins(out *table.Writer, id int, peaks []ms.Peak) {
	out.Int(id)
	for i := range peaks {
		out.Text(peaks[i].Origin.String())
	}
	out.End()
}

// isBest reports whether a row is the first of a listed compound's best peak, or says that it has none.
func isBest(f *result.Feature) bool { return f.IsListed() && f.Leads() && f.Candidate <= 1 }

// writeReview lists each compound once, with those that need a look first.
func writeReview(out *table.Writer, features []result.Feature) {
	out.Text("compound", "status", "note", "id", "mz", "rt", "expected_mz", "expected_rt", "error_ppm", "error_rt", "quality").End()
	for _, status := range []target.Status{target.Ambiguous, target.Absent, target.Sure} {
		for i := range features {
			if f := &features[i]; isBest(f) && f.Status == status.String() {
				out.Text(f.Compound, f.Status, f.Remark).Int(f.ID).MZ(f.MZ).Number(f.RT).MZ(result.OrNone(f.ExpectedMZ))
				out.Number(result.OrNone(f.ExpectedRT), result.OrNone(f.SumError), f.RT-result.OrNone(f.ExpectedRT), f.Quality).End()
			}
		}
	}
}
