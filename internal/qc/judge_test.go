package qc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
)

// sequence makes sound runs whose time creeps by 100 s from the first to the last.
func sequence(n int) (samples []ms.Sample, vitals []*Vitals) {
	r := rand.New(rand.NewPCG(8, 1))
	for i := range n {
		v := &Vitals{kind: "positive"}
		v.numbers = [vitalCount]float64{
			totalSignal: 1e9 * math.Exp(0.3*r.NormFloat64()), peakSignal: 1e8 * math.Exp(0.4*r.NormFloat64()), runLength: 600,
			rtShift: 100*float64(i)/float64(n) + 2*r.NormFloat64(), mzError: 1.5 * r.NormFloat64(), peakWidth: 5, relativeWidth: 1, markersFound: 0.9,
		}
		samples, vitals = append(samples, ms.Sample{Role: ms.RoleSample, Order: i + 1}), append(vitals, v)
	}
	return samples, vitals
}

func flagged(verdicts []Verdict) map[int]string {
	kinds := map[int]string{}
	for i, v := range verdicts {
		for _, f := range v.Flags {
			kinds[i] += f.Kind
		}
	}
	return kinds
}

func TestJumpShowsAgainstSlowDrift(t *testing.T) {
	samples, vitals := sequence(1000)
	vitals[400].numbers[rtShift] += 20
	for _, v := range vitals[600:700] { // too many in a row for their neighbours to tell
		v.numbers[totalSignal] /= 50
	}
	vitals[10].numbers[relativeWidth], vitals[20].numbers[markersFound] = 2, 0.1
	verdicts, _ := Judge(samples, vitals)
	if got := flagged(verdicts); got[400] != "rt-shift" || got[650] != "low-signal" || got[10] != "broad-peaks" || got[20] != "other-ions" || len(got) > 103+10 {
		t.Errorf("got %v", got)
	}
}

func TestRunsAreJudgedAmongTheirOwnRoleAndKind(t *testing.T) {
	samples, vitals := sequence(24)
	for i := range 6 {
		samples[i].Role, vitals[i].numbers[totalSignal], vitals[i].numbers[peakSignal] = ms.RoleBlank, 1e6, 0
	}
	vitals[0].numbers[peakSignal] = 1e7
	vitals[6].kind, vitals[6].numbers[totalSignal] = "negative", 1e6
	vitals[7].numbers[totalSignal] = 0
	verdicts, notes := Judge(samples, vitals)
	if got := fmt.Sprint(flagged(verdicts), verdicts[6].Judged, len(notes)); got != "map[0:high-signal 7:no-signal] false 1" {
		t.Errorf("got %s, %q", got, notes)
	}
}

func TestFallsOfTheMethodAreNoDropouts(t *testing.T) {
	var runs []*Vitals
	for run := range 6 {
		var total Trace
		for i := range 1000 {
			y := 100 + 1e4*math.Exp(-math.Pow(float64(i-200), 2)/2) // a peak with steep sides
			if i >= 900 || run == 0 && i >= 500 && i < 530 {
				y = 5
			}
			total.RT, total.Y = append(total.RT, float64(i)/100), append(total.Y, y)
		}
		runs = append(runs, (&Record{Streams: []Trace{total}, Scans: []Scan{{}, {Figures: Figures{Time: 600}}}}).Vitals())
	}
	panel := NewPanel(runs)
	for run, v := range runs {
		if panel.Compare(v); v.numbers[dropouts] != float64(1-min(run, 1)) || v.numbers[dropoutShare] != 0.03*v.numbers[dropouts] {
			t.Errorf("run %d: got %v", run, v.numbers)
		}
	}
}

func TestPooledCVAndCarryOver(t *testing.T) {
	f := NewFeatures([]ms.Sample{{Role: ms.RoleQC, Order: 1}, {Role: ms.RoleQC, Order: 2}, {Role: ms.RoleQC, Order: 5}, {Role: ms.RoleSample, Order: 3}, {Role: ms.RoleBlank, Order: 4}})
	peaks := []ms.Peak{{Origin: ms.Detected}, {Origin: ms.Detected}, {Origin: ms.Filled}, {Origin: ms.Detected}, {Origin: ms.Filled}}
	if cv, carried := f.Add(&ms.Feature{Peaks: peaks}, []float64{90, 100, 110, 1000, 20}); math.Abs(cv-0.1) > 1e-12 || carried != 0.02 {
		t.Errorf("got %g and %g", cv, carried)
	}
	peaks[4].Origin = ms.Absent
	f.Add(&ms.Feature{Peaks: peaks}, []float64{90, 100, 110, 1000, 0})
	expect(t, f.Values(4), map[string][]float64{"carryOver 0": {0.01}, "filledFraction 0": {0.5}, "numberFeatures 0": {0}})
	expect(t, f.Values(0), map[string][]float64{"carryOver 0": nil, "numberFeatures 0": {2}})
}

