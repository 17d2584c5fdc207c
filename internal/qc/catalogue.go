package qc

import (
	"maps"
	"slices"
)

// catalogue describes every metric: MsQuality's, QuaMeter's, those of transitions, the vitals, and those of features.
var catalogue = map[string]struct {
	label, unit string
	key         bool
}{
	"chromatographyDuration":             {"Duration", "s", false},
	"ticQuartersRtFraction":              {"Time to each quarter of the signal", "", false},
	"rtOverMsQuarters":                   {"Time of each quarter of the scans", "", false},
	"ticQuartileToQuartileLogRatio":      {"Log ratio of signal quartiles", "", false},
	"numberSpectra":                      {"Scans", "", false},
	"numberEmptyScans":                   {"Empty scans", "", false},
	"mzAcquisitionRange":                 {"Precursor m/z", "", false},
	"rtAcquisitionRange":                 {"Time of scans", "s", false},
	"msSignal10xChange":                  {"Tenfold changes of signal", "", false},
	"precursorIntensityQuartiles":        {"Precursor intensity", "", false},
	"precursorIntensityMean":             {"Mean precursor intensity", "", false},
	"precursorIntensitySd":               {"Deviation of precursor intensity", "", false},
	"precursorIntensityRange":            {"Precursor intensity", "", false},
	"extentIdentifiedPrecursorIntensity": {"Extent of precursor intensity", "", false},
	"medianPrecursorMz":                  {"Median precursor m/z", "", false},
	"rtIqr":                              {"Time of the middle half of the scans", "s", false},
	"rtIqrRate":                          {"Scan rate in the middle half", "Hz", false},
	"areaUnderTic":                       {"Summed signal", "", false},
	"areaUnderTicRtQuantiles":            {"Summed signal by quarter", "", false},
	"medianTicRtIqr":                     {"Median signal in the middle half", "", false},
	"medianTicOfRtRange":                 {"Median signal in the densest half", "", false},
	"ratioCharge1over2":                  {"Charge 1 over charge 2", "", false},
	"ratioCharge3over2":                  {"Charge 3 over charge 2", "", false},
	"ratioCharge4over2":                  {"Charge 4 over charge 2", "", false},
	"meanCharge":                         {"Mean precursor charge", "", false},
	"medianCharge":                       {"Median precursor charge", "", false},

	"peakMzRange":              {"m/z of points", "", false},
	"peakDensityQuartiles":     {"Points in a scan", "", false},
	"fastestScanRate":          {"Fastest scan rate", "Hz", false},
	"precursorChargeFractions": {"Share of precursors by charge", "", false},
	"likelyChargeFractions":    {"Share of precursors by likely charge", "", false},
	"xicWideFraction":          {"Share of wide precursor peaks", "", false},
	"xicFwhmQuartiles":         {"Width of wide precursor peaks", "s", false},
	"xicHeightLogRatio":        {"Log ratio of precursor peak heights", "", false},

	"numberTransitions":  {"Transitions", "", false},
	"maxIntensity":       {"Highest intensity", "", false},
	"intensityMean":      {"Mean intensity", "", false},
	"intensitySd":        {"Deviation of intensity", "", false},
	"intensityQuartiles": {"Intensity", "", false},
	"intensityRange":     {"Intensity", "", false},
	"peakCount":          {"Points", "", false},
	"baselineIntensity":  {"Baseline", "", false},
	"signalToNoiseRatio": {"Signal to noise", "", false},
	"xicFwhm":            {"Width at half height", "s", false},
	"peakBoundary":       {"Boundary", "s", false},
	"peakWidth":          {"Width at the base", "s", false},
	"gaussianSimilarity": {"Likeness to a bell", "", false},
	"peakProminence":     {"Prominence", "", false},

	"totalSignal":         {"Total signal", "intensity", true},
	"peakSignal":          {"Signal of the tallest peaks", "intensity", true},
	"fragmentSignal":      {"Signal of MS2 scans", "intensity", true},
	"runLength":           {"Run length", "s", true},
	"dropouts":            {"Dropouts", "count", true},
	"dropoutFraction":     {"Share of scans in dropouts", "share", true},
	"rtShift":             {"RT shift", "s", true},
	"rtShiftLargest":      {"Largest RT shift of a part", "s", true},
	"mzError":             {"m/z error", "ppm", true},
	"mzErrorLargest":      {"Largest m/z error of a part", "ppm", true},
	"medianPeakWidth":     {"Peak width", "s", true},
	"relativePeakWidth":   {"Peak width over the usual", "ratio", true},
	"medianSignalToNoise": {"Signal to noise", "ratio", true},
	"markersFound":        {"Share of the usual peaks found", "share", true},

	"errorBeforeAlignment": {"Landmarks' error before alignment", "s", true},
	"errorAfterAlignment":  {"Landmarks' error after alignment", "s", true},
	"numberFeatures":       {"Features detected", "count", true},
	"filledFraction":       {"Share of filled cells", "share", true},
	"carryOver":            {"Carry-over", "share", true},
}

func metricNames() []string { return slices.Sorted(maps.Keys(catalogue)) }
