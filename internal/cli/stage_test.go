package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/elute-ms/elute/internal/testenv"
)

// staged does a job in two parts and three shards, the last first.
func staged(t *testing.T, args ...string) string {
	t.Helper()
	out := t.TempDir()
	must(t, append([]string{"stage", "plan", "-o", out, "--parts", "2", "--shards", "3"}, args...)...)
	for _, stage := range []string{"index --part 2", "index --part 1", "align", "detect --shard 3", "detect --shard 2 --threads 1", "detect --shard 1", "merge"} {
		must(t, slices.Concat([]string{"stage"}, strings.Fields(stage), []string{out})...)
	}
	return out
}

func expectSameAsRun(t *testing.T, args ...string) {
	t.Helper()
	want, got := analysed(t, args...), staged(t, args...)
	entries, _ := os.ReadDir(want)
	for _, e := range entries {
		if !e.IsDir() && contents(t, got, e.Name()) != contents(t, want, e.Name()) || len(entries) < 12 {
			t.Errorf("%v: %s differs", args[1:], e.Name())
		}
	}
}

func TestStagesGiveTheBytesOfRun(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--tracer", "13C", "--polarity", "switching", "--compounds", "60")
	put(t, "<mzML>", study, "bad.mzML")
	sheet, list := filepath.Join(study, "samples.csv"), filepath.Join(study, "compounds.csv")
	expectSameAsRun(t, study, "--skip-bad", "--samples", sheet, "--align", "loess", "--exclude", "B_02", "--skip-flagged")
	expectSameAsRun(t, study, "--skip-bad", "--compounds", list, "--tracer", "13C", "--untargeted", "--align", "obiwarp")
}

func TestStagesGiveTheBytesOfRunOnRealRuns(t *testing.T) {
	t.Parallel()
	expectSameAsRun(t, testenv.Data(t, "orbitrap-dda"), "--library", testenv.Data(t, "libraries/MoNA_CASMI_2016.msp"))
	expectSameAsRun(t, testenv.Data(t, "srm-13c"), "--compounds", testenv.Data(t, "srm-13c/transitions.csv"), "--tracer", "13C")
}

func TestStagesRefuseWhatIsNotOfTheirJob(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--runs", "3", "--blanks", "0")
	sheet := filepath.Join(study, "samples.csv")
	out := staged(t, study, "--samples", sheet)
	before := contents(t, out, "features.csv")
	stage := func(args ...string) outcome {
		return call(t.Context(), slices.Concat([]string{"stage"}, args, []string{out})...)
	}
	stage("detect", "--shard", "4").expect(t, 2, "they go from 1 to 3")
	stage("index").expect(t, 2, "no part 0")
	call(t.Context(), "stage", "align", study).expect(t, 1, "run elute stage plan first")

	shard := contents(t, out, "stages", "detected-3.bin")
	for _, damaged := range []string{shard[:len(shard)-1], shard[:len(shard)/2] + "x" + shard[len(shard)/2+1:], ""} {
		put(t, damaged, out, "stages", "detected-3.bin")
		stage("merge").expect(t, 1, "run elute stage detect --shard 3")
	}
	if stage("detect", "--shard", "3").expect(t, 0, ""); contents(t, out, "stages", "detected-3.bin") != shard {
		t.Error("a shard that is done again differs")
	}
	put(t, contents(t, out, "stages", "detected-1.bin"), out, "stages", "detected-3.bin")
	stage("merge").expect(t, 1, "run elute stage detect --shard 3")

	must(t, "stage", "plan", study, "-o", out, "--samples", sheet, "--min-height", "1e5")
	stage("detect", "--shard", "1").expect(t, 1, "aligned.bin: it is of another plan")
	stage("align").expect(t, 0, "")
	stage("merge").expect(t, 1, "detected-1.bin: it is of another plan")
	put(t, contents(t, study, "B_01.mzML"), study, "A_01.mzML")
	stage("detect", "--shard", "1").expect(t, 1, "or of other raw files")
	put(t, contents(t, sheet)+"\n", sheet)
	stage("align").expect(t, 1, "has changed since the job was planned")
	if contents(t, out, "features.csv") != before {
		t.Error("a failed merge has changed the results")
	}
}

func TestInterruptedRunGoesOnFromWhatItIndexed(t *testing.T) {
	t.Parallel()
	study, out := simulated(t), t.TempDir()
	put(t, "", study, "zzz.mzML")
	call(t.Context(), "run", study, "-o", out).expect(t, 1, "zzz.mzML")
	indexes, _ := filepath.Glob(filepath.Join(out, "index", "*.idx"))
	long := time.Unix(1e9, 0)
	for _, path := range indexes {
		_ = os.Chtimes(path, long, long) // the check below would tell
	}
	must(t, "run", study, "-o", out, "--skip-bad")
	for _, path := range indexes {
		if info, err := os.Stat(path); err != nil || !info.ModTime().Equal(long) || len(indexes) != 6 {
			t.Error(path, "was made again")
		}
	}
}
