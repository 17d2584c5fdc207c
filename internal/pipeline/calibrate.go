package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/survey"
)

const (
	// heightOverNoise sets the least height. It is low, because quality and not
	// height is what tells a weak peak from noise.
	heightOverNoise = 2
	// scansPerWidth stands in for the peak width of a study with no landmark.
	scansPerWidth = 6
	// sigmas is how many standard deviations between runs a tolerance allows for.
	sigmas = 4
	// groupingWidths is how many peak widths a peak may lie from its feature, before any jitter between runs.
	groupingWidths = 1.5
	// These stand in for the peak width, in minutes, and the tolerance of runs that have nothing to measure.
	blindWidth, blindPPM = 0.1, 10
)

// calibrate aligns the runs, and fills in the settings that are left to the data.
// Measured values are rounded before use, so that settings.toml repeats the run.
func (s *study) calibrate(ctx context.Context) error {
	for _, d := range setting.List(&s.Settings) {
		if d.IsAuto() {
			s.measured = append(s.measured, d.Name)
		}
	}
	all := s.combineSurveys()
	if !s.SearchesScans {
		tolerance := cmp.Or(all.Tolerance, ms.Tolerance{MDa: nominalMDa})
		all = s.combineMonitored()
		all.Tolerance = tolerance
	}
	traces := &s.Settings.Detect.Traces
	if all.Width == 0 && math.IsNaN(traces.PeakWidth) && !all.FlowInjection {
		s.Observer.Warn("no run has a clear peak, so the peak width and the tolerance are guesses; check them, or set --peak-width and --ppm")
	}
	fill(&traces.PeakWidth, cmp.Or(all.Width, scansPerWidth*all.Interval, blindWidth))
	fill(&traces.NoiseLevel, cmp.Or(all.Noise.Level, 1))
	s.LeastHeight = dsp.Round(max(heightOverNoise*traces.NoiseLevel, all.SpikeHeight), 3)
	fill(&s.Settings.Detect.Filters.MinHeight, s.LeastHeight)
	s.LeastHeight = min(s.LeastHeight, s.Settings.Detect.Filters.MinHeight)
	if traces.FlowInjection == "auto" {
		traces.FlowInjection = map[bool]string{true: "yes", false: "no"}[all.FlowInjection]
		s.measured = append(s.measured, "flow-injection")
	}
	if all.Tolerance == (ms.Tolerance{}) { // no point in any run
		all.Tolerance.PPM = blindPPM
	}
	// Landmarks are matched by the measured tolerance whatever the user's is: it
	// suits them, and a repeat from settings.toml must align in the same way.
	interval := cmp.Or(all.Interval, traces.PeakWidth/scansPerWidth)
	result, err := s.alignByLandmarks(ctx, align.Scales{Tolerance: all.Tolerance, Width: traces.PeakWidth, Interval: interval, ShiftOnly: traces.FlowInjection == "yes"})
	if err != nil {
		return err
	}
	if math.IsNaN(traces.PPM) && math.IsNaN(traces.MDa) {
		// At unit resolution the tolerance is set by the spacing of masses, not by scatter.
		if all.Tolerance.PPM > 0 {
			all.Tolerance = ms.Tolerance{
				PPM: math.Hypot(all.Tolerance.PPM, sigmas*result.Scatter.PPM), MDa: math.Hypot(all.Tolerance.MDa, sigmas*result.Scatter.MDa),
			}
		}
		traces.PPM, traces.MDa = dsp.Round(all.Tolerance.PPM, 2), dsp.Round(all.Tolerance.MDa, 2)
	} else {
		s.measured = slices.DeleteFunc(s.measured, func(name string) bool { return name == "ppm" || name == "mda" })
		fill(&traces.PPM, 0)
		fill(&traces.MDa, 0)
	}
	if traces.FlowInjection == "yes" {
		s.findInjection()
	}
	s.noteSettings(all)
	s.warnOfFaintRuns(all.Noise.Level)
	s.calibrateFragments()
	if err := s.calibrateList(); err != nil {
		return err
	}
	err = s.alignByMethod(ctx, result, interval)
	fill(&s.Settings.Detect.Grouping.MaxRTDiff, groupingWidths*traces.PeakWidth+sigmas*result.Jitter)
	return err
}

