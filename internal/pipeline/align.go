package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/survey"
	"github.com/elute-ms/elute/internal/target"
	"github.com/elute-ms/elute/internal/tracer"
)

// shownAnchors are enough to see a warp by.
const shownAnchors = 150

// alignByLandmarks does the part of alignment that every method begins with.
func (s *study) alignByLandmarks(ctx context.Context, scales align.Scales) (*align.Alignment, error) {
	runs, hasScans := make([]align.Run, len(s.runs)), s.hasScans()
	for i, r := range s.runs {
		runs[i] = align.Run{Span: r.span(), Order: r.Order}
		for _, st := range r.streams {
			runs[i].Landmarks = append(runs[i].Landmarks, st.survey.Landmarks...)
		}
		if !hasScans && r.monitored != nil {
			runs[i].Landmarks = r.monitored.Landmarks
		}
	}
	a, err := align.Align(ctx, runs, scales, s.Settings.Align, s.Threads)
	if err == nil {
		s.takeFits(a)
	}
	return a, err
}

func (s *study) takeFits(a *align.Alignment) {
	for i, r := range s.runs {
		r.fit = a.Fits[i]
	}
}

// findReference returns the run that the settings name, or -1.
func (s *study) findReference() (int, error) {
	name := s.Settings.Align.Reference
	if name == "" || !s.Settings.Align.UsesReference() {
		return -1, nil
	}
	return s.findRun(name, "the reference")
}

// alignByMethod aligns the runs anew, if the settings ask for more than landmarks, and tells how it went.
func (s *study) alignByMethod(ctx context.Context, a *align.Alignment, interval float64) error {
	// The paper's 5,000 is about five times the noise level of its instrument.
	const heightOverNoise, paperWidth = 5, 5
	settings, traces := &s.Settings.Align, &s.Settings.Detect.Traces
	if settings.UsesAnchors() {
		fill(&settings.Anchors.Height, heightOverNoise*traces.NoiseLevel)
		fill(&settings.Anchors.Width, min(paperWidth, math.Ceil(traces.PeakWidth/interval)))
	}
	reference, err := s.findReference()
	if err != nil {
		return err
	}
	switch {
	case !settings.UsesAnchors() && !settings.UsesReference():
	case s.Injection != ms.Range{}:
		s.Observer.Warn("flow injection has no chromatogram to align by " + settings.Method + ", so each run is only shifted")
	default:
		s.Observer.Note("Aligning by " + settings.Method)
	}
	if err := a.Refit(ctx, &alignData{s, interval}, reference, s.Threads); err != nil {
		return err
	}
	if s.takeFits(a); a.Reference >= 0 && reference < 0 {
		settings.Reference, s.measured = s.runs[a.Reference].Name, append(s.measured, "reference")
		s.Observer.Note("The reference is " + settings.Reference)
	}
	var before, after []float64
	warnings := runWarnings{Observer: s.Observer, file: runsFile}
	for i, r := range s.runs {
		if r.fit.Landmarks > 0 && !r.fit.Cautious {
			before, after = append(before, r.fit.Before), append(after, r.fit.After)
		}
		r.matched[0], r.matched[1] = a.Matched(i, shownAnchors)
		var kind string
		if kind, r.alignNote = s.describeFit(r, a.Unmatched(i)); kind != "" {
			warnings.add(kind, r.Name, r.Name+": "+r.alignNote)
		} else if i == a.Reference {
			r.alignNote = "the reference"
		}
	}
	warnings.sumUp()
	if len(before) > 0 && settings.Method != "none" {
		s.Observer.Note(fmt.Sprintf("Aligned: landmarks lay %.2f s from their consensus, and now %.2f s", 60*dsp.Median(before), 60*dsp.Median(after)))
	}
	return nil
}

// describeFit says what is wrong with a run's alignment, if anything: in short, and in full.
func (s *study) describeFit(r *run, unmatched bool) (kind, text string) {
	if r.fit.Worse {
		return "made worse by alignment", fmt.Sprintf("alignment made it worse: its landmarks lay %.2f s from the other runs', and now %.2f s; try another --align", 60*r.fit.Before, 60*r.fit.After)
	}
	advice := map[bool]string{false: "try another --align", true: "raise --anchor-window"}[s.Settings.Align.UsesAnchors()]
	if f := &r.fit; f.AstrayBy > 0 && s.Settings.Align.Method != "none" {
		return "still astray in a part", fmt.Sprintf("from %.1f to %.1f min its landmarks still lie up to %.0f s from the other runs'; %s", f.Astray.Min, f.Astray.Max, 60*f.AstrayBy, advice)
	}
	if !r.fit.Cautious {
		return "", ""
	}
	how := "its time is only shifted"
	if r.fit.Borrowed >= 0 {
		how = fmt.Sprintf("it follows %s, injected near it", s.runs[r.fit.Borrowed].Name)
	} else if slices.Equal(r.fit.Warp.Raw, r.fit.Warp.Aligned) {
		how = "its time is left as it is"
	}
	switch {
	case unmatched:
		how += "; if it has drifted far, raise --max-drift"
	case r.fit.Landmarks == 0:
	case s.Settings.Align.UsesAnchors():
		how += "; if it has drifted far, " + advice
	case s.Settings.Align.Method == "sfams":
		how += "; if its peaks barely show in the total signal, lower --phi or set --sfams-mz"
	}
	return "too little to align by", s.describeLack(r.fit.Anchors) + ", so " + how
}

