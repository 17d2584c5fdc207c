package sfams

import (
	"cmp"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/elute-ms/elute/internal/dsp"
)

const (
	// mostCandidates of a region are scored, and mostPlaces of those are offered.
	mostCandidates, mostPlaces = 16, 3
	// leeway is how far, in scans, a region may stand off its best shift to make room for a neighbour.
	leeway = 3
	// leastScore is the likeness below which a shift is chance.
	leastScore = 0.55
	// strain is what it costs to stretch a gap to twice its length. Drift is gradual,
	// so of two like peaks this takes the one that agrees with the neighbours.
	strain = 0.1
	// slack, in scans, is added to each gap for that: every peak has some scatter of its own.
	slack = 10
	// furthestNeighbour is how many regions in a row may stay unmoved before the chain starts anew.
	furthestNeighbour = 30
)

// candidates returns the shifts at which a region's trace correlates best with the reference's, and no shift.
func (r *Reference) candidates(y []float64, region Region, start int) []int {
	// A shift must leave the apex within the reference.
	least, most := max(start-r.MaxShift, -region.Apex), min(start+r.MaxShift, len(r.denoised)-1-region.Apex)
	if least > most {
		return nil
	}
	// Padded, so that the correlation does not wrap around.
	n := region.End - region.Start + 1
	size := 1 << bits.Len(uint(n+most-least))
	own, theirs := make([]float64, size), make([]float64, size)
	copy(own, y[region.Start:region.End+1])
	for i := range n + most - least {
		if scan := region.Start + least + i; scan >= 0 && scan < len(r.denoised) {
			theirs[i] = r.denoised[scan]
		}
	}
	fft := fourier.NewFFT(size)
	spectrum := fft.Coefficients(nil, theirs)
	for i, c := range fft.Coefficients(nil, own) {
		spectrum[i] *= cmplx.Conj(c)
	}
	correlation := fft.Sequence(nil, spectrum)[:most-least+1]
	var tops []int
	for i, c := range correlation {
		if (i == 0 || c > correlation[i-1]) && (i == len(correlation)-1 || c >= correlation[i+1]) {
			tops = append(tops, least+i)
		}
	}
	// Not the highest, which would be the reference's tallest peaks, but the nearest.
	slices.SortStableFunc(tops, func(a, b int) int { return cmp.Compare(max(a-start, start-a), max(b-start, start-b)) })
	return append(tops[:min(len(tops), mostCandidates)], min(max(start, least), most))
}

// option is a shift that a region could take.
type option struct {
	shift         int
	score, cosine float64
}

// options climbs from each candidate to the best score near it, as a trace can
// mislead by a few scans. The best places that hold the same compound are offered.
func (r *Reference) options(c *comparison, candidates []int, start int) (options []option) {
	scores := map[int]float64{}
	score := func(shift int) float64 {
		if _, known := scores[shift]; !known && max(shift-start, start-shift) <= r.MaxShift {
			scores[shift] = c.score(shift)
		}
		return scores[shift]
	}
	for i, shift := range candidates {
		for _, step := range []int{1, -1} {
			for score(shift+step) > score(shift) {
				shift += step
			}
		}
		candidates[i] = shift
	}
	slices.SortFunc(candidates, func(a, b int) int { return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(a, b)) })
	candidates = slices.Compact(candidates)
	own := c.factors(c.own.Row)
	for _, best := range candidates[:min(len(candidates), mostPlaces)] {
		if score(best) < leastScore {
			break
		}
		cosine := c.cosine(own, best)
		for shift := best - leeway; shift <= best+leeway && cosine >= r.Valve; shift++ {
			if score(shift) >= leastScore {
				options = append(options, option{shift, score(shift), cosine})
			}
		}
	}
	return options
}

// weigh says how much each region counts: by the root of its area, against the typical one's.
// An overloaded peak drifts far, and must be free to push the small ones beside it.
func weigh(regions []Region, y []float64) (weights []float64) {
	for _, r := range regions {
		area := 0.0
		for _, v := range y[r.Start : r.End+1] {
			area += max(v, 0)
		}
		weights = append(weights, math.Sqrt(area))
	}
	typical := dsp.Median(slices.Clone(weights))
	for i := range weights {
		weights[i] /= typical
	}
	return weights
}

// choose gives the regions the shifts with the best scores in all, among those that
// keep them in order with a gap between them. It is a longest path through the options.
func choose(regions []Region, options [][]option, weights []float64) {
	type step struct {
		region, option int
		total          float64
		before         *step
	}
	var last *step
	steps := make([][]step, len(regions))
	for i, region := range regions {
		steps[i] = make([]step, len(options[i]))
		for k, o := range options[i] {
			best := step{i, k, 0, nil}
			for j, seen := i-1, 0; j >= 0 && seen < furthestNeighbour; j, seen = j-1, seen+min(1, len(steps[j])) {
				gap := float64(region.Start - regions[j].End)
				for m := range steps[j] {
					change := float64(o.shift - options[j][m].shift)
					if total := steps[j][m].total - strain*math.Abs(change)/(gap+slack); gap+change >= 1 && total > best.total {
						best.total, best.before = total, &steps[j][m]
					}
				}
			}
			// Squared, so that one region in its right place outweighs two in doubtful ones.
			best.total += o.score * o.score * weights[i]
			if steps[i][k] = best; last == nil || best.total > last.total {
				last = &steps[i][k]
			}
		}
	}
	for s := last; s != nil; s = s.before {
		o, r := options[s.region][s.option], &regions[s.region]
		r.Moved, r.Shift, r.Score, r.Cosine = true, o.shift, o.score, o.cosine
	}
}
