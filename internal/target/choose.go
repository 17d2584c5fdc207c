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
//  4. judge.go says how sure each choice is.

const (
	// worthMention is the least quality of a filtered peak that a note tells of.
	worthMention = 0.1
	// Any peak costs less than none, and none less than one that is barred.
	none, barred = 1e3, 1e6
	// strangerCost is for each step down in pedigree, and for a peak that stands where a stronger ion's isotope would.
	strangerCost = 2
	// heldGain outweighs all that speaks for another compound.
	heldGain = 100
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
	isotope      bool // it may be one of a lighter ion
	pedigree     pedigree
	ends         float64 // see pedigreeOf
}

// claim is a compound with its candidates. After choosing they are those to report, the best first.
type claim struct {
	*Target
	candidates []candidate
	status     Status
	notes      []string
	// missed says what kept a peak from being a candidate.
	missed        string
	missedQuality float64
	unscanned     bool
	// passedOver is the largest peak that was too poor in shape to be a candidate.
	passedOver detect.Rejection
}

func (s *Study) listedTime(t *Target) float64 {
	if s.Settings.List.MatchRT {
		return t.compound.RT
	}
	return 0
}

func (s *Searcher) addCandidates(c *claim, n *ion, r *search) {
	if r.plan == nil {
		c.unscanned, c.missed = true, "max-labels leaves none of its transitions"
		return
	}
	listed, window := s.listedTime(c.Target), cmp.Or(c.compound.RTWindow, s.Settings.List.RTWindow)
	traces := &r.plan.Settings.Traces
	if r.plan.Injection != (ms.Range{}) {
		listed = 0
	}
	for _, f := range r.rejected {
		if f.Quality <= worthMention || listed > 0 && math.Abs(f.RT-listed) > cmp.Or(window, 1) {
			continue
		}
		if f.Quality > c.missedQuality {
			c.missed, c.missedQuality = fmt.Sprintf("a peak at %.2f min, of quality %.2f, is filtered out by %v", f.RT, f.Quality, f.Reason), f.Quality
		}
		if f.Reason == detect.Quality && f.Area > c.passedOver.Area {
			c.passedOver = f
		}
	}
	first := len(c.candidates)
	for i := range r.features {
		f := &r.features[i]
		next := candidate{Feature: f, ion: n, search: r}
		if listed > 0 {
			if window > 0 && math.Abs(f.RT-listed) > window {
				c.missed = cmp.Or(c.missed, fmt.Sprintf("a peak at %.2f min lies outside its window", f.RT))
				continue
			}
			// Listed times are often a little off, and now and then far; so the cost grows slowly.
			next.offset = math.Log1p(math.Pow((f.RT-listed)/(traces.PeakWidth/2), 2))
		}
		if n.stream != monitored {
			next.offset += math.Log1p(math.Pow(s.miss(n, f.MZ)/max(traces.Tolerance().At(n.mz), n.window/2), 2))
		}
		if next.pedigree, next.ends = s.pedigreeOf(r, f, n); next.pedigree == natural {
			c.missed = cmp.Or(c.missed, fmt.Sprintf("a peak at %.2f min has the m/z of its fully labelled form, but the isotopes of an unlabelled ion", f.RT))
			continue
		}
		next.offset += strangerCost * float64(next.pedigree)
		for k := range f.Peaks {
			next.area += f.Peaks[k].Area
		}
		if next.isotope = s.isIsotope(r, f, n); next.isotope {
			next.offset += strangerCost
		}
		if next.cost = math.Log(f.Rank) + next.offset; c.Held && math.Abs(f.RT-listed) < f.Width {
			next.cost -= heldGain
		}
		c.candidates = append(c.candidates, next)
	}
	// The natural lines beside a sum's channels can make a faint copy of its peak, and nearer to the listed m/z.
	own := slices.Clone(c.candidates[first:])
	c.candidates = append(c.candidates[:first], slices.DeleteFunc(slices.Clone(own), func(a candidate) bool {
		return slices.ContainsFunc(own, func(b candidate) bool { return coelute(&a, &b) && b.ends > 2*a.ends && b.area > 2*a.area })
	})...)
}

// SameApex is how far apart two apexes of one elution may lie, in widths of the narrower peak.
const SameApex = 0.6

func coelute(a, b *candidate) bool { return math.Abs(a.RT-b.RT) <= SameApex*min(a.Width, b.Width) }

// samePeak reports whether two candidates are one molecule's elution.
func (s *Study) samePeak(a, b *candidate) bool {
	m, n := a.ion, b.ion
	switch {
	case a.Feature == b.Feature:
		return true
	case !coelute(a, b):
		return false
	case m.stream == monitored || n.stream == monitored:
		return m.stream == n.stream && (s.covers(m, n) || s.covers(n, m))
	case m.polarity == n.polarity && math.Abs(a.MZ-b.MZ) < a.search.plan.Settings.Traces.Tolerance().At(a.MZ):
		return true
	}
	// Another adduct of one molecule, or a part of a sum that unparted lines have pulled aside.
	return math.Abs(m.mass-n.mass) < 1e-4 && (m.mz != n.mz || len(a.search.channels) > 1)
}

// covers reports whether one ion has every measured transition of another, which so has nothing to tell it apart by.
func (s *Study) covers(all, some *ion) bool {
	return !slices.ContainsFunc(some.transitions, func(t transition) bool {
		return t.acquisition != nil && !slices.ContainsFunc(all.transitions, func(o transition) bool { return s.sameTransition(&t, &o) })
	})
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
	// Whether a compound is absent depends on how sure those are that took its peaks.
	for _, found := range []bool{true, false} {
		for i := range claims {
			if own := a.own(i); own != nil && found {
				s.judgeFound(&a, i, own)
			} else if own == nil && !found {
				a.judgeMissing(i)
			}
		}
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
