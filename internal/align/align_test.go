package align

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
)

const width = 0.1

// drifted returns run i's raw time for a true one.
func drifted(i int, rt float64) float64 {
	return rt + 0.4*float64(i%3-1) + 0.3*math.Sin(rt/4+float64(2*i))
}

// study has 8 runs of 300 compounds. A tenth of each run's landmarks are false.
func study() []Run {
	random := rand.New(rand.NewPCG(3, 4))
	runs := make([]Run, 8)
	for range 300 {
		mz, rt := 100+800*random.Float64(), 1+18*random.Float64()
		for i := range runs {
			l := ms.Landmark{MZ: mz * (1 + 1e-6*(3*float64(i-4)+0.3*random.NormFloat64())), RT: drifted(i, rt) + 0.005*random.NormFloat64(), Height: 1e5}
			if random.IntN(10) == 0 {
				l.RT += 2 * random.NormFloat64()
			}
			runs[i] = Run{Landmarks: append(runs[i].Landmarks, l), Span: ms.Range{Max: 20}, Order: i + 1}
		}
	}
	return runs
}

func align(t *testing.T, runs []Run, settings Settings) *Alignment {
	t.Helper()
	result, err := Align(t.Context(), runs, Scales{Tolerance: ms.Tolerance{PPM: 4}, Width: width}, settings, 2)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestDriftAndOffsetsAreFound(t *testing.T) {
	fits := align(t, study(), Defaults()).Fits
	for i, fit := range fits {
		for rt := 2.0; rt < 18; rt++ {
			var raws []float64
			for run := range fits {
				raws = append(raws, drifted(run, rt))
			}
			slices.Sort(raws)
			got, typical := fit.Warp.Apply(drifted(i, rt)), (raws[2]+raws[3]+raws[4]+raws[5])/4
			if first := fits[0].Warp.Apply(drifted(0, rt)); math.Abs(got-first) > 0.015 || math.Abs(got-typical) > 0.02 {
				t.Errorf("run %d puts %g at %g, and the first run at %g", i, rt, got, first)
			}
		}
		if got := fit.Offsets[0].PPM - fits[0].Offsets[0].PPM; math.Abs(got-3*float64(i)) > 0.3 || fit.Cautious || !slices.IsSorted(fit.Warp.Aligned) {
			t.Errorf("run %d: offset %g, %+v", i, got, fit)
		}
	}
}

func TestNoneChangesNothing(t *testing.T) {
	for _, fit := range align(t, study(), Settings{Method: "none"}).Fits {
		if !slices.Equal(fit.Warp.Raw, fit.Warp.Aligned) || len(fit.Offsets) > 0 || fit.Cautious {
			t.Errorf("got %+v", fit)
		}
	}
}

func TestBlankBorrowsItsNeighboursWarp(t *testing.T) {
	runs := study()
	runs[7].Landmarks = nil
	fits := align(t, runs, Defaults()).Fits
	if !fits[7].Cautious || fits[7].Borrowed != 6 || !slices.Equal(fits[7].Warp.Aligned, fits[6].Warp.Aligned) {
		t.Errorf("got %+v", fits[7])
	}
	runs[7].Order = 0
	if fit := align(t, runs, Defaults()).Fits[7]; !fit.Cautious || !slices.Equal(fit.Warp.Raw, fit.Warp.Aligned) {
		t.Errorf("without an order: got %+v", fit)
	}
}

func TestChanceLandmarksDoNotSqueezeTime(t *testing.T) {
	runs, random := study(), rand.New(rand.NewPCG(5, 6))
	for i := range runs {
		runs[i].Span.Max = 2
		for j := range runs[i].Landmarks {
			runs[i].Landmarks[j].RT = 2 * random.Float64()
		}
	}
	for i, fit := range align(t, runs, Defaults()).Fits {
		if length := fit.Warp.Apply(2) - fit.Warp.Apply(0); math.Abs(length-2) > 0.3 {
			t.Errorf("run %d now lasts %g minutes of 2", i, length)
		}
	}
}
