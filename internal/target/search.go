package target

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
)

// channel is one of an ion's traces.
type channel struct {
	// place is its place among the channels of the tracer's model, or -1.
	place     int
	deuterium int
	// For an isotopologue in survey scans, as m/z: where it is, where the counts of
	// labels merged in it are, where all its lines are, and what is nearest to it.
	mz                  float64
	counts, lines, room ms.Range
	transition          *transition
	traces              []detect.Trace // of a transition, by sample
}

// search is an ion's data, and the peaks on the sum of its channels.
type search struct {
	plan     *detect.Plan
	model    *tracer.Model
	channels []channel
	points   [][]ms.Point // each sample's, around the channels
	// slope is how much earlier the ion elutes for each deuterium.
	slope    float64
	features []detect.Feature
	rejected []detect.Rejection
	note     string
}

func (s *Searcher) search(ctx context.Context, n *ion) (r *search, err error) {
	r = &search{}
	if n.labelled.Gap > 0 {
		if r.model, err = s.Experiment.NewModel(n.labelled); err == nil && n.stream == monitored {
			r.model, err = s.Experiment.WithLoss(r.model, n.loss.Formula, n.loss.Sites)
		}
		if err != nil {
			r.note = "it is not traced, as " + err.Error()
		}
	}
	var pooled [][]ms.Point
	var plan *detect.Plan
	band := ms.Range{Min: n.mz - n.window, Max: n.mz + n.window}
	if n.stream == monitored {
		pooled, err = s.poolTransitions(n, r)
		plan, band = r.plan, ms.Range{Min: n.mz - 1, Max: n.mz + 1}
	} else {
		pooled, plan, err = s.poolIsotopologues(n, r, band)
	}
	if err == nil {
		r.features, _, err = s.detector.Detect(ctx, plan, band, pooled)
		r.rejected = slices.Clone(s.detector.Rejected)
	}
	return r, err
}

// within reports whether a channel of the model has few enough labels to be measured.
func (s *Study) within(c *tracer.Channel) bool {
	most := s.Settings.Isotopes.MaxLabels
	return most == 0 || slices.ContainsFunc(c.Labels, func(l chem.Labels) bool { return l[0]+l[1] <= most })
}

func (s *Study) deuteriumIn(c *tracer.Channel) int {
	if i := slices.IndexFunc(s.Experiment.Tracers, func(t chem.Tracer) bool { return t.Element == "H" }); i >= 0 {
		return slices.MinFunc(c.Labels, func(a, b chem.Labels) int { return a[i] - b[i] })[i]
	}
	return 0
}

func (s *Study) isotopologues(n *ion, model *tracer.Model) (channels []channel) {
	at := func(r ms.Range) ms.Range {
		return ms.Range{Min: n.mz + r.Min/n.charges(), Max: n.mz + r.Max/n.charges()}
	}
	for j := range model.Channels {
		if c := &model.Channels[j]; s.within(c) {
			channels = append(channels, channel{
				place: j, deuterium: s.deuteriumIn(c), mz: n.mz + c.Shift/n.charges(), counts: at(c.Counts), lines: at(c.Lines), room: at(c.Room),
			})
		}
	}
	return channels
}

// poolIsotopologues reads an ion's points, and moves those of every isotopologue to the m/z of M0.
// It returns them with the plan to search them by.
func (s *Searcher) poolIsotopologues(n *ion, r *search, band ms.Range) (pooled [][]ms.Point, plan *detect.Plan, err error) {
	stream := &s.Streams[n.stream]
	r.plan, r.channels = stream.Plan, []channel{{place: -1, mz: n.mz}}
	reach := r.plan.Reach(band).Width() / 2
	around := func(lines ms.Range) ms.Range { return ms.Range{Min: lines.Min - reach, Max: lines.Max + reach} }
	// A peak's 13C neighbours speak for it.
	below, above := around(ms.Range{Min: n.mz - chem.CarbonStep, Max: n.mz - chem.CarbonStep}), around(ms.Range{Min: n.mz + chem.CarbonStep, Max: n.mz + chem.CarbonStep})
	windows := []ms.Range{below, around(ms.Range{Min: n.mz, Max: n.mz}), above}
	if r.model != nil {
		r.channels = s.isotopologues(n, r.model)
		for _, c := range r.channels {
			windows = append(windows, around(c.lines))
		}
	}
	windows, r.points = joinWindows(windows), make([][]ms.Point, len(s.Sources))
	for i := range r.points {
		if r.points[i], err = s.Reader.Points(n.stream, i, windows); err != nil {
			return nil, nil, err
		}
	}
	if len(r.channels) == 1 {
		return r.points, r.plan, nil
	}
	// A point goes to its nearest channel only.
	windows = windows[:0]
	for k, c := range r.channels {
		w := around(c.counts)
		w.Min, w.Max = max(w.Min, c.counts.Min-0.5/n.charges()), min(w.Max, c.counts.Max+0.5/n.charges())
		if k > 0 && windows[k-1].Max >= w.Min {
			w.Min = (r.channels[k-1].counts.Max + c.counts.Min) / 2
			windows[k-1].Max = math.Nextafter(w.Min, 0)
		}
		windows = append(windows, w)
	}
	r.slope = s.deuteriumSlope(r, func(k, sample int) detect.Trace {
		return detect.Trace{RT: r.plan.Source(sample).RT, Points: ms.Within(r.points[sample], windows[k])}
	})
	// At unit resolution the neighbours' windows would reach into M0's.
	below.Max, above.Min = min(below.Max, n.mz-0.55), max(above.Min, n.mz+0.55)
	for i, points := range r.points {
		s.pool = append(s.pool[:0], ms.Within(points, below)...)
		start := len(s.pool)
		for k, c := range r.channels {
			s.addMoved(ms.Within(points, windows[k]), &c, n.mz, r.plan.Source(i).RT, r.slope)
		}
		slices.SortFunc(s.pool[start:], func(a, b ms.Point) int { return cmp.Or(ms.ByMZ(a, b), cmp.Compare(a.Scan, b.Scan)) })
		pooled = append(pooled, slices.Concat(s.pool, ms.Within(points, above)))
	}
	return pooled, stream.Summing, nil
}

