package ms

import "sort"

// Warp maps one run's raw time to the study's time. It is linear between its
// knots, which ascend strictly in both times, and a plain shift beyond them.
// The zero Warp changes nothing.
type Warp struct {
	Raw, Aligned []float64
}

// Apply returns the study's time for a raw time.
func (w Warp) Apply(rt float64) float64 {
	n := len(w.Raw)
	switch {
	case n == 0:
		return rt
	case rt <= w.Raw[0]:
		return rt + (w.Aligned[0] - w.Raw[0])
	case rt >= w.Raw[n-1]:
		return rt + (w.Aligned[n-1] - w.Raw[n-1])
	}
	i := sort.SearchFloat64s(w.Raw, rt)
	part := (rt - w.Raw[i-1]) / (w.Raw[i] - w.Raw[i-1])
	before, after := w.Aligned[i-1]-w.Raw[i-1], w.Aligned[i]-w.Raw[i]
	return rt + before + part*(after-before)
}

// Inverse returns the warp from the study's time back to raw time.
func (w Warp) Inverse() Warp { return Warp{Raw: w.Aligned, Aligned: w.Raw} }
