package result

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// Part is something that a study keeps as JSON beside a feature, a table or itself.
// So the names of its fields, and of theirs, belong to the file's format.
type Part interface{ Kind() string }

// Setup is the study's part that says how it will be analysed next.
type Setup struct {
	Settings string // as in settings.toml, with nothing measured yet
	// Transitions holds the names that a person gave them, by those that elute gives.
	Transitions map[string]string
}

// Asked is a table's part that holds what its job was given.
type Asked struct {
	Settings        string
	Samples, Blanks []string
}

// Scales is a table's part that holds what was measured of the runs beyond its settings.
type Scales struct {
	Noise          map[ms.Polarity]ms.Noise
	MonitoredNoise ms.Noise
	LeastHeight    float64
	Injection      ms.Range
	Calibration    map[ms.Polarity]float64
	// SearchesScans says that survey scans were searched, and HasSpectra that some run has MS2 scans.
	SearchesScans, HasSpectra bool
}

// Alignment is a table's part that says how each column was aligned.
type Alignment struct{ Fits []Fit }

// Fit is how a run was aligned.
type Fit struct {
	// Raw and Target are the times of some of its anchors: its own, and the study's.
	Raw, Target   Numbers
	Anchors       int
	Before, After Number // the median distance of its landmarks from the other runs'
	Note          string
}

// Control is a table's part that holds the outcome of quality control.
type Control struct {
	Metrics []Metric
	Runs    []Judged
	Notes   []string
}

// Metric is one value of quality control.
type Metric struct {
	Name, Label, Unit string
	Key               bool
}

// Judged is a run after quality control.
type Judged struct {
	Name   string
	Judged bool
	Flags  []Flag
	Values Numbers // by metric; the last may be left out
}

// Flag is a reason to doubt a run.
type Flag struct{ Kind, Reason, Metric string }

// Listed is the part of a compound's first row that lets it be searched for again without its list.
type Listed struct{ chem.Compound }

// Origin is the part of a cluster's first row that came from a table with other settings than its own.
type Origin struct{ Settings string }

// Reference is a feature's part that holds the spectrum of its best match in the library.
type Reference struct {
	Name          string
	MZ, Intensity Numbers
}

// Labelling is the part of a compound's first row that holds its corrected isotopologues.
type Labelling struct {
	Tracers  []string
	Isotopes []Isotope
	Samples  []Labelled // by column; the last may be left out
}

// IsWhole reports whether each sample has a value for each isotope and tracer, or none at all.
func (l *Labelling) IsWhole() bool {
	n := len(l.Isotopes)
	return !slices.ContainsFunc(l.Samples, func(s Labelled) bool {
		return s.Enrichment != nil && (len(s.Flags) != n || len(s.Measured) != n || len(s.Corrected) != n || len(s.Fraction) != n || len(s.Enrichment) != len(l.Tracers))
	})
}

// FirstLabelling is a row's Labelling as it was before a person moved its bounds.
type FirstLabelling struct{ Labelling }

// Isotope is an isotopologue or, with a Product, one transition of it.
type Isotope struct{ Name, Product string }

// Labelled is a compound's labelling in one sample, before the sample's scaling. It is zero where there is none.
type Labelled struct {
	Measured, Corrected, Fraction Numbers // by isotope
	Flags                         []string
	Enrichment                    Numbers // by tracer
	Pool, Misfit                  Number
	Flag                          string
}

// Kind implements Part.
func (*Setup) Kind() string { return "setup" }

// Kind implements Part.
func (*Scales) Kind() string { return "scales" }

// Kind implements Part.
func (*Alignment) Kind() string { return "alignment" }

// Kind implements Part.
func (*Control) Kind() string { return "control" }

// Kind implements Part.
func (*Listed) Kind() string { return "compound" }

// Kind implements Part.
func (*Reference) Kind() string { return "reference" }

// Kind implements Part.
func (*Labelling) Kind() string { return "labelling" }

// Kind implements Part.
func (*FirstLabelling) Kind() string { return "first-labelling" }

// Kind implements Part.
func (*Origin) Kind() string { return "origin" }

// Kind implements Part.
func (*Asked) Kind() string { return "asked" }

// Number is a number that JSON holds as null if it is not finite.
type Number float64

// Numbers are a list of such.
type Numbers []float64

// AppendNumber appends a number as JSON, with the digits of a float of so many bits.
func AppendNumber(b []byte, x float64, bits int) []byte {
	if math.IsNaN(x) || math.IsInf(x, 0) || bits == 32 && math.Abs(x) > math.MaxFloat32 {
		return append(b, "null"...)
	}
	return strconv.AppendFloat(b, x, 'g', -1, bits)
}

// AppendNumbers is AppendNumber for a list.
func AppendNumbers(b []byte, values []float64, bits int) []byte {
	b = append(b, '[')
	for i, x := range values {
		if i > 0 {
			b = append(b, ',')
		}
		b = AppendNumber(b, x, bits)
	}
	return append(b, ']')
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return AppendNumber(nil, float64(n), 64), nil }

// MarshalJSON implements json.Marshaler.
func (n Numbers) MarshalJSON() ([]byte, error) { return AppendNumbers(nil, n, 64), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n)) // which null leaves as it is
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Numbers) UnmarshalJSON(text []byte) error {
	var list []Number
	err := json.Unmarshal(text, &list)
	*n = nil
	for _, x := range list {
		*n = append(*n, float64(x))
	}
	return err
}
