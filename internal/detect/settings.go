package detect

import (
	"math"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/peak"
	"github.com/elute-ms/elute/internal/quality"
)

// Settings are all that a user can say about detection. A field that is tagged
// as measured is NaN until the pipeline has filled it in from the data.
type Settings struct {
	Traces   Traces          `group:"Traces"`
	Peaks    peak.Settings   `group:"Smoothing and baseline"`
	Grouping peak.Grouping   `group:"Grouping"`
	Filters  Filters         `group:"Filters"`
	Ranking  quality.Ranking `group:"Rank"`
	Results  Results         `group:"Results"`
}

// Traces say where to look and at what scale.
type Traces struct {
	PPM           float64 `setting:"ppm" measured:"" range:"0,5000" help:"The m/z tolerance to each side, in ppm. Given without mda, it holds alone."`
	MDa           float64 `setting:"mda" measured:"" range:"0,2000" help:"The m/z tolerance to each side, in mDa. With ppm as well, the wider holds."`
	NoiseLevel    float64 `setting:"noise-level" measured:"" range:"1e-12," help:"The intensity at which signals drown in noise, or stop being recorded."`
	PeakWidth     float64 `setting:"peak-width" measured:"" range:"0.0001," help:"The width of a typical peak at half height, in minutes. Much narrower and wider peaks are found too."`
	Mode          string  `setting:"trace" choices:"max|sum" help:"What a trace takes of a scan's points within the tolerance: the highest, or their sum."`
	FlowInjection string  `setting:"flow-injection" choices:"auto|yes|no" help:"Whether the runs lack chromatography, so that each ion gets one row over the whole injection."`
	MinMZ         float64 `setting:"min-mz" range:"0," help:"The least m/z of a feature."`
	MaxMZ         float64 `setting:"max-mz" range:"0," help:"The greatest m/z of a feature; 0 is no limit."`
	MinRT         float64 `setting:"min-rt" range:"0," help:"The earliest time of a feature, in minutes."`
	MaxRT         float64 `setting:"max-rt" range:"0," help:"The latest time of a feature, in minutes; 0 is no limit."`
}

// Tolerance returns the m/z tolerance.
func (t *Traces) Tolerance() ms.Tolerance { return ms.Tolerance{PPM: t.PPM, MDa: t.MDa} }

// Filters say which features are kept. A limit on peaks is met when one sample's
// peak meets it, and at least the given percentage of the samples that are not blanks.
type Filters struct {
	MinHeight             float64 `setting:"min-height" measured:"" range:"0," help:"The least height of a feature's tallest peak."`
	HeightPercent         float64 `setting:"min-height-percent" range:"0,100" help:"The share of samples that must reach min-height, in percent."`
	MaxHeight             float64 `setting:"max-height" range:"0," help:"The greatest height of a feature's tallest peak; 0 is no limit."`
	MinQuality            float64 `setting:"min-quality" range:"0,1" help:"The least quality of a feature, and of a good peak; 0 lists the doubtful candidates too."`
	QualityPercent        float64 `setting:"min-quality-percent" range:"0,100" help:"The share of samples that must have a good peak, in percent."`
	MinGoodPeaks          int     `setting:"min-good-peaks" range:"0," help:"The least number of good peaks."`
	MinSignalToBlank      float64 `setting:"min-signal-to-blank" range:"0," help:"The least ratio of a peak's height to the tallest in the blanks; 0 keeps what the blanks hold too."`
	BlankPercent          float64 `setting:"min-signal-to-blank-percent" range:"0,100" help:"The share of samples that must reach min-signal-to-blank, in percent."`
	MinSignalToBaseline   float64 `setting:"min-signal-to-baseline" range:"0," help:"The least ratio of a peak's height to the baseline under it."`
	BaselinePercent       float64 `setting:"min-signal-to-baseline-percent" range:"0,100" help:"The share of samples that must reach min-signal-to-baseline, in percent."`
	MinSignalOverBaseline float64 `setting:"min-signal-minus-baseline" range:"0," help:"The least height of a peak less the baseline under it."`
	OverBaselinePercent   float64 `setting:"min-signal-minus-baseline-percent" range:"0,100" help:"The share of samples that must reach min-signal-minus-baseline, in percent."`
	MinWidth              int     `setting:"min-width" range:"0," help:"The least number of a peak's scans above the baseline."`
	WidthPercent          float64 `setting:"min-width-percent" range:"0,100" help:"The share of samples that must reach min-width, in percent."`
	MaxPerSlice           int     `setting:"max-per-mz" range:"0," help:"The most features to keep at one m/z, the best by rank; 0 is no limit."`
}

// Results say what the table holds.
type Results struct {
	Quantity string `setting:"quantity" choices:"area|area-top|height|area-not-corrected|area-top-not-corrected" help:"What a cell holds. Areas are in intensity x seconds; area-top is the mean of the three points at the apex. All but height and the two not corrected have the baseline taken off."`
}

// Of returns a peak's quantity, before the sample's scaling. It is 0 where the run did not scan.
func (r Results) Of(p *ms.Peak) float64 {
	if p.Origin == ms.Unscanned {
		return 0
	}
	return p.Quantity(r.Quantity)
}

// Defaults returns the default settings.
func Defaults() Settings {
	measured := math.NaN()
	return Settings{
		Traces:   Traces{PPM: measured, MDa: measured, NoiseLevel: measured, PeakWidth: measured, Mode: "max", FlowInjection: "auto"},
		Peaks:    peak.Defaults(),
		Grouping: peak.DefaultGrouping(),
		Filters:  Filters{MinHeight: measured, MinQuality: 0.5, MinSignalToBaseline: 1.5, MinWidth: 3},
		Ranking:  quality.DefaultRanking(),
		Results:  Results{Quantity: "area"},
	}
}
