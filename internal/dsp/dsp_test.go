package dsp

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func near(tolerance float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) <= tolerance }
}

func TestSavitzkyGolayMatchesThePublishedTable(t *testing.T) {
	for window, want := range map[int]Kernel{
		5:  {17.0 / 35, 12.0 / 35, -3.0 / 35},
		11: {89.0 / 429, 84.0 / 429, 69.0 / 429, 44.0 / 429, 9.0 / 429, -36.0 / 429},
		1:  {1},
	} {
		if got := SavitzkyGolay(window); !slices.EqualFunc(got, want, near(1e-15)) {
			t.Errorf("window %d: got %v", window, got)
		}
	}
}

func TestSmoothingIsAPlainConvolutionThatKeepsLevels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		y := rapid.SliceOfN(rapid.Float64Range(0, 100), 1, 60).Draw(t, "y")
		k := rapid.SampledFrom([]func(int) Kernel{Gaussian, MovingAverage, SavitzkyGolay}).Draw(t, "kind")(rapid.IntRange(1, 30).Draw(t, "window"))
		want, total := make([]float64, len(y)), 0.0
		for d := 1 - len(k); d < len(k); d++ {
			total += k[max(d, -d)]
			for i := range y {
				want[i] += k[max(d, -d)] * y[min(max(i+d, 0), len(y)-1)]
			}
		}
		if got := new(Smoother).Apply(k, nil, y); !slices.EqualFunc(got, want, near(1e-9)) || !near(1e-12)(total, 1) {
			t.Fatalf("got %v, want %v; the weights sum to %g", got, want, total)
		}
	})
}

func TestOrderStatisticsAgreeWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(-9, 9), rapid.Just(0.0)), 1, 80).Draw(t, "x")
		sorted := slices.Sorted(slices.Values(x))
		q := rapid.Float64Range(0, 1).Draw(t, "q")
		whole, part := math.Modf(q * float64(len(x)-1))
		want := sorted[int(whole)]*(1-part) + sorted[min(int(whole)+1, len(x)-1)]*part
		middle, mean := sorted[len(x)/4:len(x)-len(x)/4], 0.0
		for _, v := range middle {
			mean += v / float64(len(middle))
		}
		if got, mid := Quantile(slices.Clone(x), q), MidMean(x); !near(1e-12)(got, want) || !near(1e-12)(mid, mean) {
			t.Fatalf("got %g and %g, want %g and %g", got, mid, want, mean)
		}
	})
}

func TestPentadiagonalAgreesWithDenseAlgebra(t *testing.T) {
	const n, lambda = 9, 3.0
	difference := mat.NewDense(n-2, n, nil)
	for i := range n - 2 {
		difference.SetRow(i, slices.Concat(make([]float64, i), []float64{1, -2, 1}, make([]float64, n-3-i)))
	}
	var dense, inverse mat.Dense
	dense.Mul(difference.T(), difference)
	dense.Scale(lambda, &dense)
	var m Pentadiagonal
	m.Reset(n)
	m.Penalise(lambda)
	for i := range n {
		m.Diagonal[i] += float64(1 + i%3)
		dense.Set(i, i, dense.At(i, i)+float64(1+i%3))
	}
	if err := inverse.Inverse(&dense); err != nil {
		t.Fatal(err)
	}
	m.Factor()
	diagonal, first := m.InverseBand()
	for i := range n - 1 {
		column := make([]float64, n)
		column[i] = 1
		m.Solve(column)
		if !slices.EqualFunc(append(column, diagonal[i], first[i]), append(mat.Col(nil, i, &inverse), inverse.At(i, i), inverse.At(i, i+1)), near(1e-12)) {
			t.Errorf("column %d: got %v, %g, %g", i, column, diagonal[i], first[i])
		}
	}
}

func TestBaselinesPassUnderAPeak(t *testing.T) {
	line := func(i int) float64 { return 100 + 0.02*float64(i) }
	y := make([]float64, 600)
	for i := range y {
		y[i] = line(i) + 5000*math.Exp(-math.Pow(float64(i-300)/6, 2)/2)
	}
	var b Baseliner
	for name, c := range map[string]struct{ got, within float64 }{
		"AsLS":     {b.AsLS(nil, y, 1e7, 0.001)[300], 8},
		"envelope": {b.Envelope(nil, y, 100)[300], 2},
		"quantile": {b.Quantile(nil, y, 0.5, Gaussian(5))[300], 2},
	} {
		if !near(c.within)(c.got, line(300)) {
			t.Errorf("%s: got %g, want %g", name, c.got, line(300))
		}
	}
}

func TestCentroidsOfAKnownProfile(t *testing.T) {
	centres, heights := []float64{200.0003, 200.0101, 350.2507}, []float64{1000, 400, 9e5}
	for _, keepZeros := range []bool{true, false} {
		var mz, y []float64
		for x := 199.9; x < 351; x += 0.0007 {
			v := 0.0
			for i, c := range centres {
				v += heights[i] * math.Exp(-math.Pow((x-c)/0.0015, 2)/2)
			}
			if v = math.Floor(v); v > 0 || keepZeros {
				mz, y = append(mz, x), append(y, v)
			}
		}
		mz, y = append(mz, 400.1), append(y, 7) // a lone point
		if !LooksLikeProfile(mz, y, false) || !LooksLikeProfile(mz, y, true) {
			t.Error("not recognised as a profile")
		}
		mz, y = Centroid(mz, y)
		if !slices.EqualFunc(mz, append(centres, 400.1), near(5e-5)) ||
			!slices.EqualFunc(y, append(heights, 7), func(a, b float64) bool { return near(0.03*b)(a, b) }) {
			t.Errorf("zeros %v: got %v, %v", keepZeros, mz, y)
		}
	}
}
