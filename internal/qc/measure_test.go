package qc

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/testenv"
)

func recordOf(level int, times, totals []float64) *Record {
	r := new(Record)
	for i, t := range times {
		points := ms.Points{Count: int(math.Ceil(totals[i])), Intensity: totals[i]}
		r.Scans = append(r.Scans, Scan{Figures: Figures{Time: t, Level: level, Totals: ms.Totals{Place: i, All: points, Positive: points}}})
	}
	return r
}

// expect checks values by "metric level args".
func expect(t *testing.T, values []Value, want map[string][]float64) {
	t.Helper()
	got := map[string][]float64{}
	for _, v := range values {
		if _, known := catalogue[v.Metric]; !known || v.Term != none && vocabulary[v.Term].name == "" || len(v.Numbers) != max(1, len(v.Elements)) {
			t.Errorf("%+v is not described", v)
		}
		got[strings.TrimSpace(fmt.Sprint(v.Metric, " ", v.Level, " ", v.Args))] = v.Numbers
	}
	for key, numbers := range want {
		if !slices.EqualFunc(got[key], numbers, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("%s: got %v, want %v", key, got[key], numbers)
		}
	}
}

func TestCaseWorkedByHand(t *testing.T) {
	r := recordOf(1, []float64{100, 10, 20, 30, 45, 50, 70}, []float64{3, 5, 50, 5, 100, 200, 40})
	const changes, all = "ticQuartileToQuartileLogRatio 1 mode=TIC_change,relativeTo=previous", " 1 identificationLevel=all"
	expect(t, Measure(r, Settings{Definitions: "msquality"}, nil), map[string][]float64{
		"chromatographyDuration 0": {90}, "ticQuartersRtFraction 1 relative=TRUE": {0, 35. / 90, 40. / 90, 40. / 90, 1},
		"rtOverMsQuarters 1": {10. / 90, 35. / 90, 60. / 90, 1}, "rtIqr" + all: {35}, "rtIqrRate" + all: {3. / 35},
		"areaUnderTic 1": {403}, "areaUnderTicRtQuantiles 1": {50, 105, 200, 43}, "medianTicRtIqr" + all: {70}, "medianTicOfRtRange" + all: {75},
		"msSignal10xChange 1 change=jump": {2}, "msSignal10xChange 1 change=fall": {2}, changes: {missing, 3.0265039322, 0.1923718926},
		"ticQuartileToQuartileLogRatio 1 mode=TIC,relativeTo=previous": {2.0794415417, 0.6286086594, 0.9808292530},
	})
	// The changes are 37, 45, 45, 95, 100 and 160; the quartiles of the times are 25, 45 and 60.
	expect(t, Measure(r, Defaults(), nil), map[string][]float64{
		"ticQuartersRtFraction 1 relative=TRUE": {35. / 90, 5. / 90, 0, 50. / 90}, "rtOverMsQuarters 1": {15. / 90, 20. / 90, 15. / 90, 40. / 90},
		"areaUnderTicRtQuantiles 1": {55, 105, 200, 43}, "medianTicRtIqr" + all: {100}, "msSignal10xChange 1 change=jump": {1}, "msSignal10xChange 1 change=fall": {1},
		changes: {math.Log(70. / 45), math.Log(98.75 / 70), math.Log(160 / 98.75)}, "fastestScanRate 1": {5. / 60}, "peakDensityQuartiles 1": {5, 40, 75},
	})
}

func TestPolaritiesAreKeptApart(t *testing.T) {
	r := recordOf(1, []float64{1, 2, 3, 4, 5, 6}, []float64{1000, 10, 1000, 10, 1000, 200})
	for i := range r.Scans {
		r.Scans[i].Polarity = ms.Polarity(1 - i%2*2)
	}
	expect(t, Measure(r, Settings{Definitions: "msquality"}, nil), map[string][]float64{"msSignal10xChange 1 change=jump": {2}})
	expect(t, Measure(r, Defaults(), nil), map[string][]float64{
		"msSignal10xChange 1 change=jump": {1}, "msSignal10xChange 1 change=fall": {0}, "areaUnderTic 1 polarity=negative": {220}, "numberSpectra 1": {6},
	})
}

func TestPrecursorsKnownAndIdentified(t *testing.T) {
	r := recordOf(2, []float64{10, 20, 30, 40}, []float64{1, 1, 1, 1})
	for i, charge := range []int{2, 0, 3, 2} {
		r.Scans[i].ID = fmt.Sprint("controllerType=0 controllerNumber=1 scan=", 11+i)
		r.Scans[i].Stated = ms.Stated{HasPrecursor: true, MZ: float64(100 * (i + 1)), Intensity: float64(10 * charge), Charge: charge}
	}
	const all, identified, unidentified = " 2 identificationLevel=all", " 2 identificationLevel=identified", " 2 identificationLevel=unidentified"
	expect(t, Measure(r, Settings{Definitions: "msquality"}, nil), map[string][]float64{"meanCharge" + all: {7. / 4}, "precursorIntensityRange 2": {0, 30}})
	expect(t, Measure(r, Defaults(), nil), map[string][]float64{
		"meanCharge" + all: {7. / 3}, "precursorIntensityRange 2": {20, 30}, "meanCharge" + identified: nil, "meanCharge" + unidentified: nil,
		"precursorChargeFractions 2": {0, 0.5, 0.25, 0, 0, 0}, "likelyChargeFractions 2": {0, 0.25},
	})
	expect(t, Measure(r, Settings{Definitions: "msquality", Identifications: "of other runs"}, nil), map[string][]float64{"meanCharge" + identified: nil})
	places, unknown := r.Identify([]string{"11", "scan=11", "index=2", "scan=99"})
	if len(places) != 2 || unknown != 1 {
		t.Errorf("got %v and %d", places, unknown)
	}
	for _, definitions := range []string{"psi", "msquality"} {
		expect(t, Measure(r, Settings{Definitions: definitions}, places), map[string][]float64{
			"meanCharge" + identified: {2.5}, "medianPrecursorMz" + identified: {200}, "medianPrecursorMz" + unidentified: {300}, "ratioCharge3over2" + identified: {1},
		})
	}
}

