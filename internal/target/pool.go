package target

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
)

// This file sums an ion's channels into the trace that its peaks are found on.

// poolIsotopologues reads an ion's points, and moves those of every isotopologue to the m/z of M0.
// It returns them with the plan to search them by.
func (s *Searcher) poolIsotopologues(n *ion, r *search, band ms.Range) (pooled [][]ms.Point, plan *detect.Plan, err error) {
	stream := &s.Streams[n.stream]
	r.plan, r.channels = stream.Plan, []channel{{place: -1, mz: n.mz}}
	reach := r.plan.Reach(band).Width() / 2
	if r.model != nil { // so many windows would take in many other ions, which cost time
		reach = n.window + sumReach*r.plan.Settings.Traces.Tolerance().At(n.mz)
	}
	around := func(lines ms.Range) ms.Range { return ms.Range{Min: lines.Min - reach, Max: lines.Max + reach} }
	// A peak's 13C neighbours speak for it.
	below, above := around(ms.Range{Min: n.mz - n.step(), Max: n.mz - n.step()}), around(ms.Range{Min: n.mz + n.step(), Max: n.mz + n.step()})
	windows := []ms.Range{below, around(ms.Range{Min: n.mz, Max: n.mz}), above}
	if r.model != nil {
		r.channels = s.isotopologues(n, r.model)
		for _, c := range r.channels {
			windows = append(windows, around(c.lines))
		}
		beyond := r.channels[len(r.channels)-1].mz + n.step()
		windows = append(windows, around(ms.Range{Min: beyond, Max: beyond}))
	}
	windows, r.points = joinWindows(windows), make([][]ms.Point, len(s.Sources))
	for i := range r.points {
		first := len(s.points)
		if s.points, err = s.Reader.Points(s.points, n.stream, i, windows); err != nil {
			return nil, nil, err
		}
		r.points[i] = s.points[first:]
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
	below.Max, above.Min = min(below.Max, n.mz-0.55*n.step()), max(above.Min, n.mz+0.55*n.step())
	s.pool = s.pool[:0]
	for i, points := range r.points {
		first := len(s.pool)
		s.pool = append(s.pool, ms.Within(points, below)...)
		start, ends := len(s.pool), make([]int, 0, len(r.channels))
		for k, c := range r.channels {
			s.addMoved(ms.Within(points, windows[k]), &c, n.mz, r.plan.Source(i).RT, r.slope)
			ends = append(ends, len(s.pool)-start)
		}
		both := slices.Concat(s.pool[start:start+ends[0]], s.pool[start+ends[len(ends)-2]:])
		s.merged, r.ends = mergeRuns(both, []int{ends[0], len(both)}, s.merged), append(r.ends, both)
		s.merged = mergeRuns(s.pool[start:], ends, s.merged)
		s.pool = append(s.pool, ms.Within(points, above)...)
		pooled = append(pooled, s.pool[first:])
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

// mergeRuns sorts points that ascend already up to each of some ends. It returns the spare space, for reuse.
func mergeRuns(points []ms.Point, ends []int, spare []ms.Point) []ms.Point {
	if len(ends) < 2 {
		return spare
	}
	half := len(ends) / 2
	cut := ends[half-1]
	for k := half; k < len(ends); k++ {
		ends[k] -= cut
	}
	spare = mergeRuns(points[cut:], ends[half:], mergeRuns(points[:cut], ends[:half], spare))
	spare = append(spare[:0], points[:cut]...)
	for left, right, next := spare, cut, 0; len(left) > 0; next++ {
		if right < len(points) && points[right].MZ < left[0].MZ {
			points[next], right = points[right], right+1
		} else {
			points[next], left = left[0], left[1:]
		}
	}
	return spare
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
	if !slices.ContainsFunc(sources, func(s detect.Source) bool { return s.RT != nil }) {
		return nil, nil
	}
	study := s.Monitored
	study.Polarity = n.polarity
	r.plan = detect.NewPlan(study, sources)
	r.slope = s.deuteriumSlope(r, func(k, sample int) detect.Trace { return r.channels[k].traces[sample] })
	for i, source := range sources {
		sum := ms.Chromatogram{RT: source.RT, Intensity: make([]float64, len(source.RT))}
		for _, c := range r.channels {
			trace := c.traces[i]
			trace.Sum = trace.Sum || study.Settings.Traces.Mode == "sum"
			trace.AddTo(&sum, -r.slope*float64(c.deuterium))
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
