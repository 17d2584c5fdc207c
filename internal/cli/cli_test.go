package cli

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/score"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func call(ctx context.Context, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := Main(ctx, args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func must(t *testing.T, args ...string) outcome {
	t.Helper()
	o := call(t.Context(), args...)
	if o.status != 0 {
		t.Fatalf("elute %s: status %d\n%s", strings.Join(args, " "), o.status, o.stderr)
	}
	return o
}

// simulated writes a small study; flags overrule its size.
func simulated(t *testing.T, flags ...string) string {
	t.Helper()
	dir := t.TempDir()
	must(t, append([]string{"simulate", "-o", dir, "--runs", "6", "--scans", "600", "--compounds", "120", "--background", "30", "--spikes", "30"}, flags...)...)
	return dir
}

// analysed runs a study into a new folder, and returns that.
func analysed(t *testing.T, args ...string) string {
	t.Helper()
	out := t.TempDir()
	must(t, append([]string{"run", "-o", out}, args...)...)
	return out
}

func contents(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func put(t *testing.T, text string, path ...string) string {
	t.Helper()
	if err := os.WriteFile(filepath.Join(path...), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(path...)
}

func readTable(t *testing.T, path ...string) *score.Table {
	t.Helper()
	table, err := score.ReadTable(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func (o outcome) expect(t *testing.T, status int, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if o.status != status || !strings.Contains(o.stdout+o.stderr, part) {
			t.Errorf("got status %d and\n%s%swant status %d and %q", o.status, o.stdout, o.stderr, status, part)
		}
	}
}

func TestExitStatuses(t *testing.T) {
	dir := t.TempDir()
	typo := put(t, "ppn = 5", dir, "typo.toml")
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"--help"}, 0, "Start here:"},
		{[]string{"mark", dir}, 2, "missing; the call is: elute mark FOLDER IDS"},
		{[]string{"open", "my", "study"}, 2, `"study" is one argument too many`},
		{[]string{"version"}, 0, "elute " + release},
		{[]string{"run", "--help"}, 0, "Smoothing and baseline:"},
		{[]string{"mass", "C8H10N4O2"}, 0, "C8H10N4O2,[M+H]+,M0,1,195.087652,1\n"},
		{[]string{"mass", "C5H14NO+"}, 0, "abundance\nC5H14NO,[M]+,M0,1,104.106990,1\n"},
		{[]string{"mass", "Sn20Hg10"}, 1, "too many lines"},
		{[]string{"mass", "C6H12Q"}, 2, "no element"},
		{[]string{"formula", "195.0877", "--pattern", "100,10.3"}, 0, "pattern_misfit\nC8H10N4O2,[M+H]+,195.087652,"},
		{[]string{"formula", "195.0877", "--elements", "CHFe"}, 2, "cannot be predicted with Fe"},
		{[]string{"rnu"}, 2, "run"},
		{[]string{"run"}, 2, "name the raw files"},
		{[]string{"run", dir}, 2, "-o FOLDER"},
		{[]string{"run", dir, "-o", dir, "--min-heigth", "3"}, 2, "did you mean --min-height?"},
		{[]string{"run", dir, "-o", dir, "--align", "best"}, 2, "one of auto, none"},
		{[]string{"run", dir, "-o", dir, "--ppm", "0"}, 2, "tolerance of 0"},
		{[]string{"run", dir, "-o", dir, "--min-mz", "5", "--max-mz", "4"}, 2, "min-mz (5) is above max-mz (4)"},
		{[]string{"run", dir, "-o", dir, "--settings", typo}, 2, `did you mean "ppm"?`},
		{[]string{"run", dir, "-o", dir}, 1, "holds no mzML"},
		{[]string{"run", typo, "-o", filepath.Join(typo, "out")}, 1, "cannot write"},
		{[]string{"info", "gone\x1b[2J.mzML"}, 1, "gone?[2J.mzML: there is no such file"},
		{[]string{"simulate", "-o", dir, "--runs", "2", "--blanks", "2"}, 2, "leave no sample"},
	} {
		call(t.Context(), c.args...).expect(t, c.status, c.want)
	}
}

func TestDemo(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	must(t, "demo", "-o", out, "--no-browser").expect(t, 0, "features in 13 samples", "Measured: m/z tolerance")
	if want := "id,mz,rt,rt_min,rt_max,polarity,quality,compound,isotope,adduct,"; !strings.HasPrefix(contents(t, out, "features.csv"), want) ||
		!strings.HasPrefix(contents(t, out, "alignment.csv"), "sample,rt_raw,rt_aligned\n") {
		t.Error("the columns are not the promised ones")
	}
	expectDemoRates(t, out)
}