// describeLack says why so many anchors were not enough. A compound has an anchor for each of its ions.
func (s *study) describeLack(anchors int) string {
	settings := &s.Settings.Align
	if settings.UsesReference() {
		return fmt.Sprintf("too few anchors agree with the other runs to align it (%d matched)", anchors)
	}
	matched := Count(anchors, map[bool]string{false: "landmark", true: "anchor"}[settings.UsesAnchors()]) + " matched"
	if anchors >= settings.LeastCompounds() {
		matched += ", but they elute together or scatter"
	}
	return fmt.Sprintf("too few compounds agree with the other runs to align it (it takes %d; %s)", settings.LeastCompounds(), matched)
}

// alignData is the study, as align.Data.
type alignData struct {
	*study
	interval float64
}

// Traces gives the survey scans or, in a study without any, the transitions, each at an m/z of its own.
func (d *alignData) Traces(i int, use func(ms.Polarity, []float64, []ms.Point)) (err error) {
	var buffer index.Buffer
	var points []ms.Point
	r := d.runs[i]
	for _, st := range r.streams {
		for _, band := range index.Bands([]*index.Stream{st.Stream}, st.Serves, survey.BandPoints) {
			if points, err = st.Read(points[:0], band, r.fit.Offsets[st.Polarity], &buffer); err != nil {
				return err
			}
			use(st.Polarity, st.RT, points)
		}
	}
	for k := 0; k < len(d.acquisitions) && !d.hasScans(); k++ {
		if place := d.acquisitions[k].Places[i]; place >= 0 {
			t, err := r.trace(place, ms.Range{}, &buffer)
			if err != nil {
				return err
			}
			for p := range t.Points {
				t.Points[p].MZ = (float64(k) + 0.5) * d.Settings.Align.Bin
			}
			use(ms.UnknownPolarity, t.RT, t.Points)
		}
	}
	return nil
}

// Anchors runs the search of a job of its own: one with these warps, and no limits but those for anchors.
func (d *alignData) Anchors(ctx context.Context, warps []ms.Warp) ([]align.Anchor, error) {
	job, limits := *d.study, &d.Settings.Align.Anchors
	job.Observer, job.runs = quiet{}, nil
	for i, r := range d.runs {
		warped := *r
		warped.fit.Warp, job.runs = warps[i], append(job.runs, &warped)
	}
	job.Settings.Detect.Filters = detect.Defaults().Filters
	job.Settings.Detect.Filters.MinHeight, job.Settings.Detect.Filters.MinGoodPeaks = limits.Height, min(limits.GoodPeaks, len(d.runs))
	job.Settings.Detect.Grouping.MaxRTDiff, job.LeastHeight = limits.Window*d.interval, max(d.LeastHeight, limits.Height)
	job.Settings.Target.List.Untargeted, job.Settings.Target.List.Candidates, job.relatedAdducts = false, 1, nil
	if limits.Source == "features" {
		job.list, job.Settings.Tracer = nil, tracer.Defaults()
	}
	found := anchorList{study: &job}
	segments := job.segments()
	if job.list == nil && job.hasScans() {
		err := job.searchStretches(ctx, stretchesOf(segments), func(r bandResult) error {
			for i := range r.features {
				found.add(&r.features[i].Feature, 0)
			}
			return nil
		})
		return found.strongest(), err
	}
	err := job.searchTargets(ctx, segments, func(f target.Finding) error {
		for _, row := range f.Rows {
			if row.Candidate == 1 && limits.Source != "listed-times" {
				found.add(&row.Feature.Feature, 0)
			} else if row.Candidate == 1 && row.Compound.RT > 0 {
				found.add(&row.Feature.Feature, row.Compound.RT)
			}
		}
		return nil
	})
	return found.strongest(), err
}

// anchorList keeps the most intense features that have good peaks.
type anchorList struct {
	*study
	anchors []rankedAnchor
}

type rankedAnchor struct {
	align.Anchor
	height float64
}

func (l *anchorList) add(f *ms.Feature, listed float64) {
	limits := &l.Settings.Align.Anchors
	a, good := rankedAnchor{Anchor: align.Anchor{Times: make([]float64, len(f.Peaks)), Listed: listed}}, 0
	for i, p := range f.Peaks {
		a.Times[i] = math.NaN()
		if p.Origin == ms.Detected && p.Height >= limits.Height && float64(p.Points) >= limits.Width &&
			p.Height >= limits.Clearance*max(p.Baseline, l.Settings.Detect.Traces.NoiseLevel) {
			a.Times[i], a.height, good = l.runs[i].fit.Warp.Inverse().Apply(p.Centre), max(a.height, p.Height), good+1
		}
	}
	if good >= min(limits.GoodPeaks, len(f.Peaks)) {
		l.anchors = append(l.anchors, a)
	}
	if len(l.anchors) > 2*limits.Most { // so that memory holds no more
		l.strongest()
	}
}

func (l *anchorList) strongest() (anchors []align.Anchor) {
	slices.SortStableFunc(l.anchors, func(a, b rankedAnchor) int { return cmp.Compare(b.height, a.height) })
	l.anchors = l.anchors[:min(len(l.anchors), l.Settings.Align.Anchors.Most)]
	for _, a := range l.anchors {
		anchors = append(anchors, a.Anchor)
	}
	return anchors
}
