package spectra

import (
	"math"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
)

func points(pairs ...float64) (all []ms.Point) {
	for i := 0; i < len(pairs); i += 2 {
		all = append(all, ms.Point{MZ: pairs[i], Intensity: float32(pairs[i+1])})
	}
	return all
}

// The values are SciPy's, from scipy.stats.entropy and hypergeom.
func TestScores(t *testing.T) {
	s := Scorer{Tolerance: ms.Tolerance{MDa: 10}}
	got := s.Score(points(50, 10, 60, 40, 70, 100, 80, 5), points(50.005, 20, 69.995, 80, 80, 30, 90, 7), 1)
	if got.Matched != 3 || math.Abs(got.Cosine-0.7948836) > 1e-6 || math.Abs(got.Entropy-0.7694283) > 1e-6 || math.Abs(got.Hypergeometric-30.923313) > 1e-5 {
		t.Errorf("got %+v", got)
	}
	if got := s.Score(points(50, 1, 50.004, 99), points(50.002, 1), 1); got.Matched != 1 || math.Abs(got.Cosine-math.Sqrt(0.99)) > 1e-6 {
		t.Errorf("a fragment must match once, and the taller: got %+v", got)
	}
}

func TestConsensusKeepsWhatScansShare(t *testing.T) {
	var scans [][]ms.Point
	for i := range 6 {
		scans = append(scans, points(50+0.001*float64(i%2), 50, 60+float64(i), 20, 100, 100))
	}
	got := Consensus(scans, ms.Tolerance{MDa: 10})
	if len(got) != 2 || math.Abs(got[0].MZ-50.0005) > 1e-9 || got[0].Intensity != 5000 || got[1].Intensity != 10_000 {
		t.Errorf("got %v", got)
	}
}

func TestSearchGoesByPrecursorPolarityAndLimits(t *testing.T) {
	spectrum := func() []ms.Point { return points(50, 10, 60, 40, 70, 100) }
	l := NewLibrary([]ms.Reference{
		{Name: "other mass", Precursor: 200.1, Points: spectrum()}, {Name: "other polarity", Precursor: 200, Polarity: -1, Points: spectrum()},
		{Name: "near", Precursor: 200, Points: points(50, 40, 60, 40, 70, 100)}, {Name: "same", Precursor: 200.005, Points: spectrum()},
		{Name: "same", Precursor: 200, Points: spectrum()}, {Name: "too few", Precursor: 200, Points: points(60, 40, 70, 100)},
		{Name: "unlike", Precursor: 200, Points: points(50, 10, 60, 10, 70, 10, 90, 100)},
	})
	settings := Defaults()
	settings.MDa, settings.PrecursorMDa = AccurateMDa, AccurateMDa
	got := l.Search(&ms.Reference{Precursor: 200, Polarity: 1, Points: spectrum()}, &settings)
	if len(got) != 2 || got[0].Name != "same" || got[1].Name != "near" {
		t.Errorf("got %+v", got)
	}
}
