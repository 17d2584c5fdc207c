// Package result describes what a study holds: its samples, and its tables of features.
// Package store keeps them; statistics and exports take a View of them.
package result

import (
	"cmp"
	"math"

	"github.com/elute-ms/elute/internal/ms"
)

// Sample is a run of a study. Its Path is where the raw file is now, as far as is known.
type Sample struct {
	ms.Sample
	Colour string // "#rrggbb", or nothing
	// Size and SHA256 are those of the raw file. They are zero for one that was never read.
	Size   int64
	SHA256 string
	// Hidden keeps it out of the workbench's plots, and LeftOut out of statistics and the next analysis.
	Hidden, LeftOut bool
}

// Column is a sample in a table, with the corrections that it had there.
type Column struct {
	Sample
	Warp    ms.Warp
	Offsets map[ms.Polarity]ms.Offset
	// Interval is the usual time between the points of its traces, or 0 if that is unknown.
	Interval float64
}

// The names of the tables that elute itself makes.
const (
	Features  = "features"
	Bookmarks = "bookmarks"
	// Trial has no rows. It holds the runs as they were last read or aligned, until features are detected.
	Trial = "trial"
)

// Table is a named table of features, without its rows.
type Table struct {
	Name string
	// Program made it, such as "elute 0.1.0" or "El-MAVEN". Settings are elute's, as in settings.toml; they may be empty.
	Program, Settings string
	// Quantity is what its cells are read as, unless another is asked for.
	Quantity string
	// ScanSums says that its areas are El-MAVEN's sums over scans, and not intensity x seconds.
	ScanSums bool
	Columns  []Column
}

// Mark is a person's judgement of a feature.
type Mark string

// The marks.
const (
	Unmarked Mark = ""
	Good     Mark = "good"
	Bad      Mark = "bad"
)

// Feature is a row of a table, without its peaks. The fields are those of features.csv.
// A measure that it lacks is NaN; what a list does not say is zero.
type Feature struct {
	ID                      int // from 1, and ascending in a table
	MZ                      float64
	RT, RTMin, RTMax, Width float64
	Polarity                ms.Polarity
	Quality, Rank           float64
	SignalToBlank           float64

	// Cluster is the ID of the row that heads its isotopologues and adducts, which may be its own.
	Cluster         int
	Isotope, Adduct string
	Charge          int // its magnitude
	NeutralMass     float64

	Compound, CompoundID, Formula, Category string
	Status                                  string // sure, ambiguous or absent; nothing if no list has it
	Candidate                               int
	ExpectedMZ, ExpectedRT                  float64
	Transition                              ms.Transition
	Remark                                  string  // what the search says of the compound
	SumError                                float64 // in ppm, of the peak with all its isotopologues; 0 if unknown
	Reading                                 ms.Reading

	// Spectrum is the consensus of so many MS2 scans.
	Spectrum   []ms.Point
	MS2Scans   int
	Purity     float64
	Match      string
	MatchScore float64

	Mark Mark
	Note string // a person's
	// Place is 0 for a row that was detected. For one that a person added, it is the ID of the row that it replaces, or else its own.
	Place int

	Summary
}

// Summary sums up a feature's peaks, with hand edits in force. The store keeps it current.
type Summary struct {
	Detected, GoodPeaks, Edited int
	// These are of the tallest peak.
	AreaTop, Height, Baseline float64
}

// goodQuality is the quality from which a peak counts as good, as in El-MAVEN.
const goodQuality = 0.5

// Summarise sums up peaks. One that was drawn by hand counts as detected and good, unless it is empty.
func Summarise(peaks []ms.Peak) (s Summary) {
	for i := range peaks {
		p := &peaks[i]
		if p.Origin == ms.Edited {
			s.Edited++
		}
		if drawn := p.Origin == ms.Edited && p.Area > 0; drawn || p.Origin == ms.Detected {
			if s.Detected++; drawn || p.Quality >= goodQuality {
				s.GoodPeaks++
			}
		}
		if p.AreaTop > s.AreaTop {
			s.AreaTop, s.Height, s.Baseline = p.AreaTop, p.Height, p.Baseline
		}
	}
	return s
}

// IsListed reports whether the row is of a listed compound or a monitored transition.
func (f *Feature) IsListed() bool { return f.Status != "" }

// Leads reports whether the row heads its isotopologues and adducts.
func (f *Feature) Leads() bool { return f.Cluster == f.ID || f.Cluster == 0 }

// Error returns how far its m/z lies from the expected one in ppm, or NaN if it has none of its own.
func (f *Feature) Error() float64 {
	if f.ExpectedMZ == 0 || f.MZ == f.ExpectedMZ {
		return math.NaN()
	}
	return 1e6 * (f.MZ - f.ExpectedMZ) / f.ExpectedMZ
}

// OrNone makes NaN of the zero that stands for "not given".
func OrNone(x float64) float64 { return cmp.Or(x, math.NaN()) }

// Choice says which rows of a study are wanted, and as what.
type Choice struct {
	Table    string `setting:"table" help:"The table of the study, as elute tables lists them; by default that of the last run, or else the first."`
	Marks    string `setting:"features" choices:"all|good|bad|not-bad" help:"Which features to take, by their marks."`
	IDs      string `setting:"ids" help:"Only these features: ids and ranges, such as 3,7,10-20."`
	Quantity string `setting:"quantity" choices:"as-run|area|area-top|height|area-not-corrected|area-top-not-corrected" help:"What a cell holds; as-run is what the table was made with."`
}

// DefaultChoice is all of the last table.
func DefaultChoice() Choice { return Choice{Marks: "all", Quantity: "as-run"} }

// View is the chosen rows of a table. Its Quantity is the chosen one. The cells
// of a large table would fill the memory, so they are read row by row.
type View struct {
	Table
	Features []Feature
	// Whole holds the table's rows, chosen or not.
	Whole []Feature
	// Peaks returns a feature's peak in each column, with hand edits in force.
	Peaks func(id int) ([]ms.Peak, error)
	// Quantities returns a feature's quantity in each column, before the sample's scaling. It is NaN where the run did not scan.
	Quantities func(id int) ([]float64, error)
}

// Trace is a feature's intensity in one sample, with a point for each scan.
type Trace struct {
	RT, Raw   []float64 // aligned, and the run's own
	Intensity []float64
	MZ        []float64 // of each scan's highest point, or 0
}

// TraceReader returns a feature's trace in a column, over a range of aligned time. It is empty if the run did not scan there.
type TraceReader func(column int, f *Feature, times ms.Range) (Trace, error)
