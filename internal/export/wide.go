package export

import (
	"bufio"
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/result"
)

// exactMass is a number that is written to a millionth.
type exactMass float64

// field is a cell before those of the samples. Its value is a string, a float64 or an exactMass.
type field struct {
	name  string
	value any
}

// describer gives the fields that apply to a table, under the names that they have in features.csv.
type describer struct{ listed, monitored, fragmented bool }

func (s *Source) describer() (d describer) {
	for i := range s.Whole {
		f := &s.Whole[i]
		d.listed = d.listed || f.IsListed() || f.Formula != "" || f.CompoundID != ""
		d.monitored = d.monitored || f.Transition.Q1 > 0
		d.fragmented = d.fragmented || f.MS2Scans > 0
	}
	return d
}

func (d describer) fields(f *result.Feature) []field {
	whole := func(n int) float64 { return result.OrNone(float64(n)) }
	fields := []field{
		{"id", whole(f.ID)}, {"mz", exactMass(f.MZ)}, {"rt", f.RT}, {"rt_min", f.RTMin}, {"rt_max", f.RTMax},
		{"polarity", f.Polarity.String()}, {"quality", f.Quality}, {"compound", f.Compound}, {"isotope", f.Isotope}, {"adduct", f.Adduct},
		{"cluster", whole(f.Cluster)}, {"charge", whole(f.Charge * cmp.Or(int(f.Polarity), 1))}, {"neutral_mass", exactMass(result.OrNone(f.NeutralMass))},
	}
	if d.listed {
		fields = append(fields, []field{
			{"status", f.Status}, {"candidate", whole(f.Candidate)}, {"expected_mz", exactMass(result.OrNone(f.ExpectedMZ))}, {"expected_rt", result.OrNone(f.ExpectedRT)},
			{"formula", f.Formula}, {"compound_id", f.CompoundID}, {"category", f.Category}, {"note", f.Remark},
		}...)
	}
	if t := f.Transition; d.monitored {
		fields = append(fields, []field{{"precursor_mz", exactMass(result.OrNone(t.Q1))}, {"product_mz", exactMass(result.OrNone(t.Q3))}, {"energy", result.OrNone(t.Energy)}}...)
	}
	if d.fragmented {
		fields = append(fields, []field{{"ms2_scans", float64(f.MS2Scans)}, {"precursor_purity", f.Purity}, {"match", f.Match}, {"match_score", f.MatchScore}}...)
	}
	return append(fields, []field{{"signal_to_blank", f.SignalToBlank}, {"rank", f.Rank}, {"mark", string(f.Mark)}, {"comment", f.Note}}...)
}

// header names the fields and then the samples. A field gives way to a sample of its name.
func (d describer) header(columns []result.Column) []string {
	var fields, samples []string
	for i := range columns {
		samples = append(samples, columns[i].Name)
	}
	for _, f := range d.fields(new(result.Feature)) {
		for slices.Contains(samples, f.name) {
			f.name = "feature_" + f.name
		}
		fields = append(fields, f.name)
	}
	return append(fields, samples...)
}

func writeWide(w *bufio.Writer, s *Source) error {
	out, d := table.NewWriter(w), s.describer()
	out.Text(d.header(s.Columns)...).End()
	return s.eachRow(func(f *result.Feature, values []float64) error {
		for _, field := range d.fields(f) {
			switch v := field.value.(type) {
			case string:
				out.Text(v)
			case exactMass:
				out.MZ(float64(v))
			case float64:
				out.Number(v)
			}
		}
		out.Number(values...).End()
		return nil
	})
}

// known returns a number, or nil for NaN.
func known(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
