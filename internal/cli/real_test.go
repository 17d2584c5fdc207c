package cli

import (
	"context"
	"encoding/json"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv"
)

func TestInfoGivesTheExpectedValues(t *testing.T) {
	t.Parallel()
	lines := strings.Split(strings.TrimSpace(contents(t, testenv.Data(t, "expected.tsv"))), "\n")
	header := strings.Fields(lines[0])
	for _, line := range lines[1:] {
		want := strings.Fields(line)
		// This file was cropped and kept its old point_count, by which the list
		// reads most points two or three times. It stores 445,769: that is its
		// dimension point_number, and the sum is that of all of intensity_values, by SciPy.
		if want[0] == "faahko/ko15.CDF" {
			want[3], want[4] = "445769", "1240000123"
		}
		var got map[string]any
		if err := json.Unmarshal([]byte(must(t, "info", "--json", testenv.Data(t, want[0])).stdout), &got); err != nil {
			t.Fatal(err)
		}
		for i, name := range header[1:] {
			tolerance := map[string]float64{"intensity": 1e-7, "rt_max": 1e-7}[name]
			if x, _ := strconv.ParseFloat(want[i+1], 64); math.Abs(got[name].(float64)-x) > tolerance*x {
				t.Errorf("%s: %s is %v, want %v", want[0], name, got[name], x)
			}
		}
	}
	must(t, "info", testenv.Data(t, "formats/small-1.0.0.mzml")).expect(t, 0, "5 (2 MS1, 3 MS2)")
}

func TestOrbitrapHasMZminesFeatures(t *testing.T) {
	t.Parallel()
	study := testenv.Data(t, "orbitrap-dda")
	if found, missing := score.MZmine(readTable(t, study, "mzmine_features.csv"), readTable(t, analysed(t, study), "features.csv")); found.Value() < 0.95 {
		t.Errorf("missing %v", missing)
	}
}

func TestFaahKOHasXCMSsPeaksAndLessDrift(t *testing.T) {
	t.Parallel()
	study := testenv.Data(t, "faahko")
	out := analysed(t, study)
	warps, _ := score.ReadWarps(out)
	if r := score.XCMS(readTable(t, study, "xcms_peaks.csv"), readTable(t, out, "features.csv"), warps, 20_000); r.Found.Value() < 0.9 || r.After > r.Before/2 {
		t.Errorf("got %+v", r)
	}
}

func TestDenseNoiseIsNeitherAlignedNorReported(t *testing.T) {
	t.Parallel()
	out := analysed(t, testenv.Data(t, "qtof-replicates"))
	knots := readTable(t, out, "alignment.csv")
	aligned := knots.Numbers("rt_aligned")
	for i, rt := range knots.Numbers("rt_raw") {
		if math.Abs(aligned[i]-rt) > 3.0/60 { // these runs hardly drift
			t.Fatalf("knot %v", knots.Rows[i])
		}
	}
	if n := len(readTable(t, out, "features.csv").Rows); n < 200 || n > 1000 {
		t.Errorf("%d features", n)
	}
}

func TestOnlyFlowInjectionIsTakenForIt(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"flow-injection", "orbitrap-dda", "gcms-13c", "standards", "polarity-switching/pol_switch_a.mzML.gz", "profile/FeatureFinderMetaboIdent_1_input.mzML.gz"} {
		if got := strings.Contains(contents(t, analysed(t, testenv.Data(t, name)), "settings.toml"), "flow-injection = 'yes'"); got != (name == "flow-injection") {
			t.Errorf("%s taken for flow injection: %v", name, got)
		}
	}
}

// TestOneRunInManyEncodingsGivesOneTable has ProteoWizard write them, so that
// the readers are checked against a writer that is not ours.
func TestOneRunInManyEncodingsGivesOneTable(t *testing.T) {
	t.Parallel()
	msconvert, source := testenv.Tool(t, "msconvert"), filepath.Join(simulated(t, "--runs", "1"), "A_01.mzML")
	want := readTable(t, analysed(t, source), "features.csv")
	for flags, tolerance := range map[string]float64{
		"--mzML --32 --gzip": 0, "--mzML --64 --noindex --zlib": 0, "--mzXML --64 --zlib": 1e-4, "--mzXML --32": 1e-4,
		"--numpressLinear --numpressSlof": 1e-3, "--numpressLinear --numpressPic --zlib": 1e-3,
	} {
		dir := t.TempDir()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // it has been known to hang
		output, err := exec.CommandContext(ctx, msconvert, append([]string{source, "-o", dir}, strings.Fields(flags)...)...).CombinedOutput()
		if cancel(); err != nil {
			t.Fatalf("msconvert %s: %v\n%s", flags, err, output)
		}
		got := readTable(t, analysed(t, dir), "features.csv")
		if len(got.Rows) != len(want.Rows) {
			t.Errorf("%s: %d rows, want %d", flags, len(got.Rows), len(want.Rows))
			continue
		}
		// A lossy coding may move a bound by a scan, now and then.
		var errors []float64
		areas := want.Numbers("A_01")
		for i, area := range got.Numbers(got.Header[len(got.Header)-1]) {
			errors = append(errors, math.Abs(area/areas[i]-1))
		}
		if score.Quantile(errors, 0.95) > tolerance || slices.Max(errors) > 200*tolerance {
			t.Errorf("%s: areas differ by up to %g", flags, slices.Max(errors))
		}
	}
}

// Lipids in faahko drift against their neighbours, so that two slices can take the same peaks for features at different times.
func TestNoRowIsMostlyThePeaksOfAnother(t *testing.T) {
	t.Parallel()
	out, dir := analysed(t, testenv.Data(t, "faahko")), t.TempDir()
	must(t, "export", out, "--format", "long", "-o", filepath.Join(dir, "areas.csv"))
	must(t, "export", out, "--format", "long", "--quantity", "height", "-o", filepath.Join(dir, "heights.csv"))
	cells, heights := readTable(t, dir, "areas.csv"), readTable(t, dir, "heights.csv").Numbers("value")
	ids, mz, areas, apexes, samples := cells.Numbers("id"), cells.Numbers("mz"), cells.Numbers("value"), cells.Numbers("peak_rt"), cells.Texts("sample")
	type point struct {
		sample     string
		rt, height float64
	}
	at, total, shared := map[point][]int{}, map[float64]float64{}, map[[2]float64]float64{}
	for i, area := range areas {
		if area > 0 {
			p := point{samples[i], apexes[i], heights[i]}
			for _, j := range at[p] {
				if math.Abs(mz[i]-mz[j]) < 0.4 && min(area, areas[j]) >= max(area, areas[j])/2 {
					shared[[2]float64{ids[i], ids[j]}] += min(area, areas[j])
				}
			}
			at[p], total[ids[i]] = append(at[p], i), total[ids[i]]+area
		}
	}
	for pair, area := range shared {
		if area > min(total[pair[0]], total[pair[1]])/2 {
			t.Errorf("rows %v share %.0f, of %.0f and %.0f", pair, area, total[pair[0]], total[pair[1]])
		}
	}
}

// All the points of ntsworkflow_example1 sum to 1e5, and those of DDApos_2 to 5e11.
func TestARunOnAnotherScaleIsWarnedOf(t *testing.T) {
	t.Parallel()
	o := must(t, "run", testenv.Data(t, "dda"), "-o", t.TempDir())
	if o.expect(t, 0, "ntsworkflow_example1: its intensities are on another scale"); strings.Count(o.stderr, "another scale") != 1 {
		t.Error(o.stderr)
	}
}
