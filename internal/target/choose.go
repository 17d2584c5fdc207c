package target

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Choosing a peak for each compound:
//
//  1. A candidate costs the logarithm of its rank, and more the further it lies
//     from the listed time and the expected m/z.
//  2. Candidates that are one chromatographic peak, in whichever ion, get one number.
//  3. Give each compound one peak and each peak one compound, at the least cost in all.
//  4. A choice is sure unless another is nearly as good, or the peak is poor or far off.

const (
	// rivalry is how many times less a peak must have to offer than the chosen one, to be no rival.
	rivalry = 10
	// swapOdds is how much better an assignment of isomers must be than the reverse.
	swapOdds = 4
	// sureQuality is the least quality of a sure peak.
	sureQuality = 0.8
	// A peak is far from its listed time beyond both of these: minutes, and peak widths.
	farTime, farWidths = 0.3, 4
	// strangerCost is for a peak with neither M0 nor the fully labelled form, which is likelier another compound.
	strangerCost = 2
	// nudge settles ties, as between isomers without times: the first listed takes the first peak.
	nudge = 1e-9
)

// candidate is a peak that a compound could have.
type candidate struct {
	*detect.Feature
	ion    *ion
	search *search
	// offset is the part of the cost that comes from its time and m/z.
	cost, offset float64
	area         float64
	peak         int
}

// claim is a compound with its candidates. After choosing they are those to report, the best first.
type claim struct {
	*Target
	candidates []candidate
	status     Status
	notes      []string
	// missed says what kept a peak from being a candidate.
	missed string
}

func (s *Study) listedTime(t *Target) float64 {
	if s.Settings.List.MatchRT {
		return t.compound.RT
	}
	return 0
}

func (s *Searcher) addCandidates(c *claim, n *ion, r *search) {
	listed, window := s.listedTime(c.Target), cmp.Or(c.compound.RTWindow, s.Settings.List.RTWindow)
	traces := &r.plan.Settings.Traces
	if r.plan.Injection != (ms.Range{}) {
		listed = 0
	}
	for reason, count := range r.dropped {
		if count > 0 && c.missed == "" {
			c.missed = "a peak was filtered out by " + detect.Reason(reason).String()
		}
	}
	for i := range r.features {
		f := &r.features[i]
		next := candidate{Feature: f, ion: n, search: r}
		if listed > 0 {
			if window > 0 && math.Abs(f.RT-listed) > window {
				c.missed = fmt.Sprintf("a peak at %.2f min lies outside its window", f.RT)
				continue
			}
			// Listed times are often a little off, and now and then far; so the cost grows slowly.
			next.offset = math.Log1p(math.Pow((f.RT-listed)/(traces.PeakWidth/2), 2))
		}
		if n.stream != monitored {
			next.offset += math.Log1p(math.Pow((f.MZ-n.mz)/max(traces.Tolerance().At(n.mz), n.window/2), 2))
		}
		if s.isStranger(r, f, n) {
			next.offset += strangerCost
		}
		for k := range f.Peaks {
			next.area += f.Peaks[k].Area
		}
		next.cost = math.Log(f.Rank) + next.offset
		c.candidates = append(c.candidates, next)
	}
}

// isStranger reports whether a peak of a sum lacks both its lightest and its heaviest isotopologue.
func (s *Searcher) isStranger(r *search, f *detect.Feature, n *ion) bool {
	const least = 0.02 // of the sum, in some sample
	if r.model == nil || len(r.channels) < 3 || len(r.features) < 2 {
		return false
	}
	for i := range f.Peaks {
		for _, k := range []int{0, len(r.channels) - 1} {
			if f.Peaks[i].Origin == ms.Detected && s.integrate(n, r, f, k, i).Area > least*f.Peaks[i].Area {
				return false
			}
		}
	}
	return true
}

// samePeak reports whether two candidates are one molecule's elution.
func (s *Study) samePeak(a, b *candidate) bool {
	m, n := a.ion, b.ion
	switch {
	case a.Feature == b.Feature:
		return true
	case math.Abs(a.RT-b.RT) > 0.6*min(a.Width, b.Width):
		return false
	case m.stream == monitored || n.stream == monitored:
		if m.stream != n.stream {
			return false
		}
		_, near := s.Settings.Transitions.distance(m.transitions[0].Transition, n.transitions[0].Transition)
		return near && m.polarity == n.polarity
	case m.polarity == n.polarity && math.Abs(a.MZ-b.MZ) < a.search.plan.Settings.Traces.Tolerance().At(a.MZ):
		return true
	}
	// Another adduct of one molecule, or a part of a sum that unparted lines have pulled aside.
	return math.Abs(m.mass-n.mass) < 1e-4 && (m.mz != n.mz || len(a.search.channels) > 1)
}

