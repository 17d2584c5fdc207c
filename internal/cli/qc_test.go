package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv"
)

func controlled(t *testing.T, args ...string) string {
	t.Helper()
	out := t.TempDir()
	must(t, append([]string{"qc", "-o", out}, args...)...)
	return out
}

// metricsOf returns the rows of qc.csv by "sample metric level args element".
func metricsOf(t *testing.T, out string) map[string]row {
	t.Helper()
	rows := map[string]row{}
	for _, r := range rowsOf(t, out, "qc.csv") {
		key := strings.Join(strings.Fields(fmt.Sprintln(r["sample"], r["metric"], r["ms_level"], r["args"], r["element"])), " ")
		if rows[key] != nil {
			t.Errorf("%s is there twice", key)
		}
		rows[key] = r
	}
	return rows
}

func TestMsQualitysValuesAreReproduced(t *testing.T) {
	t.Parallel()
	for name, path := range map[string]func(*testing.T) string{
		"S30657":                         func(t *testing.T) string { return testenv.Data(t, "polarity-switching/S30657.mzML.gz") },
		"Blank_129I_1L_pos_20240207-MS3": func(t *testing.T) string { return testenv.Data(t, "dda/Blank_129I_1L_pos_20240207-MS3.mzML.gz") },
		"BSA1":                           func(t *testing.T) string { return testenv.Example(t, "BSA/BSA1.mzML") },
		"Ecoli_MS2_small":                func(t *testing.T) string { return testenv.Example(t, "ID/Ecoli_MS2_small.mzML") },
	} {
		t.Run(name, func(t *testing.T) {
			var want []struct {
				Metric, Args, Accession, Element, Status string
				FilterEmptySpectra                       bool
				MsLevel                                  int
				Value                                    float64
			}
			if err := json.Unmarshal([]byte(contents(t, testenv.Data(t, "qc/"+name+".json"))), &want); err != nil || len(want) != 360 {
				t.Fatal(len(want), err)
			}
			got := map[bool]map[string]row{}
			for _, filter := range []bool{false, true} {
				got[filter] = metricsOf(t, controlled(t, path(t), "--definitions", "msquality", fmt.Sprint("--filter-empty=", filter)))
			}
			for _, w := range want {
				r := got[w.FilterEmptySpectra][strings.Join(strings.Fields(fmt.Sprintln(name, w.Metric, w.MsLevel, w.Args, w.Element)), " ")]
				mended := w.Metric == "numberEmptyScans" || w.Metric == "msSignal10xChange" || strings.HasPrefix(w.Metric, "ratioCharge") && r["value"] == "0"
				right := math.Abs(r.number("value")-w.Value) <= 1e-9*math.Abs(w.Value)
				if w.Status != "ok" {
					right = mended || r["value"] == w.Status || r["value"] == "" && w.Status[0] == 'N'
				}
				if r == nil || !right || r["accession"] != w.Accession {
					t.Errorf("got %v, want %+v", r, w)
				}
			}
		})
	}
}

func TestMzXMLHasThePrecursorsOfItsMzML(t *testing.T) {
	t.Parallel()
	want, got := metricsOf(t, controlled(t, testenv.Data(t, "polarity-switching/S30657.mzML.gz"))), metricsOf(t, controlled(t, testenv.Data(t, "polarity-switching/S30657.mzXML.gz")))
	for _, metric := range []string{"precursorIntensityMean", "meanCharge", "medianPrecursorMz"} {
		if key := "S30657 " + metric + " 2 identificationLevel=all"; !(math.Abs(got[key].number("value")/want[key].number("value")-1) < 1e-5) {
			t.Errorf("got %v, want %v", got[key], want[key])
		}
	}
}

func TestFaultsAreFlaggedAndCanBeLeftOut(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--runs", "20", "--faults", "5", "--seed", "31", "--scans", "800", "--compounds", "200")
	sheet := filepath.Join(study, "samples.csv")
	alone := controlled(t, study, "--samples", sheet, "--threads", "3")
	var f score.Flags
	if err := f.Add(study, alone); err != nil || f.Faults != 5 || f.Sound != 13 || f.Missed != nil || f.False != nil {
		t.Errorf("got %+v, %v", f, err)
	}
	out := t.TempDir()
	must(t, "run", study, "-o", out, "--samples", sheet, "--threads", "1").expect(t, 0, "flags 5 runs", "failed injection?")
	within := metricsOf(t, out)
	for key, r := range metricsOf(t, alone) {
		if within[key]["value"] != r["value"] {
			t.Errorf("%s is %s alone, and %s in a run", key, r["value"], within[key]["value"])
		}
	}
	if contents(t, out, "qc_flags.csv") != contents(t, alone, "qc_flags.csv") || within["blank_01 carryOver 0"] == nil || within["A_01 numberFeatures 0"] == nil {
		t.Error("a run must give the same flags, and more metrics")
	}
	faulty := readTable(t, study, "truth_faults.csv").Texts("sample")
	must(t, "run", study, "-o", out, "--samples", sheet, "--skip-flagged").expect(t, 0, "in 15 samples", "5 files skipped")
	excluded := analysed(t, study, "--samples", sheet, "--exclude", strings.Join(faulty, ", "))
	if contents(t, out, "features.csv") != contents(t, excluded, "features.csv") || slices.Contains(readTable(t, out, "features.csv").Header, faulty[0]) {
		t.Error("both ways must leave the same runs out")
	}
	call(t.Context(), "qc", study, "-o", out, "--exclude", "A_1x").expect(t, 2, "the nearest is")
}

