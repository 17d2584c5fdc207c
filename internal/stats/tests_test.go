package stats

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

var nan = math.NaN()

func expect(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
	for i := range want {
		if math.IsNaN(got[i]) != math.IsNaN(want[i]) || math.Abs(got[i]-want[i]) > tolerance*math.Abs(want[i])+1e-300 {
			t.Errorf("%s: got %v, want %v", what, got, want)
			return
		}
	}
}

func both(statistic, p float64) []float64 { return []float64{statistic, p} }

func TestTestsGiveSciPysValues(t *testing.T) {
	data, err := os.ReadFile("testdata/reference.json")
	var cases []struct {
		A, B, C []float64
		Want    map[string][]float64
	}
	if err != nil || json.Unmarshal(data, &cases) != nil || len(cases) == 0 {
		t.Fatal("no reference values", err)
	}
	var ranker Ranker
	for _, c := range cases {
		expect(t, "Welch", both(Welch(c.A, c.B)), c.Want["welch"], 1e-9)
		expect(t, "Mann-Whitney", both(ranker.MannWhitney(c.A, c.B)), c.Want["mann-whitney"], 1e-9)
		expect(t, "ANOVA", both(ANOVA(c.A, c.B, c.C)), c.Want["anova"], 1e-9)
		if len(c.A) == len(c.B) {
			expect(t, "paired", both(Paired(c.A, c.B)), c.Want["paired"], 1e-9)
		}
	}
}

func TestWithoutSpreadThereIsNoP(t *testing.T) {
	a, b := []float64{0.1, 0.1, 0.1}, []float64{0.7, 0.7, 0.7}
	for _, got := range [][]float64{both(Welch(a, b)), both(Welch(a[:1], []float64{1, 2})), both(ANOVA(a, b)), both(Paired([]float64{0.1, 0.2, 0.7}, []float64{0.2, 0.3, 0.8}))} {
		expect(t, "no spread", got, both(nan, nan), 0)
	}
	expect(t, "all tied", both(new(Ranker).MannWhitney(a, a)), both(4.5, 1), 0)
}

// The values are worked from the definitions, for five tests.
func TestCorrections(t *testing.T) {
	p := []float64{0.04, 0.01, nan, 0.03, 0.01, 0.9}
	for name, want := range map[string][]float64{
		"bh":         {0.05, 0.025, nan, 0.05, 0.025, 0.9},
		"holm":       {0.09, 0.05, nan, 0.09, 0.05, 0.9},
		"bonferroni": {0.2, 0.05, nan, 0.15, 0.05, 1},
		"none":       p,
	} {
		expect(t, name, Adjust(p, name), want, 1e-12)
	}
}

func TestPCAAgreesWithAFullDecomposition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{8, 50}, {150, 300}, {20, 3}} {
		samples, features := size[0], size[1]
		rows, logs := make([][]float64, features), mat.NewDense(samples, features, nil)
		for j := range rows {
			y := make([]float64, samples)
			for i := range y {
				y[i] = random.NormFloat64() + float64(i%2*(j%3))
				rows[j] = append(rows[j], math.Exp(y[i]))
			}
			mean, deviation := stat.MeanStdDev(y, nil)
			for i := range y {
				logs.Set(i, j, (y[i]-mean)/deviation)
			}
		}
		var svd mat.SVD
		var u mat.Dense
		svd.Factorize(logs, mat.SVDThinU)
		svd.UTo(&u)
		components := PCA(rows, 2)
		for k, value := range svd.Values(nil)[:2] {
			c := components[k]
			expect(t, "share", []float64{c.Share}, []float64{value * value / float64(features*(samples-1))}, 1e-8)
			for i, score := range c.Scores {
				if want := math.Copysign(value, c.Scores[0]*u.At(0, k)) * u.At(i, k); math.Abs(score-want) > 1e-5 {
					t.Fatalf("%v: PC%d of sample %d is %g, want %g", size, k+1, i, score, want)
				}
			}
		}
	}
	if got := PCA([][]float64{{0, 0, 0}, {5, 5, nan}}, 2); got != nil {
		t.Errorf("got components of nothing: %v", got)
	}
}