// numberPeaks numbers the peaks in order of time, and leaves each compound its best candidate for each.
func (s *Study) numberPeaks(claims []claim) (peaks int) {
	var all, firsts []*candidate
	for i := range claims {
		slices.SortStableFunc(claims[i].candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
		for k := range claims[i].candidates {
			all = append(all, &claims[i].candidates[k])
		}
	}
	slices.SortStableFunc(all, func(a, b *candidate) int { return cmp.Compare(a.RT, b.RT) })
	for _, c := range all {
		if c.peak = slices.IndexFunc(firsts, func(first *candidate) bool { return s.samePeak(first, c) }); c.peak < 0 {
			c.peak, firsts = len(firsts), append(firsts, c)
		}
	}
	for i := range claims {
		seen := map[int]bool{}
		claims[i].candidates = slices.DeleteFunc(claims[i].candidates, func(c candidate) bool {
			again := seen[c.peak]
			seen[c.peak] = true
			return again
		})
	}
	return len(firsts)
}

func (s *Study) choose(claims []claim) {
	// Any peak is better than none, and none better than another compound's.
	const none, barred = 1e3, 1e6
	peaks := s.numberPeaks(claims)
	costs := make([][]float64, len(claims))
	for i := range claims {
		costs[i] = append(slices.Repeat([]float64{barred}, peaks), slices.Repeat([]float64{none}, len(claims))...)
		for _, c := range claims[i].candidates {
			costs[i][c.peak] = min(max(c.cost, -none/2), none/2) + nudge*float64(i)*float64(peaks-c.peak)
		}
	}
	a := assignment{claims: claims, costs: costs, chosen: dsp.Assign(costs), owners: map[int]int{}}
	for i, peak := range a.chosen {
		if peak < peaks {
			a.owners[peak] = i
		}
	}
	for i := range claims {
		s.judge(&a, i)
	}
	for i := range claims {
		c, own := &claims[i], a.own(i)
		if own == nil {
			c.candidates = nil
			continue
		}
		kept := []candidate{*own}
		for _, other := range c.candidates {
			most := s.Settings.List.Candidates
			if _, taken := a.owners[other.peak]; !taken && (most == 0 || len(kept) < most || c.unlisted) {
				kept = append(kept, other)
			}
		}
		c.candidates = kept
	}
}

type assignment struct {
	claims []claim
	costs  [][]float64
	chosen []int       // each compound's peak
	owners map[int]int // each chosen peak's compound
}

// own returns a compound's chosen candidate, or nil.
func (a *assignment) own(i int) *candidate {
	if k := slices.IndexFunc(a.claims[i].candidates, func(c candidate) bool { return c.peak == a.chosen[i] }); k >= 0 {
		return &a.claims[i].candidates[k]
	}
	return nil
}

// judge gives a compound its status, and the reasons for it.
func (s *Study) judge(a *assignment, i int) {
	c, own := &a.claims[i], a.own(i)
	doubt := func(format string, args ...any) {
		if c.status = Ambiguous; len(c.notes) < 3 {
			c.notes = append(c.notes, fmt.Sprintf(format, args...))
		}
	}
	if c.status = Sure; own == nil {
		c.status = Absent
	}
	for j := range a.claims {
		if other := a.own(j); j != i && (own != nil || other != nil) && s.couldSwap(a, i, j) {
			if own == nil {
				doubt("the peak at %.2f min is given to %s, and may as well be this", other.RT, a.claims[j].compound.Name)
			} else {
				doubt("it may as well be %s", a.claims[j].compound.Name)
			}
		}
	}
	if own == nil {
		if len(c.candidates) > 0 && c.status == Absent {
			c.missed = fmt.Sprintf("the peak at %.2f min is %s", c.candidates[0].RT, a.claims[a.owners[c.candidates[0].peak]].compound.Name)
		}
		if c.status == Absent && c.missed != "" {
			c.notes = append(c.notes, c.missed)
		}
		return
	}
	for _, other := range c.candidates {
		if _, taken := a.owners[other.peak]; !taken && math.Log(rivalry*other.area/own.area) > other.offset-own.offset {
			doubt("another peak lies at %.2f min and m/z %.4f", other.RT, other.MZ)
			break
		}
	}
	listed, windowed := s.listedTime(c.Target), c.compound.RTWindow+s.Settings.List.RTWindow > 0
	if far := max(farTime, farWidths*own.Width); listed > 0 && !windowed && math.Abs(own.RT-listed) > far && own.search.plan.Injection == (ms.Range{}) {
		doubt("it lies %.2f min from its listed time", math.Abs(own.RT-listed))
	}
	if own.Quality < sureQuality {
		doubt("its peak is poor")
	}
}

// couldSwap reports whether two compounds could as well have each other's peak, or lack of one.
func (s *Study) couldSwap(a *assignment, i, j int) bool {
	p, q := a.chosen[i], a.chosen[j]
	more := a.costs[i][q] + a.costs[j][p] - a.costs[i][p] - a.costs[j][q]
	if more < math.Log(swapOdds) {
		return true
	}
	// Isomers that elute in the reverse of their listed order show that the list is off.
	first, second := a.own(i), a.own(j)
	ti, tj := s.listedTime(a.claims[i].Target), s.listedTime(a.claims[j].Target)
	return first != nil && second != nil && more < 100 && ti > 0 && tj > 0 && (ti-tj)*(first.RT-second.RT) < 0
}
