package target

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
)

const (
	// parentShare is the least share of M0 in a sample for it to be the parent. Otherwise the strongest channel is.
	parentShare = 0.05
	// alike is the correlation with the parent from which a channel shows the peak itself.
	alike = 0.7
	// tellingShare of the signal is the least with which a channel of another shape is flagged.
	tellingShare = 0.02
)

// integrate measures a channel in a sample, over the bounds of a peak of the sum.
func (s *Searcher) integrate(n *ion, r *search, f *detect.Feature, c *channel, sample int) detect.Integral {
	source := r.plan.Source(sample)
	move := -r.slope * float64(c.deuterium)
	if c.transition != nil {
		trace := c.traces[sample]
		trace.Before = c.peakBefore(sample)
		return s.detector.Over(r.plan, f, sample, trace, move)
	}
	if !source.Sees(c.mz) {
		return detect.Integral{}
	}
	reading := c.reading(r.plan, f.MZ-n.mz)
	trace := detect.Trace{RT: source.RT, Points: ms.Within(r.points[sample], reading.Window), Sum: reading.Sum, Before: c.peakBefore(sample)}
	return s.detector.Over(r.plan, f, sample, trace, move)
}

// reading returns how an isotopologue is read, given how far off its peak's own m/z shows the instrument to be.
func (c *channel) reading(plan *detect.Plan, off float64) ms.Reading {
	tolerance := plan.Settings.Traces.Tolerance().At(c.mz)
	return ms.Reading{
		Window: ms.Range{Min: off + max(c.lines.Min-tolerance, c.room.Min), Max: off + min(c.lines.Max+tolerance, c.room.Max)},
		// Lines that the model counts together must all be counted, should the instrument part them after all.
		Sum: c.lines.Width() > tolerance,
	}
}

// shutOutForeigners narrows the windows that have caught another compound's ion. A
// window is wide so as to hold the natural isotopes of lighter isotopologues, which
// pull its m/z aside; but they can pull it only as far as their share of its signal.
func (s *Searcher) shutOutForeigners(c *candidate, integrals []detect.Integral, sample int) {
	r := c.search
	var amounts []float64
	for k, own := range r.channels {
		in, tolerance := &integrals[k], r.plan.Settings.Traces.Tolerance().At(own.mz)
		mz := in.MZ - (c.MZ - c.ion.mz)
		if own.transition != nil || in.Area == 0 || mz >= own.counts.Min-tolerance && mz <= own.counts.Max+tolerance {
			continue
		}
		if amounts == nil {
			areas := slices.Repeat([]float64{math.NaN()}, len(r.model.Channels))
			for j := range integrals {
				areas[r.channels[j].place] = integrals[j].Area
			}
			amounts = r.model.Correct(areas, 0).Corrected
		}
		// Twice their share, as that is itself an estimate.
		pull := min(max(2*(1-amounts[own.place]*r.model.Share(own.place, own.place)/in.Area), 0), 1)
		own.lines = ms.Range{Min: own.counts.Min + pull*(own.lines.Min-own.counts.Min), Max: own.counts.Max + pull*(own.lines.Max-own.counts.Max)}
		if mz < own.lines.Min-tolerance || mz > own.lines.Max+tolerance {
			*in = s.integrate(c.ion, r, c.Feature, &own, sample)
		}
	}
}

// measure returns a row for each channel of a peak, and their labelling if there is a tracer.
func (s *Searcher) measure(c *candidate) (rows []Row, labelling *tracer.Result) {
	r := c.search
	if r.model != nil {
		labelling = &tracer.Result{Model: r.model}
	}
	rows = make([]Row, len(r.channels))
	for k := range rows {
		rows[k] = Row{*c.Feature, s.describe(c.ion, r, k, c.MZ-c.ion.mz)}
		if len(rows) > 1 {
			rows[k].Peaks, rows[k].MZ, rows[k].Measured = make([]ms.Peak, len(c.Peaks)), 0, false
			rows[k].Move(-r.slope * float64(r.channels[k].deuterium))
		}
	}
	integrals, weights := make([]detect.Integral, len(rows)), make([]float64, len(rows))
	for i := range c.Peaks {
		doubts := make([]tracer.Doubt, len(rows))
		if len(rows) > 1 {
			for k := range integrals {
				integrals[k] = s.integrate(c.ion, r, c.Feature, &r.channels[k], i)
			}
			s.shutOutForeigners(c, integrals, i)
			s.examine(r, &c.Peaks[i], integrals, doubts)
			for k, in := range integrals {
				if rows[k].Peaks[i] = in.Peak; in.Area > 0 && in.MZ > 0 {
					weights[k] += in.Area
					rows[k].MZ += (in.MZ - rows[k].MZ) * in.Area / weights[k]
				}
			}
		}
		if labelling != nil {
			s.addLabelling(labelling, c, rows, doubts, i)
		}
	}
	for k := range rows {
		row := &rows[k]
		if row.ExpectedMZ == 0 {
			row.MZ = row.Transition.Q1
		} else if row.Measured = row.MZ > 0; !row.Measured {
			row.MZ = row.ExpectedMZ
		}
	}
	return rows, labelling
}