func TestShiftsAreThoseThatWerePutIn(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for run := range 5 {
		var ions []ion
		for i := range 30 {
			ions = append(ions, ion{(100 + 7.3*float64(i)) * (1 + 8e-6*float64(run/4)), 20 + 4*float64(i) + 12*float64(run/4), 2, 1e6})
		}
		plainRun(t, filepath.Join(dir, fmt.Sprint(run, ".mzML")), ms.Positive, 0.5, ions...)
	}
	got := metricsOf(t, controlled(t, dir))
	for metric, want := range map[string]float64{"rtShift": 12, "mzError": 8, "medianPeakWidth": 2 * 2.3548, "markersFound": 1} {
		if r := got["4 "+metric+" 0"]; !(math.Abs(r.number("value")/want-1) < 0.03) || r["accession"] != "" {
			t.Errorf("got %v, want %g", r, want)
		}
	}
}

func TestOddRunsAreToldOfAndStopNothing(t *testing.T) {
	t.Parallel()
	study, out := simulated(t, "--runs", "2"), t.TempDir()
	whole := contents(t, study, "A_01.mzML")
	cut := put(t, whole[:len(whole)/2], study, "cut.mzML")
	for name, scans := range map[string]int{"none": 0, "one": 1} {
		head, _, _ := strings.Cut(whole, fmt.Sprintf(`<spectrum index="%d"`, scans))
		put(t, head+"</spectrumList></run></mzML>", study, name+".mzML")
	}
	must(t, "qc", study, "-o", out).expect(t, 0, "cut: ", "none: it holds no signal", "Too few runs to judge", "2 flagged, 0 passed, 3 not judged")
	if got := metricsOf(t, out); got["none numberSpectra 1"]["value"] != "0" || got["one numberSpectra 1"]["value"] != "1" || len(rowsOf(t, out, "qc_wide.csv")) != 5 {
		t.Errorf("got %v", got)
	}
	checkMzQC(t, out)
	call(t.Context(), "qc", cut, "-o", out).expect(t, 1, "cut.mzML")
}

func TestMetricsCanBeChosen(t *testing.T) {
	t.Parallel()
	study, out := simulated(t, "--runs", "1"), t.TempDir()
	must(t, "qc", study, "-o", out, "--metrics", "MS:4000059, totalsignal")
	if got := readTable(t, out, "qc_wide.csv").Header[6:]; !slices.Equal(got, []string{"totalSignal", "numberSpectra_MS1"}) || len(metricsOf(t, out)) != 2 {
		t.Errorf("got %v", got)
	}
	must(t, "qc", study, "-o", out, "--metrics", "totalSignal").expect(t, 0, "there is no qc.mzqc")
	if _, err := os.Stat(filepath.Join(out, "qc.mzqc")); err == nil {
		t.Error("the earlier qc.mzqc is still there")
	}
	call(t.Context(), "qc", study, "-o", out, "--metrics", "rtIqrs").expect(t, 2, `the nearest is "rtIqr"`)
}

func TestTransitionsHaveTheMetricsOfChromatograms(t *testing.T) {
	t.Parallel()
	for _, run := range bothWays(t, monitoring(191, 0, ms.Range{}, bell{111, 1, 1e6}), monitoring(89, 0, ms.Range{}, bell{43, 3, 1e5})) {
		out := controlled(t, run)
		got := metricsOf(t, out)
		for key, want := range map[string]float64{"xicFwhm 0 transition=191/111+": 2 * 2.3548, "maxIntensity 0 transition=89/43+": 1e5, "numberTransitions 0": 2, "chromatographyDuration 0": 240} {
			if !(math.Abs(got["s "+key].number("value")/want-1) < 0.05) {
				t.Errorf("%s: got %v, want %g", key, got["s "+key], want)
			}
		}
		checkMzQC(t, out)
	}
}

func TestIdentificationsComeFromAFileOrTheLibrary(t *testing.T) {
	t.Parallel()
	fragments := []bell{{80, 1, 1e5}, {120, 1, 5e4}, {150, 1, 3e4}}
	known, unknown := fragmenting(200, 1, 20, fragments...), fragmenting(300, 1, 20, bell{90, 2, 1e5})
	known.when, unknown.when = ms.Range{Min: 0.99, Max: 1.01}, ms.Range{Min: 1.98, Max: 2.02}
	dir := t.TempDir()
	run := makeRun(t, dir, survey(bell{200, 1, 1e6}, bell{300, 2, 1e6}), known, unknown)
	const identified, other = "s medianPrecursorMz 2 identificationLevel=identified", "s medianPrecursorMz 2 identificationLevel=unidentified"
	if got := metricsOf(t, controlled(t, run)); got[identified] != nil || got[other] != nil {
		t.Errorf("got %v without identifications", got[identified])
	}
	library := put(t, "Name: x\nPrecursorMZ: 200\nNum Peaks: 3\n80 100\n120 50\n150 30\n", dir, "l.msp")
	// The first MS2 scan follows 120 survey scans.
	for _, out := range []string{analysed(t, run, "--library", library), controlled(t, run, "--identifications", put(t, "file,scan\ns.raw,index=120\n", dir, "ids.csv"))} {
		if got := metricsOf(t, out); got[identified]["value"] != "200" || got[other]["value"] != "300" || checkMzQC(t, out) != 2 {
			t.Errorf("got %v and %v", got[identified], got[other])
		}
	}
	must(t, "qc", run, "-o", t.TempDir(), "--identifications", put(t, "scan\n9999\n", dir, "ids.csv")).expect(t, 0, "another run's")
	call(t.Context(), "qc", run, "-o", t.TempDir(), "--identifications", put(t, "file,scan\na,1\nb,2\n", dir, "ids.csv")).expect(t, 1, "none of these runs")
}