func TestRunsWithNextToNothing(t *testing.T) {
	for _, definitions := range []string{"psi", "msquality"} {
		settings := Settings{Definitions: definitions}
		expect(t, Measure(new(Record), settings, map[int]bool{}), map[string][]float64{"numberSpectra 1": {0}, "chromatographyDuration 0": {missing}})
		expect(t, Measure(recordOf(1, []float64{5}, []float64{7}), settings, nil), map[string][]float64{
			"chromatographyDuration 0": {0}, "areaUnderTic 1": {7}, "rtIqrRate 1 identificationLevel=all": {missing},
			"rtOverMsQuarters 1": {missing, missing, missing, missing}, "msSignal10xChange 1 change=jump": {0},
		})
		expect(t, Measure(recordOf(1, []float64{5, missing, 3}, []float64{7, 1, 2}), settings, nil), map[string][]float64{
			"chromatographyDuration 0": {missing}, "areaUnderTic 1": {10}, "areaUnderTicRtQuantiles 1": {missing, missing, missing, missing},
		})
		zeros := recordOf(1, []float64{1, 2, 3, 4}, []float64{0, 0, 9, 0})
		expect(t, Measure(zeros, settings, nil), map[string][]float64{"numberEmptyScans 1": {3}, "msSignal10xChange 1 change=jump": {1}, "msSignal10xChange 1 change=fall": {1}})
		settings.FilterEmpty = true
		expect(t, Measure(zeros, settings, nil), map[string][]float64{"numberEmptyScans 1": {0}, "numberSpectra 1": {1}})
	}
}

func TestChromatogramWorkedByHand(t *testing.T) {
	y, rt := []float64{2, 1, 2, 10, 22, 8, 1, 3, 2}, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8}
	expect(t, measureChromatogram(rt, y), map[string][]float64{
		"maxIntensity 0": {22}, "intensityMean 0": {51. / 9}, "intensityQuartiles 0": {2, 2, 8}, "peakCount 0": {9}, "baselineIntensity 0": {1},
		"xicFwhm 0": {60 * (11./12 + 11./14)}, "peakBoundary 0": {60, 360}, "peakWidth 0": {300}, "peakProminence 0": {21},
	})
	for i, x := range rt {
		y[i] = math.Pow(x/8, 3) * math.Pow(1-x/8, 4)
	}
	if got := likenessToABell(rt, y); got[0] < 1-1e-9 || got[1] > 1e-9 {
		t.Errorf("got %v for Beta(4, 5)", got)
	}
}

func TestTermsAreTheVocabularys(t *testing.T) {
	file, err := os.Open(testenv.Data(t, "qc/psi-ms-qc-terms.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, _ := reader.ReadAll()
	for term, own := range vocabulary {
		unit := param{}
		if own.unit != nil {
			unit = *own.unit
		}
		if !slices.ContainsFunc(rows, func(r []string) bool {
			return r[0] == term.String() && r[1] == own.name && r[4] == unit.Accession && r[5] == unit.Name
		}) {
			t.Errorf("%v is not %v", term, own)
		}
	}
}

// The run is dense enough that early scans are forgotten before its end.
func TestPrecursorsPeaksAreTraced(t *testing.T) {
	var tracer precursorTracer
	s := ms.Spectrum{MZ: make([]float64, 4000), Intensity: make([]float64, 4000)}
	for i := range s.MZ {
		s.MZ[i] = 100 + float64(i)/10
	}
	for second := range 2000 {
		s.RT, s.Precursor.MZ = float64(second)/60, 200
		s.Intensity[1000] = 1e6 * math.Exp(-math.Pow(float64(second%100-50)/5, 2)/2)
		if tracer.addSurvey(&s); second%100 == 42 || second%100 == 60 {
			tracer.addFragmentation(&s)
		}
	}
	found := tracer.finish()
	for _, e := range found {
		if len(found) != 40 || e.Height != 1e6 || math.Abs(e.Width-5*2.3548) > 0.05 {
			t.Fatalf("got %d, such as %v", len(found), e)
		}
	}
	if found == nil {
		t.Error("none was found")
	}
}

func TestNoValueOfTheVocabularysIsInfinite(t *testing.T) {
	for _, r := range []*Record{recordOf(1, []float64{5}, []float64{7}), recordOf(1, []float64{1, 2, 3, 4, 5}, []float64{0, 0, 0, 9, 9})} {
		for _, v := range Measure(r, Settings{Definitions: "psi"}, nil) {
			if slices.ContainsFunc(v.Numbers, func(x float64) bool { return math.IsInf(x, 0) }) {
				t.Errorf("got %v", v)
			}
		}
	}
}
