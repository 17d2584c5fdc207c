package dsp

import "math"

// Kernel is a symmetric smoothing kernel: the weight of a point itself, then of
// its neighbours at each distance. The weights of both sides sum to 1.
type Kernel []float64

// Each kernel takes the number of points in its window. An even number is
// raised to the next odd one, so that smoothing never moves a peak.

// MovingAverage returns equal weights.
func MovingAverage(window int) Kernel {
	return newKernel(window, func(float64, float64) float64 { return 1 })
}

// Gaussian returns a bell whose standard deviation is a fifth of the window.
func Gaussian(window int) Kernel {
	return newKernel(window, func(d, radius float64) float64 {
		z := d / ((2*radius + 1) / 5)
		return math.Exp(-z * z / 2)
	})
}

// SavitzkyGolay returns the weights of a least-squares parabola
// (Savitzky and Golay 1964, doi:10.1021/ac60214a047).
func SavitzkyGolay(window int) Kernel {
	return newKernel(window, func(d, m float64) float64 { return 3*m*m + 3*m - 1 - 5*d*d })
}

func newKernel(window int, weight func(distance, radius float64) float64) Kernel {
	k := make(Kernel, window/2+1)
	sum := 0.0
	for d := range k {
		k[d] = weight(float64(d), float64(len(k)-1))
		sum += 2 * k[d]
	}
	sum -= k[0]
	for d := range k {
		k[d] /= sum
	}
	return k
}

// Gain returns the factor by which the kernel scales the variance of white noise.
func (k Kernel) Gain() float64 {
	sum := -k[0] * k[0]
	for _, w := range k {
		sum += 2 * w * w
	}
	return sum
}

// Smoother convolves signals, reusing its buffer. Its zero value is ready.
type Smoother struct {
	padded []float64
}

// Apply smooths y into dst, whose space it reuses and which may be y itself.
// Beyond its ends, y is taken to stay level.
func (s *Smoother) Apply(k Kernel, dst, y []float64) []float64 {
	n, radius := len(y), len(k)-1
	if n == 0 {
		return dst[:0]
	}
	const step = 16 // of the vector code
	s.padded = Resize(s.padded, n+2*radius)
	for i := range radius {
		s.padded[i], s.padded[radius+n+i] = y[0], y[n-1]
	}
	copy(s.padded[radius:], y)
	if dst = Resize(dst, n); HasVectors && n >= step {
		// The last step may overlap the one before.
		convolveAVX2(dst[:n&^(step-1)], s.padded, k)
		convolveAVX2(dst[n-step:], s.padded[n-step:], k)
		return dst
	}
	i := 0
	// Four outputs at a time share each weight, and keep four sums in flight.
	for ; i+4 <= n; i += 4 {
		p := s.padded[i : i+2*radius+4]
		c := (*[4]float64)(p[radius:])
		a0, a1, a2, a3 := k[0]*c[0], k[0]*c[1], k[0]*c[2], k[0]*c[3]
		for d := 1; d <= radius; d++ {
			w, l, r := k[d], (*[4]float64)(p[radius-d:]), (*[4]float64)(p[radius+d:])
			a0 += w * (l[0] + r[0])
			a1 += w * (l[1] + r[1])
			a2 += w * (l[2] + r[2])
			a3 += w * (l[3] + r[3])
		}
		*(*[4]float64)(dst[i:]) = [4]float64{a0, a1, a2, a3}
	}
	for ; i < n; i++ {
		sum := k[0] * s.padded[i+radius]
		for d := 1; d <= radius; d++ {
			sum += k[d] * (s.padded[i+radius-d] + s.padded[i+radius+d])
		}
		dst[i] = sum
	}
	return dst
}
