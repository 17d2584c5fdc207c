// Package result describes what a study holds: its samples, and its tables of features.
// Package store keeps them; statistics and exports take a View of them.
package result

import "github.com/elute-ms/elute/internal/ms"

// Sample is a run of a study. Its Path is where the raw file is now, as far as is known.
type Sample struct {
	ms.Sample
	Colour string // "#rrggbb", or nothing
	// Size and SHA256 are those of the raw file. They are zero for one that was never read.
	Size   int64
	SHA256 string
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

	// Spectrum is the consensus of so many MS2 scans.
	Spectrum   []ms.Point
	MS2Scans   int
	Purity     float64
	Match      string
	MatchScore float64

	Mark Mark
	Note string // a person's
}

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
