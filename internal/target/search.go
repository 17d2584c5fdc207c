package target

import (
	"context"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
)

// sumReach is how far beyond an ion's window the points of its isotopologues are read, in tolerances.
const sumReach = 1.2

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
	before              []ms.Peak      // see detect.Trace; nil unless bounds are moved
}

func (c *channel) peakBefore(sample int) *ms.Peak {
	if c.before == nil {
		return nil
	}
	return &c.before[sample]
}

// search is an ion's data, and the peaks on the sum of its channels.
type search struct {
	plan     *detect.Plan
	model    *tracer.Model
	channels []channel
	points   [][]ms.Point // each sample's, around the channels
	pooled   [][]ms.Point // the same as the sum that peaks are found on, until the next search
	ends     [][]ms.Point // those of the lightest and the heaviest, pooled; nil for a single channel
	// slope is how much earlier the ion elutes for each deuterium.
	slope    float64
	features []detect.Feature
	rejected []detect.Rejection
	note     string
}

// search reads an ion, and finds its peaks. times are where it is expected.
func (s *Searcher) search(ctx context.Context, n *ion, times []ms.Range) (r *search, err error) {
	r = &search{}
	if n.labelled.Gap > 0 {
		if r.model, err = s.Experiment.NewModel(n.labelled); err == nil && n.stream == monitored {
			r.model, err = s.Experiment.WithLoss(r.model, n.loss.Formula, n.loss.Sites)
		}
		if err == nil {
			r.model.Sites[0] = max(r.model.Sites[0], n.sites)
		}
		if err != nil {
			r.note = "it is not traced, as " + err.Error()
		}
	}
	var plan *detect.Plan
	band := ms.Range{Min: n.mz - n.window, Max: n.mz + n.window}
	if n.stream == monitored {
		r.pooled, err = s.poolTransitions(n, r)
		plan, band = r.plan, ms.Range{Min: n.mz - 1, Max: n.mz + 1}
	} else {
		r.pooled, plan, err = s.poolIsotopologues(n, r, band)
	}
	if plan == nil {
		return r, err
	}
	// A sum of many channels holds many other compounds' ions. Peaks with M0 or the
	// fully labelled form are looked at first, and the rest only if those give nothing.
	if err == nil && r.ends != nil {
		r.features, _, err = s.detector.DetectAt(ctx, plan, band, r.pooled, &detect.Leads{Points: r.ends, Times: times})
	}
	expected := func(t ms.Range) bool {
		return slices.ContainsFunc(r.features, func(f detect.Feature) bool { return t.Contains(f.RT) })
	}
	if err == nil && (r.features == nil || r.ends != nil && slices.ContainsFunc(times, func(t ms.Range) bool { return !expected(t) })) {
		r.features, _, err = s.detector.Detect(ctx, plan, band, r.pooled)
	}
	r.rejected = slices.Clone(s.detector.Rejected)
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
