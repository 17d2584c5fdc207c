package pipeline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
)

// This file decides which runs can be used, and what to say of the others.

// refuseStrayTimes faults the runs whose times lie so far from the study's, as
// after a slip of the unit, that the merged traces of all would have to be coarse.
func (s *study) refuseStrayTimes() {
	var starts, ends, steps []float64
	most := 0
	for _, r := range s.runs {
		for _, st := range r.streams {
			n := len(st.RT) // a twentieth is passed over at each end, where a stray scan would be
			starts, ends, steps, most = append(starts, st.RT[n/20]), append(ends, st.RT[n-1-n/20]), append(steps, st.survey.Interval), max(most, n)
		}
	}
	usual := ms.Range{Min: dsp.Quantile(starts, 0.49), Max: dsp.Quantile(ends, 0.49)}
	room := detect.MostPerScan * float64(most) * dsp.Median(steps) / 2
	for _, r := range s.runs {
		if span := r.span(); r.fault == nil && room > 0 && (span.Max-usual.Min > room || usual.Max-span.Min > room) && usual.Width() < room/2 {
			r.fault = &raw.FileError{Path: r.Path, Err: &raw.NoDataError{Why: fmt.Sprintf(
				"its times go from %.4g to %.4g minutes, and the study's from about %.4g to %.4g; check its time unit, or analyse it apart",
				span.Min, span.Max, usual.Min, usual.Max)}}
		}
	}
}

func whyEmpty(r *index.Run, settings raw.Settings) string {
	level := max(1, settings.Level)
	switch {
	case r.Summary.Transitions > 0 && r.Summary.Spectra == 0:
		return "its transitions hold no points, or the setting polarity leaves none of them"
	case r.Summary.Spectra == 0:
		return "it holds no mass spectra; if it has SIM chromatograms, convert the original again with msconvert --simAsSpectra"
	case len(r.Summary.Levels) < level || r.Summary.Levels[level-1] == 0:
		return fmt.Sprintf("it has no MS%d scans, and no transitions; --ms-level chooses the level to find features in, and elute search takes single spectra", level)
	case r.Disorder.Untimed > 0:
		return "its scans have no retention times; convert it again from the original"
	}
	return "the settings polarity and filter-line leave none of its scans"
}

func (s *study) setAsideBadRuns() error {
	var faults []error
	s.runs = slices.DeleteFunc(s.runs, func(r *run) bool {
		if r.fault != nil {
			r.omitted = r.fault.Cause()
			s.skipped, faults = append(s.skipped, r), append(faults, r.fault)
		}
		return r.fault != nil
	})
	switch {
	case len(faults) > 0 && len(s.runs) == 0:
		return errors.Join(faults...)
	case len(faults) > 0 && !s.Settings.Study.SkipBad:
		return errors.Join(append(faults, fmt.Errorf("%d of %d files cannot be used, so nothing was written; --skip-bad goes on without them",
			len(faults), len(faults)+len(s.runs)))...)
	}
	for _, fault := range faults {
		s.Observer.Warn("skipped " + fault.Error())
	}
	return nil
}

// setAsideOmitted takes the runs that have a reason to be left out from those in use.
func (s *study) setAsideOmitted() error {
	s.runs = slices.DeleteFunc(s.runs, func(r *run) bool {
		if r.omitted != "" {
			s.skipped = append(s.skipped, r)
		}
		return r.omitted != ""
	})
	if len(s.runs) == 0 {
		return &SettingsError{"exclude and skip-flagged leave no run"}
	}
	return nil
}

// settlePolarities counts runs that state no polarity with the rest, if those
// all have the same one. Otherwise an ion would have two half-empty rows.
func (s *study) settlePolarities() {
	known := slices.DeleteFunc(s.polarities(), func(p ms.Polarity) bool { return p == ms.UnknownPolarity })
	warnings := runWarnings{Observer: s.Observer}
	defer warnings.sumUp()
	for _, r := range s.runs {
		if len(known) != 1 || r.has(known[0]) || !r.has(ms.UnknownPolarity) {
			continue
		}
		warnings.add("no polarity stated", r.Name, fmt.Sprintf("%s: it states no polarity, and is taken to be %s like the other runs", r.Path, known[0].Word()))
		for _, st := range r.streams {
			st.Polarity = known[0]
			for i := range st.survey.Landmarks {
				st.survey.Landmarks[i].Polarity = known[0]
			}
		}
	}
}

