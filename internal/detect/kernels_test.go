package detect

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// unevenPlan has runs whose scans come at different rates, with jitter and pauses.
func unevenPlan(random *rand.Rand) *Plan {
	sources := make([]Source, 3)
	for i := range sources {
		rt, step := random.Float64(), 0.01*(0.8+0.4*random.Float64())
		for range 3 + random.IntN(300) {
			rt += step * (0.9 + 0.2*random.Float64() + 3*float64(dsp.One(random.IntN(40) == 0)))
			sources[i].RT = append(sources[i].RT, rt)
		}
	}
	p := NewPlan(Study{}, sources)
	p.tolerance = ms.Tolerance{PPM: 10}
	return p
}

func TestScanAtIsABinarySearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		s := &unevenPlan(random).sources[0]
		for _, rt := range s.aligned {
			for _, rt := range []float64{rt, 6*random.Float64() - 1} {
				if got, want := s.scanAt(rt), sort.SearchFloat64s(s.aligned, rt); got != want {
					t.Fatalf("at %g: got %d, want %d", rt, got, want)
				}
			}
		}
	}
}

func TestMergingIsLinearInterpolationByEachKernel(t *testing.T) {
	defer func(had bool) { dsp.HasVectors = had }(dsp.HasVectors)
	random, vectors := rand.New(rand.NewPCG(1, 1)), dsp.HasVectors
	for range 200 {
		p := unevenPlan(random)
		s := &p.sources[0]
		trace := scanTrace{y: make([]float32, len(s.RT)), moment: make([]float32, len(s.RT))}
		for scan := range trace.y {
			if random.IntN(5) > 0 {
				trace.y[scan], trace.moment[scan], trace.touched = 1+random.Float32(), random.Float32()-0.5, append(trace.touched, int32(scan))
			}
		}
		var sparse, plain, fast merged
		for _, m := range []*merged{&sparse, &plain, &fast} {
			m.reset(p)
		}
		sparse.add(s, &trace)
		dsp.HasVectors = false
		plain.addDense(s, &trace)
		dsp.HasVectors = vectors
		fast.addDense(s, &trace)
		if !slices.Equal(fast.sum, plain.sum) || !slices.Equal(fast.moment, plain.moment) || !slices.Equal(fast.tallest, plain.tallest) {
			t.Fatal("the vector code differs from the plain")
		}
		for g := s.first[0]; g < s.first[len(s.RT)-1]; g++ {
			rt := p.grid.time(float64(g))
			i := max(1, sort.SearchFloat64s(s.aligned, rt))
			want := float64(trace.y[i-1]) + float64(trace.y[i]-trace.y[i-1])*(rt-s.aligned[i-1])/(s.aligned[i]-s.aligned[i-1])
			if math.Abs(plain.sum[g]-want) > 1e-5 || math.Abs(sparse.sum[g]-want) > 1e-5 || sparse.tallest[g] != plain.tallest[g] || sparse.moment[g] != plain.moment[g] {
				t.Fatalf("grid point %d has %g and %g, want %g", g, plain.sum[g], sparse.sum[g], want)
			}
		}
	}
}

func TestSweepFindsTheStrongestTrailOfEachCell(t *testing.T) {
	const scans = 30
	random := rand.New(rand.NewPCG(1, 1))
	p, cells := unevenPlan(random), cellScale{origin: math.Float64bits(99), shift: 35}
	points, mz := make([]ms.Point, 5000), 100.0
	for i := range points {
		mz += 1e-4 * random.ExpFloat64()
		points[i] = ms.Point{MZ: mz, Intensity: float32(1 + random.IntN(1000)), Scan: random.Int32N(scans)}
	}
	s := slicer{bars: make([]float32, cells.of(102)), cells: make([]float64, cells.of(102))}
	s.sweep(p, points, scans, cells)

	want, latest := make([]float32, len(s.bars)), map[int32]ms.Point{}
	for _, point := range points {
		has := func(away int32) bool { return latest[point.Scan+away].MZ >= point.MZ*(1-10e-6) }
		if has(0) && latest[point.Scan].Intensity > point.Intensity {
			continue
		}
		latest[point.Scan] = point
		for _, pair := range [][2]int32{{-1, 1}, {-1, -2}, {1, 2}} {
			if a, b := latest[point.Scan+pair[0]], latest[point.Scan+pair[1]]; has(pair[0]) && has(pair[1]) {
				sum := point.Intensity + a.Intensity + b.Intensity
				cell := cells.of((point.MZ*float64(point.Intensity) + a.MZ*float64(a.Intensity) + b.MZ*float64(b.Intensity)) / float64(sum))
				want[cell] = max(want[cell], sum)
				break
			}
		}
	}
	if slices.Max(want) == 0 || !slices.Equal(s.bars, want) {
		t.Errorf("got %v, want %v", s.bars, want)
	}
}
