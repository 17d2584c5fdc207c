package cli

import (
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

func storedTable(t *testing.T, out string, choice result.Choice) *result.View {
	t.Helper()
	study, err := store.Open(out)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(study.Close)
	v, err := study.View(choice)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestStudyHoldsTheTableAndItsTraces(t *testing.T) {
	t.Parallel()
	srm := makeChromatograms(t, t.TempDir(), monitoring(89, 5, ms.Range{}, bell{89, 1, 1e5}), monitoring(89, 12, ms.Range{}, bell{89, 1, 3e3}))
	for _, study := range []string{simulated(t, "--runs", "3", "--compounds", "30", "--polarity", "switching"), srm} {
		out := analysed(t, study)
		v, rows := storedTable(t, out, result.DefaultChoice()), rowsOf(t, out, "features.csv")
		traces, err := pipeline.NewTraces(out, &v.Table)
		if first := v.Columns[0]; err != nil || len(v.Features) != len(rows) || first.SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(contents(t, first.Path)))) {
			t.Fatal(err, len(v.Features), first)
		}
		for i, f := range v.Features {
			quantities, _ := v.Quantities(f.ID)
			peaks, _ := v.Peaks(f.ID)
			if p := peaks[0]; math.Abs(f.MZ-rows[i].number("mz")) > 1e-6 || math.Abs(quantities[0]-rows[i].number(v.Columns[0].Name)) > 1e-6*quantities[0] || p.Origin == ms.Detected && p.Quality == 0 {
				t.Errorf("got %v and %v, want %v", f, p, rows[i])
			} else if p.Height > 1e4 || f.Transition.Q1 > 0 {
				trace, err := traces.Trace(t.Context(), 0, &f, ms.Range{Min: p.RTMin - 1e-4, Max: p.RTMax + 1e-4})
				if err != nil || !slices.Contains(trace.Intensity, p.Height) {
					t.Errorf("feature %d: %v lacks %g; %v", f.ID, trace.Intensity, p.Height, err)
				}
			}
		}
	}
}

func TestMarksOutliveNewRunsAndMoves(t *testing.T) {
	t.Parallel()
	home, study := t.TempDir(), simulated(t, "--runs", "4", "--compounds", "30")
	move := func(from, to string) {
		if err := os.Rename(from, to); err != nil {
			t.Fatal(err)
		}
	}
	move(study, filepath.Join(home, "raw"))
	study, out := filepath.Join(home, "raw"), filepath.Join(home, "out")
	must(t, "run", study, "-o", out, "--exclude", "B_02")
	rows := rowsOf(t, out, "features.csv")
	tallest := slices.MaxFunc(rows, func(a, b row) int { return int(a.number("A_01") - b.number("A_01")) })
	must(t, "mark", out, tallest["id"], "--good", "--note", "kept")
	call(t.Context(), "mark", out, "99999", "--bad").expect(t, 1, "no feature 99999")
	call(t.Context(), "mark", out, ",", "--unmark").expect(t, 1, "names no feature")
	indexes, _ := filepath.Glob(filepath.Join(out, "index", "A_01*"))
	before, _ := os.Stat(indexes[0])
	must(t, "run", study, "-o", out, "--min-height", "1e5").expect(t, 0, "notes of 1 feature were carried over")
	if after, _ := os.Stat(indexes[0]); !os.SameFile(before, after) {
		t.Error("a run was read again")
	}
	moved := filepath.Join(t.TempDir(), "moved")
	move(home, moved)
	out = filepath.Join(moved, "out")
	must(t, "locate", out).expect(t, 0, "No raw file is missing")
	elsewhere := t.TempDir()
	move(filepath.Join(moved, "raw", "A_01.mzML"), filepath.Join(elsewhere, "renamed.mzML"))
	call(t.Context(), "locate", out).expect(t, 1, "A_01 is missing")
	if v := storedTable(t, out, result.Choice{Marks: "good"}); len(v.Features) != 1 || math.Abs(v.Features[0].MZ-tallest.number("mz")) > 1e-3 || v.Features[0].Note != "kept" || len(v.Columns) != 4 {
		t.Errorf("got %v", v.Features)
	}
	must(t, "locate", out, elsewhere).expect(t, 0, "renamed.mzML", "No raw file is missing")
}

func TestTablesKeepTheirNumbersAndFiles(t *testing.T) {
	t.Parallel()
	study, dir := simulated(t, "--runs", "4", "--compounds", "20", "--tracer", "13C"), t.TempDir()
	sheet := put(t, "sample,set,scaling\nA_01,A,2\nA_02,A,1\nB_01,B,0.5\nB_02,B,1\n", dir, "sheet.csv")
	out := analysed(t, study, "--samples", sheet, "--compounds", filepath.Join(study, "compounds.csv"), "--tracer", "13C", "--quantity", "area-top")
	want := rowsOf(t, out, "features.csv")[0].number("A_01")
	must(t, "mark", out, "1-2", "--good", "--bookmark")
	for _, name := range []string{"p.emDB", "q.mzroll"} {
		must(t, "export", out, "-o", filepath.Join(dir, name))
		must(t, "import", filepath.Join(dir, name), "-o", out)
	}
	call(t.Context(), "stats", out, "--sets", "A,B", "-o", sheet).expect(t, 1, "the study needs that file")
	must(t, "run", simulated(t, "--runs", "4", "--compounds", "20", "--seed", "2"), "-o", out)
	for _, table := range []string{"features-earlier-1", "bookmarks", "features-2", "q"} {
		v := storedTable(t, out, result.Choice{Table: table})
		peaks, _ := v.Peaks(v.Features[0].ID)
		if got := peaks[0].AreaTop * v.Columns[0].Scaling; math.Abs(got/want-1) > 1e-5 || peaks[0].Quality == 0 || v.Features[1].Cluster != v.Features[0].ID || filepath.Dir(v.Columns[0].Path) != study {
			t.Errorf("%s: got %g, want %g; %v, %s", table, got, want, peaks[0], v.Columns[0].Path)
		}
	}
	call(t.Context(), "mark", out, "1", "--bookmark").expect(t, 1, "another raw file")
}

// A folder in a file's place stands in for a spreadsheet that holds it, which only Windows allows.
func TestAResultThatCannotBeReplacedIsToldOf(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args := []string{makeRun(t, dir, survey(bell{76.0393, 1, 1e6})), "--compounds", put(t, "compound,formula\nglycine,C2H5NO2\n", dir, "list.csv")}
	out := analysed(t, args...)
	if held := filepath.Join(out, "review.csv"); os.Remove(held) != nil || os.Mkdir(held, 0o700) != nil {
		t.Fatal("cannot block", held)
	}
	must(t, "mark", out, "1", "--good").expect(t, 0, "the change is saved in the study", "review.csv")
	o := call(t.Context(), append([]string{"run", "-o", out}, args...)...)
	if before, _, _ := strings.Cut(o.stderr, "Reading"); o.status != 1 || !strings.Contains(before, "nothing will be saved: cannot write") {
		t.Errorf("got status %d and\n%s", o.status, o.stderr)
	}
}