func TestComponentsFollowWhatVariesTogether(t *testing.T) {
	r := Report{Columns: []Column{{Label: "a"}, {Label: "constant"}, {Label: "b"}, {Label: "c"}}}
	for _, x := range []float64{-2, -1, 0, 1, 2} {
		r.Runs = append(r.Runs, RunReport{Values: []float64{x, 7, 10 * x, x * x}})
	}
	r.AddComponents()
	if c := r.Components; c[0].Drivers[2] != "c" || c[1].Drivers[0] != "c" || math.Abs(c[0].Share+c[1].Share-1) > 1e-9 || r.Runs[4].Scores[0] <= 0 || math.Abs(r.Runs[2].Scores[0]) > 1e-9 {
		t.Errorf("got %+v", r)
	}
}

// switching makes a run with a background and peaks in each polarity. A gain below zero leaves a scan out.
func switching(gain func(p ms.Polarity, x float64) float64, negativePPM, fragments float64) *Vitals {
	r := &Record{Tolerance: ms.Tolerance{PPM: 4}, Scans: []Scan{{"", Figures{Level: 1, Polarity: ms.Positive}}, {"", Figures{Time: 600, Level: 1, Polarity: ms.Negative}}, {"", Figures{Time: 1, Level: 2}}}}
	r.Scans[2].All.Intensity = fragments
	for _, p := range []ms.Polarity{ms.Negative, ms.Positive} {
		var total Trace
		for i := range 1000 {
			if y := gain(p, float64(i)/1000); y >= 0 {
				total.RT, total.Y = append(total.RT, float64(i)/100), append(total.Y, y*(100+30*math.Sin(float64(i))))
			}
		}
		for i := range 40 + 40*int(p+1) {
			mz := (100 + 3*float64(i)) * (1 + negativePPM*float64(1-p)/2e6)
			r.Markers = append(r.Markers, Marker{Landmark: ms.Landmark{MZ: mz, RT: 1 + float64(i%40)/5, Height: 1e5, Width: 0.1, Polarity: p}})
		}
		r.Streams = append(r.Streams, total)
	}
	return r.Vitals()
}

func TestFaultsOfAPartOfARun(t *testing.T) {
	during := func(from, to, level float64) func(ms.Polarity, float64) float64 {
		return func(_ ms.Polarity, x float64) float64 {
			return map[bool]float64{true: level, false: 1}[x >= from && x < to]
		}
	}
	sound := during(0, 0, 1)
	for name, c := range map[string]struct {
		run  *Vitals
		want string
	}{
		"an empty start":         {switching(during(0, 0.4, 0), 0, 1e6), "dropouts"},
		"a weak start":           {switching(during(0, 0.3, 0.05), 0, 1e6), "dropouts"},
		"a pause":                {switching(during(0.4, 0.6, -1), 0, 1e6), "dropouts"},
		"a slow fade":            {switching(func(_ ms.Polarity, x float64) float64 { return min(1, math.Exp(20*(0.6-x))) }, 0, 1e6), "dropouts"},
		"one polarity weak":      {switching(func(p ms.Polarity, _ float64) float64 { return 0.52 + 0.48*float64(p) }, 0, 1e6), "dropouts"},
		"one polarity off":       {switching(sound, 20, 1e6), "mass-drift"},
		"no MS2":                 {switching(sound, 0, 0), "low-ms2"},
		"half as strong overall": {switching(during(0, 1, 0.5), 0, 1e6), ""},
	} {
		runs := []*Vitals{c.run}
		for range 9 {
			runs = append(runs, switching(sound, 0, 1e6))
		}
		panel := NewPanel(runs)
		for _, v := range runs {
			panel.Compare(v)
		}
		verdicts, _ := Judge(make([]ms.Sample, len(runs)), runs)
		if got := flagged(verdicts); got[0] != c.want || len(got) > 1 {
			t.Errorf("%s: got %v", name, verdicts)
		}
	}
}

func TestTailOfTheLastPeakIsNoNotch(t *testing.T) {
	y := append(slices.Repeat([]float64{6e5}, 50), 4.5e5, 2e5, 9e4, 3e4, 1e4, 1e4, 1e4)
	if got := notches(y, sharp); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestLoneRunOfAnotherMethodIsFlagged(t *testing.T) {
	samples, vitals := sequence(30)
	vitals[3].kind = "negative"
	if verdicts, notes := Judge(samples, vitals); fmt.Sprint(flagged(verdicts), notes) != "map[3:other-method] []" {
		t.Errorf("got %v", verdicts)
	}
}