// fill gives a setting that was left to the data its value, to three digits.
func fill(field *float64, measured float64) {
	if math.IsNaN(*field) {
		*field = dsp.Round(measured, 3)
	}
}

// combineSurveys returns what is typical of the study, and sets each polarity's noise.
func (s *study) combineSurveys() survey.Result {
	byPolarity := map[ms.Polarity][]survey.Result{}
	for _, r := range s.runs {
		for _, st := range r.streams {
			byPolarity[st.Polarity] = append(byPolarity[st.Polarity], st.survey)
		}
	}
	s.Noise = map[ms.Polarity]ms.Noise{}
	var results []survey.Result
	var levels []float64
	for _, p := range s.polarities() {
		s.Noise[p] = survey.Combine(byPolarity[p]).Noise
		if results = append(results, byPolarity[p]...); s.Noise[p].Level > 0 {
			levels = append(levels, s.Noise[p].Level)
		}
	}
	all := survey.Combine(results)
	// One level serves both polarities, so it is the lower: that loses nothing.
	all.Noise.Level = dsp.Quantile(levels, 0)
	for p, noise := range s.Noise {
		if noise.Level > 0 {
			noise.Level /= all.Noise.Level // in units of the setting, until that is final
		}
		s.Noise[p] = noise
	}
	return all
}

// noiseOf returns a polarity's noise, at the level that the settings give.
func (s *study) noiseOf(p ms.Polarity) ms.Noise {
	noise := s.Noise[p]
	noise.Level = max(noise.Level, 1) * s.Settings.Detect.Traces.NoiseLevel
	return noise
}

// findInjection sets the time over which flow-injection runs are integrated.
func (s *study) findInjection() {
	var starts, ends []float64
	for _, r := range s.runs {
		for _, st := range r.streams {
			starts = append(starts, r.fit.Warp.Apply(st.survey.Injection.Min))
			ends = append(ends, r.fit.Warp.Apply(st.survey.Injection.Max))
		}
		if span := r.span(); len(r.streams) == 0 {
			starts, ends = append(starts, r.fit.Warp.Apply(span.Min)), append(ends, r.fit.Warp.Apply(span.Max))
		}
	}
	traces := &s.Settings.Detect.Traces
	s.Injection = ms.Range{Min: dsp.Median(starts), Max: dsp.Median(ends)}
	if traces.MinRT > 0 {
		s.Injection.Min = traces.MinRT
	}
	if traces.MaxRT > 0 {
		s.Injection.Max = traces.MaxRT
	}
	s.Injection.Max = max(s.Injection.Max, s.Injection.Min+1e-6)
	s.Observer.Note(fmt.Sprintf("Flow injection: each ion gets one row, from %.2f to %.2f min (--flow-injection no finds peaks instead)", s.Injection.Min, s.Injection.Max))
}

func (s *study) noteSettings(all survey.Result) {
	traces := &s.Settings.Detect.Traces
	var polarities, measured, given []string
	for _, p := range s.polarities() {
		polarities = append(polarities, p.Word())
	}
	for _, item := range [][2]string{
		{"ppm", "m/z tolerance " + traces.Tolerance().String()},
		{"noise-level", fmt.Sprintf("noise level %.0f", traces.NoiseLevel)},
		{"peak-width", fmt.Sprintf("peak width %.1f s", 60*traces.PeakWidth)},
		{"min-height", fmt.Sprintf("least height %.0f", s.Settings.Detect.Filters.MinHeight)},
	} {
		switch {
		case item[0] == "ppm" && !s.SearchesScans:
		case slices.Contains(s.measured, item[0]):
			measured = append(measured, item[1])
		default:
			given = append(given, item[1])
		}
	}
	measured = append(measured, fmt.Sprintf("a scan every %.2f s", 60*all.Interval))
	if s.SearchesScans {
		measured = append(measured, strings.Join(polarities, " and ")+" polarity")
	}
	s.Observer.Note("Measured: " + strings.Join(measured, "; "))
	if len(given) > 0 {
		s.Observer.Note("Given: " + strings.Join(given, "; "))
	}
}
