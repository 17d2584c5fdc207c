// Package target finds listed compounds, their isotopologues and their transitions.
// The peaks and their areas are those of package detect; this says where to look:
//
//  1. ion.go, transition.go: turn each compound into the ions that may show it. An
//     ion has channels: its isotopologues or its transitions, or else only itself.
//  2. search.go: find peaks on the sum of an ion's channels, so that none need be there.
//  3. choose.go: give the peaks to the compounds that could have them, one to one.
//  4. channels.go: integrate every channel over the chosen peak's bounds, and correct the labelling.
package target

import (
	"cmp"
	"context"
	"slices"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/tracer"
)

// Study is all that the search needs to know. It does not change during the search.
type Study struct {
	Settings   Settings // with nothing left to measure, but for the deuterium shift
	Experiment tracer.Experiment
	// Main holds the adducts that compounds are looked for as, if not the usual; Related those to tie to them.
	Main, Related []chem.Adduct

	Streams      []Stream
	Acquisitions []Acquisition
	// Monitored is how transitions are searched, and Sources are the samples, without scans.
	Monitored detect.Study
	Sources   []detect.Source
	// Calibration is the error of the instrument in ppm, for the polarities in which the list shows it.
	Calibration map[ms.Polarity]float64
	Fragments   ms.Tolerance // of products in MS2 scans
}

// Stream is the survey scans that serve a range of m/z in every sample.
type Stream struct {
	MZ ms.Range
	// Summing is Plan for traces that add a scan's points up.
	Plan, Summing *detect.Plan
}

// Reader reads a study's data.
type Reader interface {
	// Points appends a sample's points in ascending windows of a stream.
	Points(dst []ms.Point, stream, sample int, windows []ms.Range) ([]ms.Point, error)
	// Trace returns a sample's trace of an acquisition; of a series, that of the
	// products in a range. It is empty if the sample lacks the acquisition.
	Trace(a *Acquisition, sample int, products ms.Range) (detect.Trace, error)
}

// Status says how far a compound's row can be trusted.
type Status int8

// The statuses, the most in need of a look first.
const (
	Unlisted Status = iota
	Ambiguous
	Absent
	Sure
)

func (s Status) String() string { return [...]string{"", "ambiguous", "absent", "sure"}[s] }

// Listing is what a list says of a row.
type Listing struct {
	Compound        *chem.Compound
	Isotope, Adduct string
	Charge          int     // its magnitude, or 0
	Mass            float64 // of the neutral molecule, or 0
	// ExpectedMZ is 0 for a transition, whose m/z is not measured.
	ExpectedMZ float64
	// Measured says that the row has an m/z of its own, and not only the expected one.
	Measured bool
	// SumError is the error in ppm of the peak as a whole, with all its isotopologues; 0 if unknown.
	SumError   float64
	Transition ms.Transition
	Reading    ms.Reading
	// Candidate counts the compound's peaks, from 1 for the best. It is 0 if there is none.
	Candidate int
	// Unnamed says that no list names it, so that its compound is called after its transition.
	Unnamed bool
	// Lead marks the first row of a peak; the rows up to the next are its isotopologues and adducts.
	Lead   bool
	Status Status
	Note   string
}

// Row is one row of the table.
type Row struct {
	detect.Feature
	Listing
}

// Finding is all that was found of a compound.
type Finding struct {
	Rows      []Row
	Labelling *tracer.Result // of the best peak; nil without one
}

// Target is a compound with the ions that may show it.
type Target struct {
	// Held says that it has its peak already, at its listed time, and is there to keep that from its isomers.
	Held     bool
	compound *chem.Compound
	ions     []*ion
	// note says why there is no ion, or what the ions lack.
	note     string
	doubtful bool // the note is a reason not to trust it
	// unlisted marks a transition that no list names. All its peaks are reported.
	unlisted bool
}

// Targets prepares the search for a list. It returns groups of the compounds
// that could claim the same peak, each of which is one job.
func (s *Study) Targets(list []chem.Compound) (groups [][]*Target) {
	type place struct {
		stream, target int
		mz             ms.Range
	}
	var places []place
	targets, sets := make([]*Target, len(list)), newSets(len(list))
	for i := range list {
		t := &Target{compound: &list[i]}
		if list[i].Transitions != nil {
			s.addTransitions(t)
		} else {
			s.addIons(t)
		}
		for _, ion := range t.ions {
			mz := ion.mz
			// The precursors of one wide window are all the same to it.
			if k := slices.IndexFunc(ion.transitions, func(t transition) bool { return t.acquisition != nil }); k >= 0 {
				mz = ion.transitions[k].acquisition.Q1
			}
			places = append(places, place{ion.stream, i, ms.Range{Min: mz - ion.window, Max: mz + ion.window}})
		}
		targets[i] = t
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(cmp.Compare(a.stream, b.stream), cmp.Compare(a.mz.Min, b.mz.Min)) })
	for i := 1; i < len(places); i++ {
		if a, b := &places[i-1], &places[i]; a.stream == b.stream && b.mz.Min <= a.mz.Max {
			sets.join(a.target, b.target)
			b.mz.Max = max(b.mz.Max, a.mz.Max)
		}
	}
	groupOf := map[int]int{}
	for i, t := range targets {
		if sets.first(i) == i {
			groupOf[i], groups = len(groups), append(groups, nil)
		}
		g := groupOf[sets.first(i)]
		groups[g] = append(groups[g], t)
	}
	return groups
}

// sets are disjoint sets of numbers, each known by its least.
type sets []int

func newSets(n int) sets {
	s := make(sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func (s sets) first(i int) int {
	for s[i] != i {
		s[i], i = s[s[i]], s[s[i]]
	}
	return i
}

func (s sets) join(i, j int) { s[max(s.first(i), s.first(j))] = min(s.first(i), s.first(j)) }

// Searcher searches groups of targets. It reuses its buffers, so each goroutine needs its own.
type Searcher struct {
	*Study
	Reader   Reader
	detector detect.Detector
	// points holds all that was read for a group; the others are for one ion at a time.
	points, pool, merged []ms.Point
}

// Search returns what is found of each of a group's compounds.
func (s *Searcher) Search(ctx context.Context, group []*Target) ([]Finding, error) {
	s.points = s.points[:0]
	searches := map[ionKey]*search{} // isomers share their ions
	claims := make([]claim, len(group))
	var times []ms.Range
	for _, t := range group {
		if rt := s.listedTime(t); rt > 0 {
			times = append(times, ms.Range{Min: rt - farTime, Max: rt + farTime})
		}
	}
	for i, t := range group {
		claims[i].Target = t
		for _, ion := range t.ions {
			done := searches[ion.key()]
			if done == nil {
				var err error
				if done, err = s.search(ctx, ion, times); err != nil {
					return nil, err
				}
				searches[ion.key()] = done
			}
			s.addCandidates(&claims[i], ion, done)
		}
	}
	s.choose(claims)
	findings := make([]Finding, len(group))
	for i := range claims {
		var err error
		if findings[i], err = s.report(ctx, &claims[i]); err != nil {
			return nil, err
		}
	}
	return findings, nil
}
