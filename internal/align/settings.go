package align

import (
	"math"

	"github.com/elute-ms/elute/internal/align/sfams"
)

// Settings choose how runs are aligned.
type Settings struct {
	Method    string  `setting:"align" choices:"auto|none|poly|loess|obiwarp|sfams" help:"How to align the runs in time: by landmark peaks, not at all, by MAVEN's polynomial, by LOESS, by OBI-Warp or by SFA-MS. All but none correct m/z too."`
	MaxDrift  float64 `setting:"max-drift" range:"0," help:"The largest drift to look for, in minutes; 0 is a tenth of the run, and at least 10 peak widths."`
	Reference string  `setting:"reference" help:"For obiwarp and sfams, the sample that the others are aligned to; by default the most central."`
	Bin       float64 `setting:"bin-width" range:"0.01,100" help:"For obiwarp and sfams, the width of the bins of a spectrum, in Da."`

	Anchors Anchors `group:"Alignment by poly and loess"`
	OBIWarp OBIWarp `group:"Alignment by obiwarp"`
	SFAMS   struct {
		sfams.Settings
		MZ float64 `setting:"sfams-mz" range:"0," help:"The m/z whose trace the peaks are found on; 0 is the total ion current."`
	} `group:"Alignment by sfams"`
}

// Anchors holds the settings of the methods that fit features' times. The defaults are those of MAVEN's paper.
type Anchors struct {
	Degree     int     `setting:"poly-degree" range:"0,12" help:"The degree of the polynomial."`
	Span       float64 `setting:"loess-span" range:"0.01,1" help:"The share of the anchors in each local fit."`
	Iterations int     `setting:"align-iterations" range:"1,100" help:"The most rounds of fitting; they stop when the error no longer falls."`
	Most       int     `setting:"anchor-features" range:"1," help:"How many of the most intense features are anchors."`
	GoodPeaks  int     `setting:"anchor-good-peaks" range:"1," help:"The least number of an anchor's good peaks."`
	Window     float64 `setting:"anchor-window" range:"1," help:"How far a peak may lie from its anchor, in scans."`
	Height     float64 `setting:"anchor-height" measured:"" range:"0," help:"The least height of a good peak; by default five times the noise level. The paper has 5,000."`
	Clearance  float64 `setting:"anchor-signal-to-noise" range:"0," help:"The least ratio of a good peak's height to its baseline, or to the noise level if that is higher."`
	Width      float64 `setting:"anchor-width" measured:"" range:"0," help:"The least number of a good peak's scans above the baseline; by default the paper's 5, or fewer where a typical peak has."`
	Source     string  `setting:"anchors" choices:"features|compounds|listed-times" help:"Where anchors come from: all features; the compounds of --compounds; or those, aligned to their listed times."`
}

// OBIWarp holds that method's settings, with El-MAVEN's defaults.
type OBIWarp struct {
	Score     string  `setting:"obiwarp-score" choices:"cor|cov|prd|euc" help:"How two spectra are compared: by correlation, covariance, product or Euclidean distance."`
	GapOpen   float64 `setting:"obiwarp-gap-open" range:"0," help:"The cost of leaving the diagonal, in standard deviations of the score."`
	GapExtend float64 `setting:"obiwarp-gap-extend" range:"0," help:"The cost of each further step off it."`
	Response  float64 `setting:"obiwarp-response" range:"0,100" help:"How closely the warp follows the path: 0 is a straight line, and 100 bends every two peak widths."`
}

// Defaults returns the default settings.
func Defaults() Settings {
	s := Settings{
		Method: "auto", Bin: 0.6,
		Anchors: Anchors{Degree: 3, Span: 0.2, Iterations: 10, Most: 2000, GoodPeaks: 2, Window: 20, Height: math.NaN(), Clearance: 5, Width: math.NaN(), Source: "features"},
		OBIWarp: OBIWarp{Score: "cor", GapOpen: 0.2, GapExtend: 3.4, Response: 20},
	}
	s.SFAMS.Settings = sfams.Defaults()
	return s
}

// UsesAnchors reports whether the method fits the times of detected features.
func (s *Settings) UsesAnchors() bool { return s.Method == "poly" || s.Method == "loess" }

// UsesReference reports whether the method aligns spectra to those of one run.
func (s *Settings) UsesReference() bool { return s.Method == "obiwarp" || s.Method == "sfams" }

// LeastCompounds returns how many must match for a run to be fitted, by a method that uses no reference.
func (s *Settings) LeastCompounds() int {
	if s.UsesAnchors() {
		return leastAnchors
	}
	return enoughCompounds
}
