package tracer

import (
	"cmp"
	"math"
	"slices"
)

// PoorFit is the misfit from which a labelling is flagged. Noise leaves a few percent.
const PoorFit = 0.1

// Result is one compound's labelling in every sample.
type Result struct {
	*Model
	Samples []Sample
	// Ambiguous says that the peak may not be the compound's.
	Ambiguous bool
}

// Sample is a compound's isotopologues in one sample, by channel.
type Sample struct {
	Measured []float64 // NaN where not measured
	Labelling
	doubts []Doubt
}

// Doubt is what speaks against a channel's signal being the compound's own.
type Doubt struct {
	Why string
	// Dropped says that a filter has ruled the signal out.
	Dropped bool
}

// Add corrects the next sample. doubts may be nil. A dropped signal takes no
// part in the fit, and counts as zero.
func (r *Result) Add(measured []float64, doubts []Doubt) {
	for j, d := range doubts {
		if d.Dropped {
			measured[j] = math.NaN()
		}
	}
	s := Sample{measured, r.Correct(measured), doubts}
	for j, d := range doubts {
		if d.Dropped {
			s.Measured[j], s.Corrected[j] = 0, 0
		}
	}
	r.Samples = append(r.Samples, s)
}

// Reported returns the channels that were measured in some sample, by the mass of their precursor.
func (r *Result) Reported() (channels []int) {
	for j := range r.Channels {
		if slices.ContainsFunc(r.Samples, func(s Sample) bool { return !math.IsNaN(s.Measured[j]) }) {
			channels = append(channels, j)
		}
	}
	slices.SortStableFunc(channels, func(a, b int) int {
		return cmp.Compare(r.Tracers.Shift(r.Channels[a].Labels[0]), r.Tracers.Shift(r.Channels[b].Labels[0]))
	})
	return channels
}

// Flags returns what a reader should know of a channel in a sample.
func (r *Result) Flags(sample, channel int) (flags []string) {
	s := &r.Samples[sample]
	if r.Ambiguous {
		flags = append(flags, "ambiguous")
	}
	if len(r.Channels[channel].Labels) > 1 {
		flags = append(flags, "unresolved")
	}
	if math.IsNaN(s.Measured[channel]) {
		flags = append(flags, "not measured")
	}
	if s.doubts != nil && s.doubts[channel].Why != "" {
		flags = append(flags, s.doubts[channel].Why)
	}
	if s.Misfit > PoorFit {
		flags = append(flags, "poor fit")
	}
	return flags
}
