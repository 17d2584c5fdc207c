package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/tracer"
)

// leastCompoundPPM is wide, as an instrument's calibration is often further off than its scans scatter.
const leastCompoundPPM = 10

// nearLimit is the share of the compounds' window from which an error of calibration, with the scatter around it, loses some.
const nearLimit = 0.7

// calibrateList fills in what a list leaves to the data, once the tolerance is known.
func (s *study) calibrateList() error {
	if s.list == nil {
		return nil
	}
	ppm := s.Settings.Detect.Traces.PPM
	if slices.Contains(s.measured, "ppm") {
		ppm = max(ppm, leastCompoundPPM)
	}
	fill(&s.Settings.Target.List.PPM, ppm)
	if t := &s.Settings.Tracer; t.Tracer != "" && t.Resolution == "" {
		s.guessResolution()
	}
	return s.settleListedTimes()
}

// guessResolution goes by the scatter of m/z, which grows with the width of a line.
func (s *study) guessResolution() {
	// On Orbitraps and TOFs alike, lines part at about three tolerances.
	const at, tolerances = 300, 3
	t, tolerance := &s.Settings.Tracer, s.Settings.Detect.Traces.Tolerance()
	s.measured = append(s.measured, "resolution")
	if t.Resolution = tracer.Unit; !s.SearchesScans || tolerance.IsUnit() {
		s.Observer.Note("Isotopes are corrected at unit resolution")
		return
	}
	t.Resolution = strconv.FormatFloat(dsp.Round(t.Parting(at, tolerances*tolerance.At(at)), 2), 'f', -1, 64)
	s.Observer.Warn(fmt.Sprintf("the resolution is guessed to be %s from the scatter of m/z; give --resolution, as it decides which natural isotopes are taken off", t.Resolution))
}

// MeansSeconds reports whether a list that was read in minutes is to be read in seconds, for runs that end at a time.
func (s *Settings) MeansSeconds(list []chem.Compound, end float64) bool {
	// No method is a tenth as long as the one that a list was made on.
	return s.Target.List.RTUnit == "auto" && s.Target.List.MatchRT && latestOf(list) >= max(10*end, 60)
}

func latestOf(list []chem.Compound) (latest float64) {
	for _, c := range list {
		latest = max(latest, c.RT)
	}
	return latest
}

// settleListedTimes reads the list again in seconds, if only those fit the runs.
func (s *study) settleListedTimes() (err error) {
	var end float64
	for _, r := range s.runs {
		end = max(end, r.span().Max)
	}
	if !s.Settings.MeansSeconds(s.list, end) {
		return nil
	}
	list, before := &s.Settings.Target.List, s.list
	if s.list, _, err = compounds.Read(list.Compounds, compounds.Seconds); err == nil && !slices.EqualFunc(before, s.list, func(a, b chem.Compound) bool { return a.RT == b.RT }) {
		s.Observer.Warn(fmt.Sprintf("%s: its times go up to %g and the runs end at %.1f min, so they are read as seconds; --rt-unit says for sure", list.Compounds, latestOf(before), end))
	}
	return err
}

func (s *study) targetStudy(segments []segment) (*target.Study, error) {
	experiment, err := s.Settings.Tracer.Parse()
	t := &target.Study{
		Settings: s.Settings.Target, Experiment: experiment, Main: s.mainAdducts, Related: s.relatedAdducts,
		Acquisitions: s.acquisitions, Calibration: s.Calibration, Monitored: s.monitoredStudy(), Fragments: s.Settings.Spectra.Tolerance(),
	}
	for _, g := range segments {
		t.Streams = append(t.Streams, target.Stream{MZ: g.mz, Plan: g.plan, Summing: g.plan.Summing()})
	}
	for _, r := range s.runs {
		t.Sources = append(t.Sources, detect.Source{Sample: r.Sample, Warp: r.fit.Warp})
	}
	return t, err
}

