package quality

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/peak"
)

func TestVectorsMeasureAndWeighAsPlainCodeDoes(t *testing.T) {
	if !dsp.HasVectors {
		t.Skip("this processor has no AVX2")
	}
	defer func() { dsp.HasVectors = true }()
	random := rand.New(rand.NewPCG(1, 1))
	for n := 1; n < 700; n++ { // to beyond the table of bells
		y, width := make([]float64, n), 0.5+30*random.Float64()
		for i := range y {
			y[i] = 1000*math.Exp(-math.Pow(float64(i-n/2)/width, 2)/2) + 50*random.Float64()
		}
		var network Network
		var values Values
		for i := range values {
			values[i], network.scale[i] = random.NormFloat64(), 1
			for u := range hiddenUnits {
				network.hidden[i][u], network.outputs[u] = random.NormFloat64(), random.NormFloat64()
			}
		}
		with := func(vectors bool) [2]float64 {
			dsp.HasVectors = vectors
			return [2]float64{gaussError(y, peak.Bounds{Hi: n - 1}, n/2), network.Predict(&values)}
		}
		if got, want := with(true), with(false); got != want {
			t.Fatalf("%d points: got %v, want %v", n, got, want)
		}
	}
}

func TestSymmetryIsTheLongestRiseWithItsFall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		y, baseline := make([]float64, 40), make([]float64, 40)
		for i := range y {
			y[i] = float64(random.IntN(12))
		}
		want := 0
		for i, rise, fall := 1, 0, 0; i < len(y); i++ {
			switch {
			case y[i] == 0:
				rise, fall = 0, 0
			case y[i] <= y[i-1]:
				fall++
			case fall > 0:
				rise, fall = 1, 0
			default:
				rise++
			}
			want = max(want, 2*min(rise, fall))
		}
		if m := MeasureMaven(y, baseline, peak.Bounds{Hi: len(y) - 1}, Totals{}); m.Width >= 5 && m.Symmetry != want {
			t.Fatalf("%v: got %d, want %d", y, m.Symmetry, want)
		}
	}
}
