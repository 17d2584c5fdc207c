package quality

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/peak"
)

// Maven holds what MAVEN measures of a peak, as El-MAVEN defines it.
type Maven struct {
	AreaFraction  float64 // of the whole trace's signal
	WidthFraction float64 // of the whole trace's points above the baseline
	Width         int     // the unbroken points above the baseline
	Symmetry      int     // twice the shorter of its longest rise and the fall after it
	Overlap       float64 // the mean logarithm of its overlap with the other samples' peaks
	GaussError    float64
	Height, Noise float64
	Rank          int // among the peaks of its trace, from 0
}

// Totals are those of a whole trace.
type Totals struct {
	Sum   float64
	Above int // the points above the baseline
}

// MeasureMaven measures the peak within bounds. The caller sets Overlap and Rank.
func MeasureMaven(y, baseline []float64, b peak.Bounds, whole Totals) Maven {
	apex, top, area, above := b.Lo, y[b.Lo], 0.0, 0
	for i, v := range y[b.Lo : b.Hi+1] {
		apex, top = apex+dsp.One(v > top)*(b.Lo+i-apex), max(top, v)
		area, above = area+(v-baseline[b.Lo+i]), above+dsp.One(v > baseline[b.Lo+i])
	}
	m := Maven{
		AreaFraction: max(area, 0) / (1 + whole.Sum), WidthFraction: float64(above) / float64(1+whole.Above),
		Height: y[apex], Noise: max(baseline[apex], y[b.Lo], y[b.Hi]), Width: 1, GaussError: gaussError(y, b, apex),
	}
	for _, step := range []int{-1, 1} {
		for i := apex + step; i > b.Lo && i < b.Hi && y[i] > baseline[i]; i += step {
			m.Width++
		}
	}
	for i, rise, fall := b.Lo+1, 0, 0; i <= b.Hi && m.Width >= 5; i++ {
		// A point at the baseline ends both, and a rise after a fall begins anew. Noise decides that, so there is no branch.
		stands, falls := dsp.One(y[i] > baseline[i]), dsp.One(y[i] <= y[i-1])
		rise, fall = stands*(rise*(falls|dsp.One(fall == 0))+1-falls), stands*falls*(fall+1)
		m.Symmetry = max(m.Symmetry, 2*min(rise, fall))
	}
	return m
}

// tries is the number of Gaussians that a peak is held against.
const tries = 21

// bells holds ever narrower Gaussians: a row for each distance from their apex, from one point until all are zero. The last columns are spare.
var bells = func() (rows [240][24]float64) {
	const widest, narrowing = 20.0, 1.25
	for try, sigma := 0, widest; try < tries; try, sigma = try+1, sigma/narrowing {
		// A Gaussian's next value is the last times a ratio that itself falls by a constant factor.
		ratio := math.Exp(-0.5 / (sigma * sigma))
		for d, bell, factor := 0, ratio, ratio*ratio; bell >= 1e-30; d, bell = d+1, bell*ratio {
			rows[d][try], ratio = bell, ratio*factor
		}
	}
	return rows
}()

// gaussError is the least squared error, over the number of points squared, of
// ever narrower Gaussians in the widest symmetric window around the apex.
func gaussError(y []float64, b peak.Bounds, apex int) float64 {
	const unfit = 0.03
	radius := min(apex-b.Lo, b.Hi-apex)
	low := min(y[apex-radius], y[apex+radius])
	above := 0
	for _, v := range y[apex-radius : apex+radius+1] {
		above += dsp.One(v > low)
	}
	if radius < 3 || above <= 3 {
		return unfit
	}
	best, scale := math.Inf(1), 1/(y[apex]-low)
	var room [64][2]float64
	sides := room[:0]
	for d := 1; d <= radius; d++ {
		sides = append(sides, [2]float64{dsp.Positive((y[apex-d] - low) * scale), dsp.Positive((y[apex+d] - low) * scale)})
	}
	var sums [len(bells[0])]float64
	done := 0
	if dsp.HasVectors {
		done = min(radius, len(bells))
		missesAVX2(&sums, sides[:done], &bells[0])
	}
	for try, sum := range sums[:tries] {
		for d := done; d < radius; d++ {
			height := bells[min(d, len(bells)-1)][try]
			left, right := sides[d][0]-height, sides[d][1]-height
			sum += left*left + right*right
		}
		if sum >= best {
			break
		}
		best = sum
	}
	return best / float64((2*radius+1)*(2*radius+1))
}

// signalToNoise never takes the noise to be under 10 counts.
func (m *Maven) signalToNoise() float64 { return m.Height / max(10, m.Noise) }

func (m *Maven) symmetry() float64 {
	return float64(m.Symmetry) / float64(m.Width+1) * math.Log2(float64(m.Width+1))
}

func (m *Maven) rank() float64 { return min(1, float64(m.Rank)/10) }

func (m *Maven) skinny() float64 {
	if m.Width <= 3 && m.Height >= 3*m.Noise {
		return 1
	}
	return 0
}

// inputs returns the nine inputs just as El-MAVEN's models expect them.
func (m *Maven) inputs() (in [MavenInputs]float64) {
	if m.Height <= 0 {
		return in
	}
	skinny := m.skinny()
	if m.signalToNoise() < 3 {
		skinny = 0
	}
	return [...]float64{
		m.AreaFraction, m.WidthFraction, m.symmetry(), m.Overlap, 100 * m.GaussError,
		math.Log2(m.signalToNoise()) / 10, m.rank(), math.Log10(m.Height), skinny,
	}
}