// describe returns what is known of a channel before it is integrated; see reading.
func (s *Study) describe(n *ion, r *search, k int, off float64) Listing {
	c := &r.channels[k]
	l := Listing{Adduct: n.adduct.Name, Charge: int(n.adduct.Charges()), Mass: n.mass, ExpectedMZ: c.mz}
	if c.place >= 0 {
		l.Isotope = r.model.Name(r.model.Channels[c.place].Labels)
	}
	if t := c.transition; t != nil {
		if l.Transition = t.Transition; t.acquisition != nil && t.acquisition.Energy > 0 {
			l.Transition.Energy = t.acquisition.Energy
		}
		l.Reading = s.readingOf(t)
	} else if len(r.channels) > 1 {
		l.Reading = c.reading(r.plan, off)
	}
	return l
}

// examine holds a sample's channels against their parent. It says which show the peak, and applies the filters.
func (s *Study) examine(r *search, sum *ms.Peak, channels []detect.Integral, doubts []tracer.Doubt) {
	total, parent := 0.0, 0
	for k := range channels {
		if total += channels[k].Area; channels[k].Area > channels[parent].Area {
			parent = k
		}
	}
	if r.model != nil && channels[0].Area >= parentShare*total {
		parent = 0
	}
	first, apex, limits := channels[0].Area, channels[parent].RT+r.slope*float64(r.channels[parent].deuterium), &s.Settings.Isotopes
	for k := range channels {
		in, c := &channels[k], &r.channels[k]
		if in.Area == 0 {
			continue
		}
		correlation := dsp.Correlation(in.Profile[:], channels[parent].Profile[:])
		if sum.Origin == ms.Detected && (correlation >= alike || r.plan.Injection != ms.Range{} && in.Points >= sum.Points/2) {
			in.Origin, in.Centre, in.Quality = ms.Detected, sum.Centre-r.slope*float64(c.deuterium), sum.Quality
		}
		natural := 0.0
		if limits.MaxError > 0 && c.place >= 0 {
			natural = first * r.model.Share(0, c.place) / r.model.Share(0, 0)
		}
		switch {
		case c.place < 0 || k == parent:
		case limits.MinCorrelation > 0 && correlation < limits.MinCorrelation:
			doubts[k] = tracer.Doubt{Why: "dropped by correlation", Dropped: true}
		case limits.MaxDistance > 0 && math.Abs(in.RT+r.slope*float64(c.deuterium)-apex) > limits.MaxDistance:
			doubts[k] = tracer.Doubt{Why: "dropped by apex distance", Dropped: true}
		case 100*in.Area < limits.MinShare*total:
			doubts[k] = tracer.Doubt{Why: "dropped by abundance", Dropped: true}
		case limits.MaxError > 0 && k > 0 && 100*math.Abs(in.Area-natural) > limits.MaxError*natural:
			doubts[k] = tracer.Doubt{Why: "dropped by natural abundance", Dropped: true}
		case sum.Origin == ms.Detected && in.Area > tellingShare*total && correlation < leastCorrelation(in, r.plan):
			doubts[k].Why = "other shape"
		}
		if in.Clipped && !doubts[k].Dropped {
			doubts[k].Why = "saturated"
		}
		if doubts[k].Dropped {
			in.Peak = ms.Peak{Origin: ms.Absent, RT: in.RT, RTMin: in.RTMin, RTMax: in.RTMax}
		}
	}
}

// leastCorrelation returns what a channel of the peak's own shape would reach, for all its noise.
func leastCorrelation(in *detect.Integral, plan *detect.Plan) float64 {
	// Near the noise level, points go missing and any shape may come of it.
	const faint, best = 5, 0.92
	height := in.Height - in.Baseline
	if height < faint*plan.Noise.Level || plan.Injection != (ms.Range{}) {
		return -1
	}
	// A peak's own variance, over its bounds, is about a tenth of its height squared.
	return best / math.Sqrt(1+3*plan.Noise.Variance(in.Height)/(0.1*height*height))
}

// addLabelling corrects one sample's channels, before its scaling.
func (s *Study) addLabelling(labelling *tracer.Result, c *candidate, rows []Row, doubts []tracer.Doubt, sample int) {
	r := c.search
	measured, byPlace := slices.Repeat([]float64{math.NaN()}, len(r.model.Channels)), make([]tracer.Doubt, len(r.model.Channels))
	for k, channel := range r.channels {
		if p := &rows[k].Peaks[sample]; channel.place >= 0 && p.Origin != ms.Unscanned {
			measured[channel.place], byPlace[channel.place] = r.plan.Settings.Results.Of(p), doubts[k]
		}
	}
	// A channel whose apex is under two noise levels loses most of its points.
	p := &c.Peaks[sample]
	labelling.Add(measured, byPlace, min(1, 2*r.plan.Noise.Level/(p.Height-p.Baseline)))
	labelling.Samples[sample].NoPeak = p.Origin == ms.Filled || p.Origin == ms.Absent
}
