package tracer

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// poorFit is the misfit from which a labelling is flagged. Noise leaves a few percent.
const poorFit = 0.1

// Result is one compound's labelling in every sample.
type Result struct {
	*Model
	Samples []Sample
}

// Sample is a compound's isotopologues in one sample, by channel.
type Sample struct {
	Measured []float64 // NaN where not measured
	Labelling
	// NoPeak says that the sample has no peak of its own, so that its signals may be only noise.
	NoPeak bool
	doubts []Doubt
}

// Doubt is what speaks against a channel's signal being the compound's own.
type Doubt struct {
	Why string
	// Dropped says that a filter has ruled the signal out.
	Dropped bool
}

// Add corrects the next sample; see Correct. doubts may be nil. A dropped signal takes no
// part in the fit, and counts as zero.
func (r *Result) Add(measured []float64, doubts []Doubt, faint float64) {
	for j, d := range doubts {
		if d.Dropped {
			measured[j] = math.NaN()
		}
	}
	s := Sample{Measured: measured, Labelling: r.Correct(measured, faint), doubts: doubts}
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

// Fraction returns an amount's share of the pool, or NaN where that says nothing.
func (s *Sample) Fraction(amount float64) float64 {
	if s.NoPeak {
		return math.NaN()
	}
	return amount / s.Pool
}

// fitsPoorly reports whether a sample has a peak that no labelling explains.
func (s *Sample) fitsPoorly() bool { return !s.NoPeak && s.Misfit > poorFit }

// SomeMisfit reports whether any sample fits poorly.
func (r *Result) SomeMisfit() bool {
	return slices.ContainsFunc(r.Samples, func(s Sample) bool { return s.fitsPoorly() })
}

// MostlyMisfits reports whether most of the samples with a peak fit poorly.
func (r *Result) MostlyMisfits() bool {
	balance := 0
	for i := range r.Samples {
		if s := &r.Samples[i]; s.fitsPoorly() {
			balance++
		} else if !s.NoPeak && s.Pool > 0 {
			balance--
		}
	}
	return balance > 0
}

// Flags returns what a reader should know of some channels in a sample.
func (r *Result) Flags(sample int, channels []int) string {
	s := &r.Samples[sample]
	var flags []string
	add := func(applies bool, flag string) {
		if applies && !slices.Contains(flags, flag) {
			flags = append(flags, flag)
		}
	}
	add(s.NoPeak, "no peak")
	for _, j := range channels {
		add(len(r.Channels[j].Labels) > 1, "unresolved")
		add(math.IsNaN(s.Measured[j]), "not measured")
		if s.doubts != nil {
			add(s.doubts[j].Why != "", s.doubts[j].Why)
		}
	}
	add(s.fitsPoorly(), "poor fit")
	return strings.Join(flags, "; ")
}
