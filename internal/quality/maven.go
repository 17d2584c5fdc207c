package quality

import (
	"math"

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
	apex, area, above := b.Lo, 0.0, 0
	for i := b.Lo; i <= b.Hi; i++ {
		if y[i] > y[apex] {
			apex = i
		}
		if area += y[i] - baseline[i]; y[i] > baseline[i] {
			above++
		}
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
		switch {
		case y[i] <= baseline[i]:
			rise, fall = 0, 0
		case y[i] <= y[i-1]:
			fall++
		case fall > 0:
			rise, fall = 1, 0
		default:
			rise++
		}
		m.Symmetry = max(m.Symmetry, 2*min(rise, fall))
	}
	return m
}

// bells holds ever narrower Gaussians, each from one point beside its apex until it is zero.
var bells = func() (all [21][]float64) {
	const widest, narrowing = 20.0, 1.25
	sigma := widest
	for try := range all {
		// A Gaussian's next value is the last times a ratio that itself falls by a constant factor.
		ratio := math.Exp(-0.5 / (sigma * sigma))
		for bell, factor := ratio, ratio*ratio; bell >= 1e-30; bell *= ratio {
			all[try], ratio = append(all[try], bell), ratio*factor
		}
		all[try], sigma = append(all[try], 0), sigma/narrowing
	}
	return all
}()

// gaussError is the least squared error, over the number of points squared, of
// ever narrower Gaussians in the widest symmetric window around the apex.
func gaussError(y []float64, b peak.Bounds, apex int) float64 {
	const unfit = 0.03
	radius := min(apex-b.Lo, b.Hi-apex)
	low := min(y[apex-radius], y[apex+radius])
	above := 0
	for _, v := range y[apex-radius : apex+radius+1] {
		if v > low {
			above++
		}
	}
	if radius < 3 || above <= 3 {
		return unfit
	}
	best, scale := math.Inf(1), 1/(y[apex]-low)
	var room [64][2]float64
	sides := room[:0]
	for d := 1; d <= radius; d++ {
		sides = append(sides, [2]float64{max(0, (y[apex-d]-low)*scale), max(0, (y[apex+d]-low)*scale)})
	}
	for _, bell := range bells {
		sum := 0.0
		for d := range sides {
			height := bell[min(d, len(bell)-1)]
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
