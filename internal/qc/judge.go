package qc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Judging a batch:
//
//  1. A run's peers are those of its role and kind. In a long sequence it is also
//     held against those injected around it, as slow drift widens the spread of all.
//  2. A vital stands out if it lies many robust standard deviations from the peers'
//     median, and so far from it that it matters.
//  3. One cause shows in several vitals, so only the most telling is reported.

const (
	// leastPeers is the fewest runs whose spread means anything.
	leastPeers = 5
	// neighbours is the length of a stretch of a long sequence.
	neighbours = 40
)

// sigmas is the limit among so many runs. It is wider for few, whose spread is itself uncertain.
func sigmas(runs int) float64 { return 4 + 8/float64(runs) }

// Verdict is the judgement of a run.
type Verdict struct {
	Flags  []Flag
	Judged bool
}

// Judge returns a verdict for each run, and notes on what it could not judge. A run without vitals gets none.
func Judge(samples []ms.Sample, vitals []*Vitals) (verdicts []Verdict, notes []string) {
	verdicts = make([]Verdict, len(samples))
	var names []string
	groups := map[string][]int{}
	for i, v := range vitals {
		switch {
		case v == nil:
		case !(v.numbers[totalSignal] > 0) && samples[i].Role != ms.RoleBlank:
			verdicts[i] = Verdict{[]Flag{{"no-signal", "it holds no signal at all: failed acquisition?", vitalNames[totalSignal]}}, true}
		default:
			name := fmt.Sprintf("the role %s (%s)", samples[i].Role, v.kind)
			if groups[name] = append(groups[name], i); len(groups[name]) == 1 {
				names = append(names, name)
			}
		}
	}
	for _, name := range names {
		runs := groups[name]
		if usual := outnumbering(runs, groups, samples); usual >= 0 {
			for _, i := range runs {
				reason := fmt.Sprintf("its scans are %s, where nearly all are %s: another method?", vitals[i].kind, vitals[usual].kind)
				verdicts[i] = Verdict{[]Flag{{"other-method", reason, ""}}, true}
			}
			continue
		}
		if len(runs) < leastPeers {
			notes = append(notes, fmt.Sprintf("Too few runs to judge those of %s: %d, where %d are needed.", name, len(runs), leastPeers))
			continue
		}
		for _, stretch := range stretches(runs, samples) {
			p := newPeers(stretch, vitals)
			for _, i := range stretch {
				if verdicts[i].Judged = true; verdicts[i].Flags == nil {
					verdicts[i].Flags = p.flags(vitals[i], samples[i].Role == ms.RoleBlank)
				}
			}
		}
	}
	return verdicts, notes
}

// outnumbering returns a run of the usual kind, if the given runs are a few of another kind
// and nearly all of their role are of that one. Otherwise it returns -1.
func outnumbering(runs []int, groups map[string][]int, samples []ms.Sample) int {
	const nearlyAll = 0.95
	role := samples[runs[0]].Role
	all := count(samples, func(s ms.Sample) bool { return s.Role == role })
	for _, others := range groups {
		if len(runs) < leastPeers && samples[others[0]].Role == role && float64(len(others)) >= max(nearlyAll*all, leastPeers) {
			return others[0]
		}
	}
	return -1
}

// stretches returns the runs and then, if they are many and their order is known, each stretch of their sequence.
func stretches(runs []int, samples []ms.Sample) [][]int {
	all, n := [][]int{runs}, len(runs)/neighbours
	if n < 2 || slices.ContainsFunc(runs, func(i int) bool { return samples[i].Order == 0 }) {
		return all
	}
	ordered := slices.SortedStableFunc(slices.Values(runs), func(i, j int) int { return cmp.Compare(samples[i].Order, samples[j].Order) })
	for k := range n {
		all = append(all, ordered[k*len(runs)/n:(k+1)*len(runs)/n])
	}
	return all
}

// peers holds each vital's median among some runs, and how far from it they may lie by chance.
type peers struct {
	medians, limits [vitalCount]float64
	tolerance       float64
}

// scaled puts the vitals that vary by factors on a log scale.
func scaled(which vital, x float64) float64 {
	if which == totalSignal || which == peakSignal || which == fragmentSignal || which == relativeWidth {
		return math.Log(max(x, 1e-30))
	}
	return x
}

func newPeers(runs []int, vitals []*Vitals) *peers {
	var tolerances []float64
	for _, i := range runs {
		tolerances = append(tolerances, vitals[i].tolerance)
	}
	p := &peers{tolerance: median(tolerances)}
	for which := range vitalCount {
		var values []float64
		for _, i := range runs {
			if x := vitals[i].numbers[which]; !math.IsNaN(x) {
				values = append(values, x)
			}
		}
		if p.medians[which] = missing; len(values) < leastPeers {
			continue
		}
		p.medians[which] = median(values)
		for i, x := range values {
			values[i] = scaled(which, x) - scaled(which, p.medians[which])
		}
		p.limits[which] = sigmas(len(values)) * dsp.Spread(values)
	}
	return p
}

// departs returns 1 or -1 if a vital lies above or below its peers', by more than chance and by a least distance.
func (p *peers) departs(v *Vitals, which vital, least float64) int {
	distance := scaled(which, v.numbers[which]) - scaled(which, p.medians[which])
	if math.Abs(distance) > max(p.limits[which], least) {
		return cmp.Compare(distance, 0)
	}
	return 0
}