// addMoved pools a channel's points, as if they were M0's.
func (s *Searcher) addMoved(points []ms.Point, c *channel, mz float64, rt []float64, slope float64) {
	scans := 0
	if len(rt) > 1 {
		scans = int(math.Round(slope * float64(c.deuterium) * float64(len(rt)-1) / (rt[len(rt)-1] - rt[0])))
	}
	for _, p := range points {
		p.MZ += mz - min(max(p.MZ, c.counts.Min), c.counts.Max)
		if p.Scan += int32(scans); p.Scan >= 0 && int(p.Scan) < len(rt) {
			s.pool = append(s.pool, p)
		}
	}
}

// joinWindows sorts windows, and makes one of those that overlap.
func joinWindows(windows []ms.Range) []ms.Range {
	// The index rounds m/z, and must not hand a point over twice.
	const touching = 1e-4
	slices.SortFunc(windows, func(a, b ms.Range) int { return cmp.Compare(a.Min, b.Min) })
	joined := windows[:1]
	for _, w := range windows[1:] {
		if last := &joined[len(joined)-1]; w.Min <= last.Max+touching {
			last.Max = max(last.Max, w.Max)
		} else {
			joined = append(joined, w)
		}
	}
	return joined
}

// poolTransitions reads an ion's transitions, and sums them at the times of each sample's first.
func (s *Searcher) poolTransitions(n *ion, r *search) (pooled [][]ms.Point, err error) {
	sources := slices.Clone(s.Sources)
	for k := range n.transitions {
		t := &n.transitions[k]
		c := channel{place: placeOfTransition(t, r), transition: t, traces: make([]detect.Trace, len(sources))}
		if c.place >= 0 {
			if c.deuterium = s.deuteriumIn(&r.model.Channels[c.place]); !s.within(&r.model.Channels[c.place]) {
				continue
			}
		}
		for i := 0; i < len(sources) && t.acquisition != nil; i++ {
			if c.traces[i], err = s.Reader.Trace(t.acquisition, i, t.products); err != nil {
				return nil, err
			}
			if sources[i].RT == nil {
				sources[i].RT = c.traces[i].RT
			}
		}
		r.channels = append(r.channels, c)
	}
	study := s.Monitored
	study.Polarity = n.polarity
	r.plan = detect.NewPlan(study, sources)
	r.slope = s.deuteriumSlope(r, func(k, sample int) detect.Trace { return r.channels[k].traces[sample] })
	for i, source := range sources {
		sum := ms.Chromatogram{RT: source.RT, Intensity: make([]float64, len(source.RT))}
		for _, c := range r.channels {
			addInterpolated(&sum, c.traces[i], -r.slope*float64(c.deuterium), study.Settings.Traces.Mode == "sum")
		}
		pooled = append(pooled, sum.AppendPoints(nil, n.mz))
	}
	return pooled, nil
}

// placeOfTransition returns the channel of the model that a transition measures, or -1.
func placeOfTransition(t *transition, r *search) int {
	place, least := -1, 0.5
	for j := 0; t.isotopologue && r.model != nil && j < len(r.model.Channels); j++ {
		c := &r.model.Channels[j]
		if d := max(math.Abs(c.Shift-t.heavier), math.Abs(r.model.Tracers.Shift(c.Product[0])-t.keeps)); d < least {
			place, least = j, d
		}
	}
	// The same pair at another energy says nothing more of the labelling.
	if slices.ContainsFunc(r.channels, func(c channel) bool { return c.place == place }) {
		return -1
	}
	return place
}

// addInterpolated adds a trace, as it is a time later, to a sum. Beyond its ends it stays level.
func addInterpolated(sum *ms.Chromatogram, t detect.Trace, later float64, add bool) {
	if len(t.RT) < 2 {
		return
	}
	y := make([]float64, len(t.RT))
	t.Sum = t.Sum || add
	t.LayOut(y, 0)
	k := 0
	for i, rt := range sum.RT {
		for k+2 < len(t.RT) && t.RT[k+1] <= rt+later {
			k++
		}
		part := min(max((rt+later-t.RT[k])/(t.RT[k+1]-t.RT[k]), 0), 1)
		sum.Intensity[i] += y[k]*(1-part) + y[k+1]*part
	}
}
