package ms

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// split describes the streams of 60 scans as "polarity scans serves".
func split(describe func(i int, s *Spectrum)) (string, Disorder) {
	var splitter Splitter
	for i := range 60 {
		s := Spectrum{Scan: Scan{RT: float64(i), Polarity: Positive, Window: Range{100, 1000}}, MZ: []float64{110, 200, 300, 400, 990}}
		describe(i, &s)
		_, _ = splitter.Add(&s)
	}
	streams, disorder := splitter.Streams()
	var parts []string
	for _, s := range streams {
		parts = append(parts, fmt.Sprintf("%v%d:%.0f-%.0f", s.Polarity, len(s.RT), s.Serves.Min, min(s.Serves.Max, 9999)))
	}
	return strings.Join(parts, " "), disorder
}

func TestStreams(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		describe func(int, *Spectrum)
		want     string
	}{
		"polarity switching":  {func(i int, s *Spectrum) { s.Polarity = Polarity(1 - 2*(i%2)) }, "+30:0-9999 -30:0-9999"},
		"alternating windows": {func(i int, s *Spectrum) { s.Window = []Range{{70, 420}, {380, 1000}}[i%2] }, "+30:0-400 +30:400-9999"},
		"windows in filter lines": {func(i int, s *Spectrum) {
			s.Window, s.Filter = Range{}, []string{"FTMS + p ESI Full ms [70.00-400.00]", "FTMS + p ESI Full lock ms [400.00-900.00]"}[i%2]
		}, "+30:0-400 +30:400-9999"},
		"alternating without windows": {func(i int, s *Spectrum) {
			if s.Window = (Range{}); i%2 == 1 {
				s.MZ = []float64{1010, 1100, 1200, 1300, 1400}
			}
		}, "+30:0-1000 +30:1000-9999"},
		"observed range as window": {func(_ int, s *Spectrum) {
			s.Window = Range{100 + float64(random.IntN(3))/10, 1000 - float64(random.IntN(3))/10}
		}, "+60:0-9999"},
		"segments in time": {func(i int, s *Spectrum) { s.Window.Max = []float64{410, 463, 424, 410}[i/15] }, "+60:0-9999"},
		"lock mass": {func(i int, s *Spectrum) {
			if i%10 == 0 {
				s.Mode, s.Window = "function 3", Range{50, 2000}
			}
		}, "+6:0-0 +54:0-9999"},
		"windows that mostly overlap": {func(i int, s *Spectrum) { s.Window = []Range{{70, 400}, {100, 1000}}[i%2] }, "+30:0-250 +30:250-9999"},
		"dependent SIM scans": {func(i int, s *Spectrum) {
			s.Filter = []string{"FTMS + p ESI Full ms [70-1000]", fmt.Sprintf("FTMS + p ESI d SIM ms [%d-%d]", 100+i, 104+i)}[i%2]
		}, "+30:0-9999 +30:0-0"},
		"low and high energy": {func(i int, s *Spectrum) { s.Mode = fmt.Sprint("function ", 1+i%2) }, "+30:0-9999 +30:0-0"},
	} {
		if got, disorder := split(c.describe); got != c.want || disorder != (Disorder{}) {
			t.Errorf("%s: got %q and %+v, want %q", name, got, disorder, c.want)
		}
	}
}

func TestScansOutOfTimeOrderAreSortedAndCounted(t *testing.T) {
	got, disorder := split(func(i int, s *Spectrum) {
		if rt, ok := map[int]float64{10: 0, 20: 4.5, 30: math.NaN()}[i]; ok {
			s.RT = rt
		}
	})
	if want := (Disorder{Untimed: 1, Backward: 2, Repeated: 1}); got != "+58:0-9999" || disorder != want {
		t.Errorf("got %q and %+v", got, disorder)
	}
}

func TestWarp(t *testing.T) {
	w := Warp{Raw: []float64{1, 3}, Aligned: []float64{2, 6}}
	for raw, aligned := range map[float64]float64{0: 1, 1: 2, 2: 4, 3: 6, 5: 8} {
		if got, back := w.Apply(raw), w.Inverse().Apply(aligned); got != aligned || back != raw {
			t.Errorf("%g maps to %g, and %g back to %g", raw, got, aligned, back)
		}
	}
}

func TestNamesSortAsPeopleDo(t *testing.T) {
	want := []string{"A1", "a1", "a02", "a2", "a10", "a10b", "B"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, CompareNames); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
