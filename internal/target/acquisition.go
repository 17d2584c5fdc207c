package target

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// Acquisition is a transition that was monitored, or a series of MS2 scans, whose Q3 is 0.
type Acquisition struct {
	ms.Transition
	Polarity  ms.Polarity
	Isolation ms.Range // of a series, if the file says
	Span      ms.Range // of raw time
	// Places holds its place in each run's own list, or -1.
	Places []int
}

// IsSeries reports whether its traces are drawn from MS2 scans.
func (a *Acquisition) IsSeries() bool { return a.Q3 == 0 }

// StoredRounding allows for the m/z and energy of a transition being stored in 32 bits.
const StoredRounding = 1e-3

// distance returns how unlike two transitions are, and whether they are within the tolerances.
func (t Transitions) distance(a, b ms.Transition) (float64, bool) {
	q1, q3, energy := math.Abs(a.Q1-b.Q1), math.Abs(a.Q3-b.Q3), 0.0
	if a.Energy > 0 && b.Energy > 0 {
		energy = math.Abs(a.Energy - b.Energy)
	}
	return q1 + q3 + energy, q1 <= t.Q1+StoredRounding && q3 <= t.Q3+StoredRounding && energy <= t.Energy+StoredRounding
}

// Gather finds the same acquisitions in every run. Two of one run are never the
// same, so a pair that was monitored twice stays two traces.
func (t Transitions) Gather(runs [][]Acquisition) (all []Acquisition) {
	type pair struct {
		own, known int
		distance   float64
	}
	for run, list := range runs {
		var pairs []pair
		for i := range list {
			own := &list[i]
			first, _ := slices.BinarySearchFunc(all, own.Q1-t.Q1-1, func(a Acquisition, q1 float64) int { return cmp.Compare(a.Q1, q1) })
			for k := first; k < len(all) && all[k].Q1 <= own.Q1+t.Q1+1; k++ {
				known := &all[k]
				d, near := t.distance(own.Transition, known.Transition)
				shared := own.Span.Overlap(known.Span)
				if near && own.Polarity*known.Polarity >= 0 && 2*shared >= min(own.Span.Width(), known.Span.Width()) {
					// To a hundredth, so that twins go by their order and not by a moment's difference.
					pairs = append(pairs, pair{i, k, d + math.Round(10*(1-shared/max(own.Span.Width(), known.Span.Width())))/100})
				}
			}
		}
		slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
		placed := make([]bool, len(list))
		for _, p := range pairs {
			if !placed[p.own] && all[p.known].Places[run] < 0 {
				placed[p.own], all[p.known].Places[run] = true, p.own
			}
		}
		for i, own := range list {
			if !placed[i] {
				own.Places = slices.Repeat([]int{-1}, len(runs))
				own.Places[run], all = i, append(all, own)
			}
		}
		slices.SortStableFunc(all, func(a, b Acquisition) int { return cmp.Or(cmp.Compare(a.Q1, b.Q1), cmp.Compare(a.Q3, b.Q3)) })
	}
	return all
}

// matches returns the acquisitions that fit a listed transition best. Those that
// cover a time go first, then chromatograms, then the nearest.
func (s *Study) matches(listed ms.Transition, sign int, time ms.Range) (best []*Acquisition) {
	// Distances this near are a tie. The two penalties outweigh any distance, and the first the second.
	const tie, elsewhen, fromScans = 0.01, 1e4, 1e3
	least := math.Inf(1)
	for i := range s.Acquisitions {
		a, wanted := &s.Acquisitions[i], listed
		offCentre := 0.0
		if a.IsSeries() {
			if wanted.Q3, offCentre = 0, fromScans; a.Isolation.Contains(listed.Q1) {
				wanted.Q1, offCentre = a.Q1, fromScans+math.Abs(listed.Q1-(a.Isolation.Min+a.Isolation.Max)/2)
			}
		}
		d, near := s.Settings.Transitions.distance(wanted, a.Transition)
		if !near || sign*int(a.Polarity) < 0 {
			continue
		}
		if d += offCentre; time != (ms.Range{}) && (time.Max < a.Span.Min || time.Min > a.Span.Max) {
			d += elsewhen
		}
		if d < least-tie {
			least, best = d, nil
		}
		if d < least+tie {
			best = append(best, a)
		}
	}
	return best
}

// Names returns what each acquisition is called in a study without a list, or nothing if it gets no rows there.
func (s *Study) Names() []string {
	names := make([]string, len(s.Acquisitions))
	for _, group := range s.Unlisted(nil) {
		names[s.readingOf(&group[0].ions[0].transitions[0]).Acquisition-1] = group[0].compound.Name
	}
	return names
}

// Unlisted returns a job for each transition that no target has, named by what tells it from
// the others. In a study of nothing but series of MS2 scans, those take the transitions' place.
func (s *Study) Unlisted(listed [][]*Target) (groups [][]*Target) {
	taken := map[*Acquisition]bool{}
	for _, t := range slices.Concat(listed...) {
		for _, n := range t.ions {
			for _, transition := range n.transitions {
				taken[transition.acquisition] = true
			}
		}
	}
	series := len(s.Streams) == 0 && !slices.ContainsFunc(s.Acquisitions, func(a Acquisition) bool { return !a.IsSeries() })
	short := func(x float64) string { return strconv.FormatFloat(math.Round(x*1000)/1000, 'f', -1, 64) }
	var names []string
	for i := range s.Acquisitions {
		a := &s.Acquisitions[i]
		if a.IsSeries() != series || taken[a] {
			continue
		}
		name := short(a.Q1) + "/" + short(a.Q3)
		if series {
			name = short(a.Q1) + "/all"
		}
		n := &ion{stream: monitored, polarity: a.Polarity, mz: a.Q1, transitions: []transition{{Transition: a.Transition, acquisition: a}}}
		names, groups = append(names, name), append(groups, []*Target{{compound: &chem.Compound{}, ions: []*ion{n}, unlisted: true}})
	}
	for _, detail := range []func(a *Acquisition, k int) string{
		func(a *Acquisition, _ int) string { return " " + a.Polarity.Word() },
		func(a *Acquisition, _ int) string { return " CE " + short(a.Energy) },
		func(a *Acquisition, _ int) string { return fmt.Sprintf(" at %.1f-%.1f min", a.Span.Min, a.Span.Max) },
		func(_ *Acquisition, k int) string { return fmt.Sprintf(" (%d)", k+1) },
	} {
		twins := map[string][]int{}
		for i, name := range names {
			twins[name] = append(twins[name], i)
		}
		for _, places := range twins {
			var details []string
			for k, i := range places {
				details = append(details, detail(groups[i][0].ions[0].transitions[0].acquisition, k))
			}
			for k := 0; k < len(places) && slices.Min(details) != slices.Max(details); k++ {
				names[places[k]] += details[k]
			}
		}
	}
	for i, g := range groups {
		g[0].compound.Name = names[i]
	}
	return groups
}