func (r *run) has(p ms.Polarity) bool {
	return slices.ContainsFunc(r.streams, func(s stream) bool { return s.Polarity == p })
}

// polarities returns those that occur in the study, in the order of the table.
func (s *study) polarities() []ms.Polarity {
	return slices.DeleteFunc([]ms.Polarity{ms.Positive, ms.Negative, ms.UnknownPolarity}, func(p ms.Polarity) bool {
		return !slices.ContainsFunc(s.runs, func(r *run) bool { return r.has(p) })
	})
}

// span returns the run's first and last time.
func (r *run) span() ms.Range {
	span := ms.Range{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, st := range r.streams {
		span = ms.Range{Min: min(span.Min, st.RT[0]), Max: max(span.Max, st.RT[len(st.RT)-1])}
	}
	if len(r.streams) == 0 && r.index != nil {
		for _, a := range r.acquisitions() {
			span = ms.Range{Min: min(span.Min, a.Span.Min), Max: max(span.Max, a.Span.Max)}
		}
	}
	return span
}

// interval returns the usual time between a trace's points.
func (r *run) interval() float64 {
	if len(r.streams) == 0 {
		return r.monitored.Interval
	}
	return r.streams[0].survey.Interval
}

// oddities lists what was wrong with a run but did not stop it being used.
func (r *run) oddities() (list []string) {
	note := func(n int, noun, what string) {
		if n > 0 {
			list = append(list, Count(n, noun)+" "+what)
		}
	}
	note(r.index.Disorder.Backward, "scan", "out of time order; the scans were sorted")
	note(r.index.Disorder.Repeated, "scan", "with the time of another, left out")
	note(r.index.Disorder.Untimed, "scan", "without a time, left out")
	note(r.index.Summary.Senseless, "point", "with no believable m/z or intensity, left out")
	if slices.ContainsFunc(r.streams, func(s stream) bool { return s.survey.Alternating }) {
		list = append(list, "its scans look like two kinds by turns (two windows, or low and high energy), but the file does not mark them, "+
			"so traces zigzag and peaks are lost; convert the original to mzML, which keeps the marks")
	}
	if r.index.Summary.Intensity == 0 && r.monitored == nil {
		list = append(list, "it holds no signal at all")
	}
	for _, st := range r.index.Streams {
		if st.Serves.Width() <= 0 {
			note(len(st.RT), "scan", fmt.Sprintf("of a second kind (%s) left out, since an m/z is taken from one kind only; --filter-line picks another",
				strings.TrimSpace(fmt.Sprintf("%s m/z %.0f to %.0f", st.Mode, st.Window.Min, st.Window.Max))))
		}
	}
	return list
}

// warnOfFaintRuns tells of runs on another scale of intensity: their noise is far below
// the study's, and hardly any of their tallest peaks reach the least height.
func (s *study) warnOfFaintRuns(usual float64) {
	const farBelow, hardlyAny = 30, 0.1
	least, warnings := s.Settings.Detect.Filters.MinHeight, runWarnings{Observer: s.Observer}
	for _, r := range s.runs {
		var noise float64
		var heights []float64
		for _, st := range r.streams {
			noise = max(noise, st.survey.Noise.Level)
			for _, l := range st.survey.Landmarks {
				heights = append(heights, l.Height)
			}
		}
		if r.Role == ms.RoleBlank || noise == 0 || farBelow*noise > usual || farBelow*noise > least || heights != nil && dsp.Quantile(heights, 1-hardlyAny) >= least {
			continue
		}
		warnings.add("intensities on another scale", r.Name, fmt.Sprintf("%s: its intensities are on another scale, with a noise level of %g against the study's %g, "+
			"so next to nothing in it reaches the least height of %g; analyse it apart, or lower --noise-level and --min-height", r.Name, dsp.Round(noise, 3), dsp.Round(usual, 3), least))
	}
	warnings.sumUp()
}
