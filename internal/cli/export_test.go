package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

func TestExport(t *testing.T) {
	t.Parallel()
	raw, dir := simulated(t, "--runs", "3", "--scans", "200", "--compounds", "12"), t.TempDir()
	runs, err := filepath.Glob(filepath.Join(raw, "*.mzML*"))
	if err != nil || len(runs) == 0 {
		t.Fatal("no runs", err)
	}
	name, _, _ := strings.Cut(filepath.Base(runs[0]), ".")
	sheet := put(t, "sample,scaling\n"+name+",2.5\n", dir, "sheet.csv")
	out, in := analysed(t, raw, "--samples", sheet), func(name string) string { return filepath.Join(dir, name) }

	must(t, "mark", out, "2", "--bad", "--note", "=1+1")
	must(t, "export", out, "-o", in("all.csv"))
	run, exported := strings.Split(contents(t, out, "features.csv"), "\n"), strings.Split(contents(t, in("all.csv")), "\n")
	if len(run) != len(exported) || !strings.Contains(exported[2], ",bad,'=1+1,") {
		t.Fatalf("%d lines of %d, and the second feature is %s", len(exported), len(run), exported[2])
	}
	samples := func(line string) []string {
		cells := strings.Split(line, ",")
		return cells[max(0, len(cells)-len(runs)):]
	}
	for i := range run {
		if !slices.Equal(samples(run[i]), samples(exported[i])) {
			t.Fatalf("features.csv has\n%s\nand the export\n%s", run[i], exported[i])
		}
	}

	for _, file := range []string{"a.xlsx", "a.parquet", "a.mzTab", "a.pdf", "a.json", "a.mzroll", "a.emDB"} {
		must(t, "export", out, "--ids", "1-3", "--features", "not-bad", "-o", in(file)).expect(t, 0, "from 2 features")
	}
	for _, format := range []string{"csv", "elmaven", "metaboanalyst"} {
		must(t, "export", out, "--format", format, "--quantity", "height", "-o", in("h.csv")).expect(t, 0, "the quantity is height")
	}
	for _, kept := range []string{filepath.Join(out, "study.elute"), filepath.Join(out, "features.csv"), runs[0], sheet} {
		call(t.Context(), "export", out, "--format", "csv", "-o", kept).expect(t, 1, "is not replaced")
	}
	call(t.Context(), "export", out, "-o", in("a.txt")).expect(t, 2, "give --format")
	call(t.Context(), "export", out, "--format", "parqet", "-o", in("a")).expect(t, 2, "did you mean parquet?")
	call(t.Context(), "export", out, "--features", "good", "-o", in("a.csv")).expect(t, 1, "no such features")
	call(t.Context(), "export", out, "--format", "gnps", "-o", in("g.mgf")).expect(t, 1, "end it in .csv")
	call(t.Context(), "export", out, "--format", "gnps", "-o", in("g.csv")).expect(t, 1, "MS2")
	if _, err := os.Stat(in("g.csv")); err == nil {
		t.Error("a failed export left its table")
	}
}

// The list gives pyruvate's ion six carbons, of which C1 to C3 are its own.
func TestIsoCorGetsTheSitesOfADerivative(t *testing.T) {
	t.Parallel()
	study, path := testenv.Data(t, "gcms-13c"), filepath.Join(t.TempDir(), "iso.tsv")
	out := analysed(t, study, "--compounds", filepath.Join(study, "fragments.txt"), "--tracer", "13C", "--adduct", "[M]+")
	must(t, "export", out, "--format", "isocor", "-o", path).expect(t, 0, "in the column derivative")
	if text := contents(t, path); strings.Count(text, "\tPyruvate\t\t3\t") != 6 || strings.Count(text, "\tPyruvate\t") != 6*4 {
		t.Errorf("got\n%.600s", text)
	}
}
