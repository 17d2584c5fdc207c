package dsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWaveletsLoseNothingWithoutAThreshold(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 15, 16, 17, 100, 1001} {
		y := make([]float64, n)
		for i := range y {
			y[i] = r.NormFloat64()
		}
		if got := Denoise(y, 6, 0); !slices.EqualFunc(got, y, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%d points have changed", n)
		}
	}
}

func TestDenoisingKeepsAPeak(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	clean, noisy := make([]float64, 2000), make([]float64, 2000)
	for i := range clean {
		clean[i] = 100 * math.Exp(-math.Pow(float64(i-700)/40, 2))
		noisy[i] = clean[i] + r.NormFloat64()
	}
	squares := 0.0
	for i, v := range Denoise(noisy, 5, 6) {
		squares += (v - clean[i]) * (v - clean[i])
	}
	if left := math.Sqrt(squares / 2000); left > 0.35 {
		t.Errorf("noise of 1 has become %g", left)
	}
}

func TestHaarIsASlope(t *testing.T) {
	if got := Haar([]float64{0, 0, 1, 3, 1, 0, 0}, 2); !slices.Equal(got, []float64{0, 1, 4, 3, -3, -4, -1}) {
		t.Errorf("got %v", got)
	}
}
