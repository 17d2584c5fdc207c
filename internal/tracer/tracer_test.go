package tracer

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/elute-ms/elute/internal/chem"
)

func model(t *testing.T, formula, tracers, resolution string) *Model {
	t.Helper()
	s := Defaults()
	s.Tracer, s.Resolution = tracers, resolution
	e, err := s.Parse()
	if err != nil {
		t.Fatal(err)
	}
	f := chem.MustParse(formula)
	m, err := e.NewModel(Ion{Formula: f, Sites: e.Tracers.Atoms(f), Gap: e.Gap(f.Mass(), 1)})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The signals come from drawing molecules of glucose atom by atom, half of them from the tracer.
func TestHalfLabelledGlucoseKeepsItsLabel(t *testing.T) {
	const molecules = 400_000
	r, measured := rand.New(rand.NewPCG(1, 2)), make([]float64, 7)
	for i := range molecules {
		mass := 0
		draw := func(atoms int, chance float64, step int) {
			for range atoms {
				if r.Float64() < chance {
					mass += step
				}
			}
		}
		labels := []int{0, 0, 3, 6}[i%4]
		draw(labels, 0.99, 1)
		draw(6-labels, 0.0107, 1)
		draw(12, 0.000115, 1)
		draw(6, 0.00038, 1)
		if draw(6, 0.00205, 2); mass < len(measured) {
			measured[mass]++
		}
	}
	m := model(t, "C6H12O6", "13C", Unit)
	result := Result{Model: m}
	result.Add(measured, nil, 0)
	s := &result.Samples[0]
	for k, want := range []float64{0.5, 0, 0, 0.25, 0, 0, 0.25} {
		if got := s.Corrected[k] / molecules; math.Abs(got-want) > 0.002 {
			t.Errorf("13C%d: got %.4f, want %v", k, got, want)
		}
	}
	if got := m.Enrichment(s, 0); math.Abs(got-0.375) > 0.002 {
		t.Errorf("the enrichment is %v", got)
	}
}

func TestChannelsThatTheResolutionCannotPartAreMergedAndFlagged(t *testing.T) {
	// 13C and 2H differ by 2.9 mDa, which at m/z 89 takes a resolution of 34,000.
	if m := model(t, "C3H7NO2", "13C,2H", "40000"); len(m.Channels) != 4*8 {
		t.Errorf("got %d channels, want the full grid", len(m.Channels))
	}
	m := model(t, "C3H7NO2", "13C,2H", "30000")
	if got := m.Name(m.Channels[1].Labels); len(m.Channels) != 11 || got != "13C1 | 2H1" {
		t.Fatalf("got %d channels, the second %q", len(m.Channels), got)
	}
	result := Result{Model: m}
	result.Add(append([]float64{50, 50}, make([]float64, 9)...), nil, 0)
	if flags, enrichment := result.Flags(0, []int{1}), m.Enrichment(&result.Samples[0], 0); flags != "unresolved" || !math.IsNaN(enrichment) {
		t.Errorf("got %q, and an enrichment of %v", flags, enrichment)
	}
}

func TestResolutionDecidesWhetherCarbonCountsAsNitrogen(t *testing.T) {
	for resolution, want := range map[string]float64{Unit: 5*0.0107/0.9893 + 0.00364/0.99636 + 9*0.000115 + 4*0.00038, "140000": 0.00364 / 0.99636} {
		m := model(t, "C5H9NO4", "15N", resolution)
		if got := m.Share(0, 1) / m.Share(0, 0); math.Abs(got-want) > 1e-5 {
			t.Errorf("%s: got %v, want %v", resolution, got, want)
		}
	}
}

func TestOnlyAnOrbitrapsResolutionFallsWithMZ(t *testing.T) {
	for analyser, want := range map[string]float64{"constant": 0.0166, "orbitrap": 0.0332} {
		if e, _ := (Settings{Purity: "1", Resolution: "80000", Analyser: analyser}).Parse(); math.Abs(e.Gap(800, 1)-want) > 1e-9 {
			t.Errorf("%s: got %v, want %v", analyser, e.Gap(800, 1), want)
		}
	}
}

func TestNoAmountIsNegativeAndAnUnmeasuredOneIsNoZero(t *testing.T) {
	l := model(t, "C20H30O2", "13C", Unit).Correct(append([]float64{100, 0, math.NaN()}, make([]float64, 18)...), 0)
	if !math.IsNaN(l.Corrected[2]) || slices.ContainsFunc(l.Corrected, func(x float64) bool { return x < 0 }) || l.Misfit < poorFit {
		t.Errorf("got %+v", l)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, s := range []Settings{
		{Tracer: "14C", Purity: "1"}, {Tracer: "13C,13C", Purity: "1"}, {Tracer: "13C,15N,2H", Purity: "1"}, {Tracer: "13C", Purity: "99"},
		{Tracer: "13C", Purity: "0,99"}, {Tracer: "13C", Purity: "1", Resolution: "140,000"}, {Tracer: "13C", Purity: "1", Resolution: "140.000"},
	} {
		if _, err := s.Parse(); err == nil {
			t.Errorf("%+v is taken", s)
		}
	}
}
