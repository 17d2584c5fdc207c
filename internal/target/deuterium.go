package target

import (
	"math"

	"github.com/elute-ms/elute/internal/detect"
)

// Deuterium makes a compound elute a little earlier, by about the same for each atom:
//
//  1. Sum the traces of each count of deuterium over the samples, in aligned time.
//  2. Try slopes, moving each count back by its share.
//  3. Keep the slope at which their sum has the most power, as they then lie on each other.

const (
	// The slopes that are tried, in peak widths for each atom. On some columns deuterium elutes later.
	earliest, latest = 0.3, -0.1
	// furthest bounds the move of the heaviest isotopologue, in peak widths.
	furthest = 4.0
	// stepsPerWidth is the fineness of the sums, and of the heaviest one's move.
	stepsPerWidth = 8
	// leastGain is how much more power a slope must give than none, which noise alone never does.
	leastGain = 1.001
)

// deuteriumSlope returns how much earlier an ion elutes for each deuterium.
func (s *Searcher) deuteriumSlope(r *search, trace func(channel, sample int) detect.Trace) float64 {
	if given := s.Settings.Isotopes.DeuteriumShift; !math.IsNaN(given) {
		return given
	}
	step := max(r.plan.Settings.Traces.PeakWidth/stepsPerWidth, r.plan.Step())
	sums := sumByDeuterium(r, trace, step)
	if len(sums) < 2 {
		return 0
	}
	width, heaviest := r.plan.Settings.Traces.PeakWidth, float64(len(sums)-1)
	total := make([]float64, len(sums[0]))
	power := func(slope float64) (p float64) {
		clear(total)
		for count, sum := range sums {
			move := int(math.Round(slope * float64(count) / step))
			for i := max(0, -move); i < min(len(sum), len(total)-move); i++ {
				total[i+move] += sum[i]
			}
		}
		for _, y := range total {
			p += y * y
		}
		return p
	}
	best, most := 0.0, leastGain*power(0)
	for move := math.Ceil(latest * heaviest * width / step); move*step <= min(earliest*heaviest, furthest)*width; move++ {
		if p := power(move * step / heaviest); p > most {
			best, most = move*step/heaviest, p
		}
	}
	return best
}

// sumByDeuterium returns the sums up to the heaviest that holds a signal, on a grid of a step.
func sumByDeuterium(r *search, trace func(channel, sample int) detect.Trace, step float64) (sums [][]float64) {
	const leastShare = 0.002 // of the tallest; less is noise, and would only make the search finer
	if r.model == nil || r.channels[len(r.channels)-1].deuterium == 0 {
		return nil
	}
	span := r.plan.Span()
	var tops []float64
	for k, c := range r.channels {
		for len(sums) <= c.deuterium {
			sums, tops = append(sums, make([]float64, int(span.Width()/step)+2)), append(tops, 0)
		}
		sum := sums[c.deuterium]
		for i := range r.plan.Samples() {
			t := trace(k, i)
			for _, p := range t.Points {
				if x := (r.plan.Source(i).Warp.Apply(t.RT[p.Scan]) - span.Min) / step; x >= 0 && int(x)+1 < len(sum) {
					whole, part := math.Modf(x)
					sum[int(whole)] += (1 - part) * float64(p.Intensity)
					sum[int(whole)+1] += part * float64(p.Intensity)
					tops[c.deuterium] = max(tops[c.deuterium], sum[int(whole)])
				}
			}
		}
	}
	tallest := 0.0
	for _, top := range tops {
		tallest = max(tallest, top)
	}
	for len(sums) > 0 && tops[len(sums)-1] <= leastShare*tallest {
		sums = sums[:len(sums)-1]
	}
	return sums
}
