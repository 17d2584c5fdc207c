package peak

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

// Parting two peaks that show no valley between them:
//
//  1. Try each pair of places near where they are expected, and fit the heights
//     of two bells of their known widths. Search again, more finely, around the best.
//  2. Unless two bells fit far better than one, there is only one peak.
//  3. Put the bound where it gives each peak the area that its bell has. The
//     integrator then needs to know nothing of the fit.

// Expected is where a peak should be in a trace, and its half widths, in points.
type Expected struct {
	Centre, Slack float64
	Left, Right   float64
}

// trials is the number of places tried for each peak.
const trials = 9

// Split returns the bound between two peaks within b, or false if the trace
// shows no sign of two. y has a level baseline under them.
func (t *Tools) Split(y []float64, b Bounds, first, second Expected) (bound int, ok bool) {
	// What two bells may leave unexplained, against what one does.
	const betterFit = 0.5
	y = y[b.Lo : b.Hi+1]
	level, total, squares := min(y[0], y[len(y)-1]), 0.0, 0.0
	for _, v := range y {
		total, squares = total+v-level, squares+(v-level)*(v-level)
	}
	pair := [2]Expected{first, second}
	for i := range pair {
		pair[i].Centre -= float64(b.Lo)
	}
	coarse := t.fitPair(y, level, pair)
	if coarse.both == 0 {
		return 0, false
	}
	for i := range pair {
		pair[i].Centre, pair[i].Slack = coarse.centres[i], pair[i].Slack/4
	}
	fine := t.fitPair(y, level, pair)
	if squares-fine.both > betterFit*(squares-max(coarse.alone, fine.alone)) {
		return 0, false
	}
	miss, sum := math.Inf(1), 0.0
	for i, v := range y {
		if d := math.Abs(sum + (v-level)/2 - fine.share*total); d < miss {
			miss, bound = d, b.Lo+i
		}
		sum += v - level
	}
	return bound, true
}

// pairFit is the best of the places tried.
type pairFit struct {
	centres     [2]float64
	share       float64 // the first bell's, of their area
	both, alone float64 // the sum of squares that two bells explain, and that one does
}

func (t *Tools) fitPair(y []float64, level float64, pair [2]Expected) (best pairFit) {
	n := len(y)
	t.work = dsp.Resize(t.work, 2*trials*n)
	bell := func(k int) []float64 { return t.work[k*n : (k+1)*n] }
	var centre, fit, norm, area [2 * trials]float64
	for k := range centre {
		e := pair[k/trials]
		centre[k] = e.Centre + e.Slack*(2*float64(k%trials)/(trials-1)-1)
		for i, v := range y {
			m := Bell(float64(i)-centre[k], e.Left, e.Right)
			bell(k)[i], fit[k], norm[k], area[k] = m, fit[k]+m*(v-level), norm[k]+m*m, area[k]+m
		}
		if norm[k] > 0 {
			best.alone = max(best.alone, fit[k]*fit[k]/norm[k])
		}
	}
	for j := range trials {
		for k := trials; k < 2*trials; k++ {
			const closest = 0.7 // of their facing half widths; any two heights fit alike when they are closer
			if centre[k]-centre[j] < closest*(pair[0].Right+pair[1].Left) {
				continue
			}
			cross, other := 0.0, bell(k)
			for i, m := range bell(j) {
				cross += m * other[i]
			}
			det := norm[j]*norm[k] - cross*cross
			p, q := (fit[j]*norm[k]-fit[k]*cross)/det, (fit[k]*norm[j]-fit[j]*cross)/det
			if explained := p*fit[j] + q*fit[k]; det > 1e-9 && p > 0 && q > 0 && explained > best.both {
				best.both, best.centres, best.share = explained, [2]float64{centre[j], centre[k]}, p*area[j]/(p*area[j]+q*area[k])
			}
		}
	}
	return best
}
