package peak

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
)

func gaussian(x, centre, sigma float64) float64 { return math.Exp(-math.Pow((x-centre)/sigma, 2) / 2) }

func TestFindGivesOnePeakEachHoweverWideOrRagged(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	y := make([]float64, 600)
	for i := range y {
		x := float64(i)
		y[i] = (gaussian(x, 50, 2) + 0.5*gaussian(x, 61, 2) + gaussian(x, 300, 30)) * (1 + 0.1*random.NormFloat64())
	}
	tools := Tools{Settings: Defaults()}
	kernel := tools.Kernel(3)
	y = tools.Smooth(kernel, nil, y)
	spans := Find(nil, y, func(i int) float64 { return kernel.Gain()*0.01*y[i]*y[i] + 1e-6 }, 4)
	if len(spans) != 3 {
		t.Fatalf("got %+v", spans)
	}
	for i, want := range [][2]float64{{50, 2}, {61, 2}, {300, 30}} {
		if s := spans[i]; math.Abs(s.Centre-want[0]) > want[1]/4 || math.Abs(s.Width()/(2.355*want[1])-1) > 0.25 {
			t.Errorf("got %+v, want the centre and sigma %v", s, want)
		}
	}
	if spans[0].Hi != spans[1].Lo {
		t.Errorf("the neighbours do not meet: %+v", spans[:2])
	}
}

func TestAreaIsInSecondsWhateverTheScanRateAndSlope(t *testing.T) {
	const height, sigma = 1000, 2.0 // seconds
	for _, interval := range []float64{0.1, 1} {
		var trace Trace
		for i := 0.0; i*interval < 60; i++ {
			s := (i + 0.3*math.Sin(i)) * interval // uneven, as in DDA
			trace.RT, trace.Y = append(trace.RT, s/60), append(trace.Y, 200+3*s+height*gaussian(s, 30, sigma))
		}
		trace.Aligned = trace.RT
		b := Bounds{int(21 / interval), int(39 / interval)}
		tools := Tools{Settings: Defaults()}
		tools.LocalBaseline(&trace, trace.Y, func(float64) float64 { return 100 }, []Bounds{b})
		p := trace.Integrate(b)
		area, under := height*sigma*math.Sqrt(2*math.Pi), 290*60*(p.RTMax-p.RTMin)
		for name, pair := range map[string][2]float64{
			"area": {p.Area, area}, "uncorrected": {p.AreaNotCorrected, area + under}, "height": {p.Height, 1290}, "baseline": {p.Baseline, 290},
			"top": {p.AreaTop, height * (1 + 2*gaussian(interval, 0, sigma)) / 3}, "uncorrected top": {p.AreaTopNotCorrected, p.AreaTop + 290},
		} {
			if math.Abs(pair[0]/pair[1]-1) > 0.02 {
				t.Errorf("every %g s, %s: got %g, want %g", interval, name, pair[0], pair[1])
			}
		}
	}
}

func TestAssign(t *testing.T) {
	at := func(centre, height float64) Place {
		return Place{Bounds: ms.Range{Min: centre - 0.1, Max: centre + 0.1}, Centre: centre, Width: 0.07, Height: height}
	}
	for name, c := range map[string]struct {
		features, peaks []Place
		want            []int
	}{
		"position outranks intensity":   {[]Place{at(5, 1e6)}, []Place{at(5.01, 2e5), at(5.25, 1e6)}, []int{0}},
		"a crumb is not the peak":       {[]Place{at(5, 1e6)}, []Place{at(5, 1e3), at(5.06, 1e6)}, []int{1}},
		"too far is not assigned":       {[]Place{at(5, 1e6)}, []Place{at(5.31, 1e6)}, []int{-1}},
		"shifted isomers keep in order": {[]Place{at(5, 1e6), at(5.15, 1e6)}, []Place{at(5.1, 1e6), at(5.25, 1e6)}, []int{0, 1}},
		"one peak serves one feature":   {[]Place{at(5, 1e6), at(5.15, 1e6)}, []Place{at(5.14, 1e6)}, []int{-1, 0}},
	} {
		grouping, got := DefaultGrouping(), make([]int, len(c.features))
		grouping.MaxRTDiff = 0.3
		if new(Assigner).Assign(&grouping, c.features, c.peaks, got); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestUnrestIsTheNoiseAndNotThePeaks(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	y := make([]float64, 230)
	for i := range y {
		y[i] = 500 + 10*random.NormFloat64() + 1e4*gaussian(float64(i), 100, 2)
	}
	var meter UnrestMeter
	meter.Measure(y, 5, 0, 0)
	if got := math.Sqrt(meter.Near(100).At(500)); got < 8 || got > 13 {
		t.Errorf("got %g, want 10", got)
	}
}

func TestPeakCutByTheRunsStartIsNotItsOwnBaseline(t *testing.T) {
	var trace Trace
	for i := range 60 {
		trace.RT, trace.Y = append(trace.RT, float64(i)/60), append(trace.Y, 10+1000*gaussian(float64(i), 0, 6))
	}
	trace.Aligned = trace.RT
	b, tools := Bounds{2, 30}, Tools{Settings: Defaults()}
	tools.LocalBaseline(&trace, trace.Y, func(float64) float64 { return 100 }, []Bounds{b})
	if got, want := trace.Integrate(b).Area, 1000*6*math.Sqrt(math.Pi/2)*math.Erfc(2.0/6/math.Sqrt2); math.Abs(got/want-1) > 0.02 {
		t.Errorf("got %g, want %g", got, want)
	}
}