func TestBadFilesAreAllNamedAndEarlierResultsStay(t *testing.T) {
	t.Parallel()
	study := simulated(t)
	out := analysed(t, study)
	before := contents(t, out, "features.csv")
	put(t, "", study, "empty.mzML")
	put(t, contents(t, study, "A_01.mzML")[:200_000], study, "torn.mzML")
	call(t.Context(), "run", study, "-o", out, "--min-height", "1e6").expect(t, 1, "empty.mzML: the file is empty", `torn.mzML: `, "cut off", "2 of 8 files")
	if entries, _ := os.ReadDir(out); contents(t, out, "features.csv") != before || strings.HasPrefix(entries[0].Name(), ".") {
		t.Error("the failed run left its mark")
	}
	must(t, "run", study, "-o", out, "--skip-bad").expect(t, 0, "2 files skipped")
	if contents(t, out, "features.csv") != before || strings.Count(contents(t, out, "runs.csv"), ",skipped,") != 2 ||
		!strings.Contains(contents(t, out, "settings.toml"), "torn.mzML") {
		t.Errorf("the skipped files changed the table, or are not on record:\n%s", contents(t, out, "runs.csv"))
	}
}

// tripwire cancels a job when a text appears on its standard error.
type tripwire struct {
	text   string
	cancel func()
}

func (w tripwire) Write(p []byte) (int, error) {
	if strings.Contains(string(p), w.text) {
		w.cancel()
	}
	return len(p), nil
}

func TestInterruptedRunWritesNothing(t *testing.T) {
	t.Parallel()
	study := simulated(t)
	for _, stage := range []string{"Reading", "Finding features"} {
		ctx, cancel := context.WithCancel(t.Context())
		out := t.TempDir()
		status := Main(ctx, []string{"run", study, "-o", out}, new(strings.Builder), tripwire{stage, cancel})
		if entries, _ := os.ReadDir(out); status != 1 || len(entries) > 1 || len(entries) == 1 && entries[0].Name() != "index" {
			t.Errorf("stopped at %q: status %d, and %v", stage, status, entries)
		}
	}
}

func TestSameBytesWhateverTheOrderThreadsIndexOrRepeat(t *testing.T) {
	t.Parallel()
	study := simulated(t, "--profile", "hard", "--spikes", "300")
	files, _ := filepath.Glob(filepath.Join(study, "*.mzML"))
	first := analysed(t, study, "--threads", "1")
	shuffled := analysed(t, files[4], files[0], files[5], files[2], files[1], files[3], "--threads", "7")
	repeated := analysed(t, study, "--settings", filepath.Join(first, "settings.toml"))
	mended := analysed(t, study)
	indexes, _ := filepath.Glob(filepath.Join(mended, "index", "*"))
	put(t, "garbage"+contents(t, indexes[0])[7:], indexes[0])
	put(t, "", indexes[1])
	must(t, "run", study, "-o", mended)
	for _, name := range []string{"features.csv", "origins.csv", "alignment.csv", "runs.csv", "settings.toml"} {
		for how, out := range map[string]string{"order": shuffled, "repeat": repeated, "index": mended} {
			if (name != "settings.toml" || out != repeated) && contents(t, out, name) != contents(t, first, name) {
				t.Errorf("%s differs by %s", name, how)
			}
		}
	}
}

func TestFlagsOverruleTheSettingsFile(t *testing.T) {
	t.Parallel()
	file := put(t, "\xff\xfem\x00d\x00a\x00=\x009\x00\n\x00m\x00a\x00x\x00-\x00m\x00z\x00=\x003\x000\x000\x00", t.TempDir(), "utf16.toml")
	got := contents(t, analysed(t, simulated(t, "--runs", "1"), "--ppm", "8", "--settings", file), "settings.toml")
	for _, want := range []string{"\nppm = 8\n", "\nmda = 0\n", "\nmax-mz = 300\n"} {
		if !strings.Contains(got, want) {
			t.Errorf("settings.toml lacks %q", want)
		}
	}
}

func TestWordingOfOddInputs(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	call(t.Context(), "mass", "C6H12O6.").expect(t, 2, "a part of it has no atoms")
	one := put(t, "Name: a\nPrecursorMZ: 200\nNum Peaks: 3\n60 10\n70 20\n80 30\n", dir, "one.msp")
	must(t, "search", one, "--library", one, "-o", filepath.Join(dir, "m.csv")).expect(t, 0, "holds 1 spectrum\n", "of 1 spectrum has")
	list := put(t, "compound,formula,SMILES\nglycine,C2H5NO2,NCC(=O)O\n", dir, "list.csv")
	if o := must(t, "run", makeRun(t, dir, survey(bell{76.0393, 1, 1e6})), "--compounds", list, "-o", t.TempDir()); strings.Contains(o.stderr, "did you mean") {
		t.Error(o.stderr)
	}
}
