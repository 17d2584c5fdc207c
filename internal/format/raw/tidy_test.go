package raw

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/elute-ms/elute/internal/ms"
)

func TestTidyKeepsTheBelievablePointsInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var s ms.Spectrum
		for i := range rapid.IntRange(1, 9).Draw(t, "points") {
			s.MZ, s.Intensity = append(s.MZ, float64(100+i)), append(s.Intensity, float64(1+i))
		}
		spoilt := rapid.SampledFrom([][]float64{s.MZ, s.Intensity}).Draw(t, "array")
		spoilt[rapid.IntRange(0, len(spoilt)-1).Draw(t, "place")] = rapid.SampledFrom([]float64{0, -1, 50, 500, 1e300, math.Inf(1), math.NaN()}).Draw(t, "value")
		var want, got [][2]float64
		for i, mz := range s.MZ {
			if mz >= lowestMZ && mz <= highestMZ && math.Abs(s.Intensity[i]) <= highestIntensity {
				want = append(want, [2]float64{mz, s.Intensity[i]})
			}
		}
		slices.SortFunc(want, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		tidy(&s)
		for i, mz := range s.MZ {
			got = append(got, [2]float64{mz, s.Intensity[i]})
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