// searchTargets finds the list's compounds or, without a list, every transition.
func (s *study) searchTargets(ctx context.Context, segments []segment, use func(target.Finding) error) error {
	study, err := s.targetStudy(segments)
	if err != nil {
		return err
	}
	stage, groups := "Finding compounds", study.Targets(s.list)
	s.warnOfMismatches(groups)
	study.Calibrate(groups, s.landmarks())
	s.Calibration = study.Calibration
	for _, p := range s.polarities() {
		if ppm, known := study.Calibration[p]; known && !s.Settings.Detect.Traces.Tolerance().IsUnit() {
			note := fmt.Sprintf("strong ions lie %+.1f ppm from the compounds' m/z in %s polarity", ppm, p.Word())
			if limit := s.Settings.Target.List.PPM; math.Abs(ppm) > nearLimit*limit {
				s.Observer.Warn(fmt.Sprintf("%s, and compounds are looked for within %g ppm; raise --compound-ppm, or calibrate the instrument", note, limit))
			} else {
				s.Observer.Note("Calibration: " + note)
			}
		}
	}
	if s.list == nil {
		stage = "Finding transitions"
	}
	if s.isUntargeted() {
		groups = append(groups, study.Unlisted(groups)...)
	}
	if groups == nil {
		return nil
	}
	s.Observer.Begin(stage, int64(len(groups)))
	searchers := make([]target.Searcher, s.Threads)
	for i := range searchers {
		searchers[i] = target.Searcher{Study: study, Reader: &targetReader{runs: s.runs, segments: segments}}
	}
	search := func(worker, i int) ([]target.Finding, error) {
		defer s.Observer.Advance(1)
		return searchers[worker].Search(ctx, groups[i])
	}
	return parallel.Ordered(ctx, s.Threads, len(groups), search, func(findings []target.Finding) error {
		for _, f := range findings {
			if err := use(f); err != nil {
				return err
			}
		}
		return nil
	})
}

// landmarkStep picks every so many runs, which are enough to calibrate a list by.
func (s *study) landmarkStep() int {
	const enough = 8
	return len(s.runs)/enough + 1
}

// dropLandmarks frees those that only alignment needs, which are much of what a large study holds.
func (s *study) dropLandmarks() {
	for i, r := range s.runs {
		for k := 0; k < len(r.streams) && i%s.landmarkStep() != 0; k++ {
			r.streams[k].survey.Landmarks = nil
		}
	}
}

// landmarks returns those of some runs from all over the study, with their m/z corrected.
func (s *study) landmarks() (all []ms.Landmark) {
	for i := 0; i < len(s.runs); i += s.landmarkStep() {
		for _, st := range s.runs[i].streams {
			for _, l := range st.survey.Landmarks {
				l.MZ = s.runs[i].fit.Offsets[l.Polarity].Correct(l.MZ)
				all = append(all, l)
			}
		}
	}
	return all
}

func (s *study) warnOfMismatches(groups [][]*target.Target) {
	var first string
	n := 0
	for _, t := range slices.Concat(groups...) {
		if mz := t.Mismatch(); mz > 0 {
			if n++; n == 1 {
				first = fmt.Sprintf("%s is listed at %g and looked for at %.4f", t.Compound().Name, t.Compound().MZ, mz)
			}
		}
	}
	if n > 0 {
		s.Observer.Warn(fmt.Sprintf("for %s, the listed m/z is not that of the formula, which wins: %s; if the ion is another, name it with --adduct (\"[M]+\" for electron ionisation)",
			Count(n, "compound"), first))
	}
}

// targetReader is one worker's target.Reader.
type targetReader struct {
	runs     []*run
	segments []segment
	buffer   index.Buffer
}

func (r *targetReader) Points(dst []ms.Point, stream, sample int, windows []ms.Range) ([]ms.Point, error) {
	st := r.segments[stream].streams[sample]
	if st == nil {
		return dst, nil
	}
	return st.ReadAll(dst, windows, r.runs[sample].fit.Offsets[st.Polarity], &r.buffer)
}

func (r *targetReader) Trace(a *target.Acquisition, sample int, products ms.Range) (detect.Trace, error) {
	if a.Places[sample] < 0 {
		return detect.Trace{}, nil
	}
	return r.runs[sample].trace(a.Places[sample], products, &r.buffer)
}
