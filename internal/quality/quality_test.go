package quality

import (
	"compress/gzip"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/peak"
	"github.com/elute-ms/elute/internal/testenv"
)

func TestMavensMeasuresAgreeWithElMavensOwn(t *testing.T) {
	file, err := os.Open(testenv.Data(t, "elmaven/results/targeted.json.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	z, _ := gzip.NewReader(file)
	var export struct {
		Groups []struct {
			Peaks []struct {
				RTMin, RTMax, GaussFitR2, SignalBaselineRatio float64
				Symmetry, PeakWidth                           int
				EIC                                           struct{ RT, Intensity []float64 }
			}
		}
	}
	if err := json.NewDecoder(z).Decode(&export); err != nil {
		t.Fatal(err)
	}
	agree, peaks := map[string]int{}, 0
	for _, g := range export.Groups {
		for _, p := range g.Peaks {
			at := func(rt float64) int { return slices.IndexFunc(p.EIC.RT, func(x float64) bool { return x > rt-1e-4 }) }
			if p.PeakWidth == 0 {
				continue
			}
			y := p.EIC.Intensity
			m := MeasureMaven(y, new(dsp.Baseliner).Quantile(nil, y, 0.8, dsp.Gaussian(11)), peak.Bounds{Lo: at(p.RTMin), Hi: at(p.RTMax)}, Totals{})
			peaks++
			for name, pair := range map[string][2]float64{
				"width": {float64(m.Width), float64(p.PeakWidth)}, "symmetry": {float64(m.Symmetry), float64(p.Symmetry)},
				"Gaussian error": {m.GaussError, p.GaussFitR2}, "signal to noise": {m.signalToNoise(), p.SignalBaselineRatio},
			} {
				if math.Abs(pair[0]-pair[1]) <= 0.05*pair[1] {
					agree[name]++
				} else {
					t.Log(name, pair)
				}
			}
		}
	}
	for _, name := range []string{"width", "symmetry", "Gaussian error", "signal to noise"} {
		if peaks < 10 || 10*agree[name] < 8*peaks {
			t.Errorf("%s agrees for %d peaks of %d", name, agree[name], peaks)
		}
	}
}

const mavenModel = "nnlib network weights data file version 1.0\r\nSize: 9 2 2\r\nHidden layer weights:\r\n" +
	"1\t2\t3\t4\t5\t6\t7\t0.1\t9\t\r\n0\t0\t0\t0\t0\t0\t0\t-0,5\t0\t\r\nOutput layer weights:\r\n2\t-3\t\r\n7\t7\t\r\n"

func TestElMavensModelGetsElMavensInputs(t *testing.T) {
	model, err := Parse(mavenModel)
	if err != nil {
		t.Fatal(err)
	}
	e := Evidence{Maven: Maven{AreaFraction: 0.1, WidthFraction: 0.2, Width: 7, Symmetry: 4, Overlap: -2, GaussError: 0.001, Height: 1e4, Noise: 625, Rank: 1}}
	sigmoid := func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
	// The inputs are 0.1, 0.2, 4/8 x 3, -2, 0.1, 4/10, 0.1, 4 and 0.
	if got, want := model.Score(&e), sigmoid(2*sigmoid(0.1+0.4+4.5-8+0.5+2.4+0.7+0.4)-3*sigmoid(-2)); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestFaultyModelsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "neither",
		mavenModel[:len(mavenModel)-6]: "may be cut off",
		shipped[:len(shipped)/2]:       "damaged",
		"{}":                           "not a model",
		strings.Replace(shipped, `"version":1`, `"version":2`, 1): "newer elute",
		strings.Replace(shipped, `"gaps"`, `"luck"`, 1):           `"luck" is unknown`,
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(mavenModel)
	f.Add(`{"format":"elute quality model","hidden_biases":[0,0,0,0,0,0,0,0,0,0],"hidden_outputs":[1,0,0,0,0,0,0,0,0,0],"inputs":[{"name":"gaps","hidden":[0,0,0,0,0,0,0,0,0,0]}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if model, err := Parse(text); err == nil {
			if q := model.Score(&Evidence{NoiseLevel: 1, Samples: 1, Maven: Maven{Height: 5}}); q < 0 || q > 1 {
				t.Errorf("a quality of %g", q)
			}
		}
	})
}

func randomValues(r *rand.Rand, n *Network) (v Values) {
	for i := range v {
		v[i] = n.mean[i] + r.NormFloat64()/n.scale[i]
	}
	return v
}

func TestShippedModelRoundTripsAndKeepsEachDirection(t *testing.T) {
	n, r := Shipped(), rand.New(rand.NewPCG(1, 1))
	if text, err := n.Marshal(); err != nil || string(text) != shipped {
		t.Errorf("the model does not write as it was read: %v", err)
	}
	for range 200 {
		v := randomValues(r, n)
		for i, input := range Inputs() {
			better := v
			if better[i] += input.Direction; !(n.Predict(&better) >= n.Predict(&v)) {
				t.Fatalf("a better %s lowers the score", input.Name)
			}
		}
	}
}

func TestGradientAgreesWithFiniteDifferences(t *testing.T) {
	n := Shipped()
	e := Example{Values: randomValues(rand.New(rand.NewPCG(2, 2)), n), Weight: 1}
	loss := func() float64 {
		_, _, logit := n.forward(&e.Values)
		return math.Log1p(math.Exp(logit)) - doubt*logit
	}
	var gradient weights
	n.addGradient(&gradient, &e)
	slopes, _ := gradient.each()
	own, _ := n.each()
	for k, w := range own {
		*w += 1e-6
		above := loss()
		*w -= 2e-6
		want := (above - loss()) / 2e-6
		if *w += 1e-6; math.Abs(*slopes[k]-want) > 1e-6 {
			t.Fatalf("weight %d: got %g, want %g", k, *slopes[k], want)
		}
	}
}

func TestAUCIsTheShareOfPairsInOrder(t *testing.T) {
	// Of the six pairs, four are in order and one is tied.
	got := Assess([]float64{0.9, 0.2, 0.6, 0.6, 0.1}, []bool{true, true, true, false, false})
	if math.Abs(got.AUC-4.5/6) > 1e-12 || got.Accuracy != 0.6 {
		t.Errorf("got %+v", got)
	}
}

func TestRankFollowsTheFormula(t *testing.T) {
	if got, want := (Ranking{Quality: 20, Intensity: 10, RT: 5}).Rank(0.6, math.E*math.E-1, 0.1), 0.25*0.1/2; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %g, want %g", got, want)
	}
}
