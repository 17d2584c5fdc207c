package simulate

import "math"

// Shape is an exponentially modified Gaussian with its apex at time 0 and a
// height of 1. Times are minutes.
type Shape struct {
	Sigma float64
	Tail  float64 // the time constant of the tail, in sigmas
	// mode and top are the place and the value of the density's maximum, in sigmas.
	mode, top float64
}

// NewShape returns a peak shape.
func NewShape(sigma, tail float64) Shape {
	// A shorter tail makes no visible difference, and would overflow the formula.
	s := Shape{Sigma: sigma, Tail: max(tail, 0.05)}
	for z := 0.0; s.density(z) >= s.top; z += 0.005 {
		s.mode, s.top = z, s.density(z)
	}
	return s
}

func (s Shape) density(z float64) float64 {
	rate := 1 / s.Tail
	return rate / 2 * math.Exp(rate*(rate/2-z)) * math.Erfc((rate-z)/math.Sqrt2)
}

// At returns the height at a time from the apex.
func (s Shape) At(dt float64) float64 { return s.density(dt/s.Sigma+s.mode) / s.top }

// Reach returns how far before and after its apex the peak exceeds a millionth.
func (s Shape) Reach() (before, after float64) {
	return 6 * s.Sigma, (6 + 14*s.Tail) * s.Sigma
}

// Area returns the area, in seconds.
func (s Shape) Area() float64 { return 60 * s.Sigma / s.top }
