package cli

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/export/maven"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/testenv"
)

func importedView(t *testing.T, project string) *result.View {
	t.Helper()
	out := t.TempDir()
	must(t, "import", project, "-o", out)
	study, err := store.Open(out)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(study.Close)
	v, err := study.View(result.DefaultChoice())
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// agrees allows for the 32 bits that projects keep, and for rounding.
func agrees(got, want, rounding float64) bool {
	return math.Abs(got-want) <= rounding+2e-7*math.Abs(want) || math.IsNaN(got) && math.IsNaN(want)
}

// importedSums counts the peaks, and sums each measure weighted by its row and column, so that a misplaced cell shows.
func importedSums(t *testing.T, v *result.View) (n int, sums [9]float64) {
	t.Helper()
	for row, f := range v.Features {
		peaks, err := v.Peaks(f.ID)
		if err != nil {
			t.Fatal(err)
		}
		for column, p := range peaks {
			for k, x := range []float64{p.RT, p.RTMin, p.RTMax, p.Height, p.Area, p.AreaNotCorrected, p.AreaTop, p.AreaTopNotCorrected, p.Quality} {
				sums[k] += float64((row+1)*(column+1)) * x
			}
			if p.Origin.String() == "detected" {
				n++
			}
		}
	}
	return n, sums
}

// The counts and sums were taken with Python's sqlite3 and ElementTree.
func TestImportTakesPublicProjectsWhole(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		file, program                  string
		samples, features, good, peaks int
		sums                           [9]float64
	}{
		{"testmzRoll.mzroll", "El-MAVEN", 2, 28, 0, 54, [9]float64{7866.404669, 7711.39199, 8101.698239, 1.166693435e+10, 2.378829311e+11, 2.378829311e+11, 1.109185212e+10, 1.109185212e+10, 871.3981949}},
		{"results/targeted.emDB", "El-MAVEN", 2, 11, 0, 22, [9]float64{813.9692507, 805.6695552, 832.308146, 544611672.3, 3060505460, 3305185200, 466475610, 479292887, 155.1933476}},
		{"results/srm.emDB", "El-MAVEN", 3, 2, 0, 6, [9]float64{64.70345092, 63.16846561, 66.81080103, 351300, 684400, 684400, 208300.0005, 208300.0005, 10.35101312}},
		{"nplug.mzrollDB", "MAVEN", 136, 106, 106, 14416, [9]float64{none, none, none, none, none, none, 3.321822702e+12, 3.321822702e+12, none}},
	} {
		v := importedView(t, testenv.Data(t, "elmaven/"+c.file))
		peaks, sums := importedSums(t, v)
		good := slices.DeleteFunc(slices.Clone(v.Features), func(f result.Feature) bool { return f.Mark != result.Good })
		if v.Program != c.program || !v.ScanSums || len(v.Columns) != c.samples || len(v.Features) != c.features || len(good) != c.good || peaks != c.peaks ||
			!slices.EqualFunc(sums[:], c.sums[:], func(a, b float64) bool { return agrees(a, b, 0) }) {
			t.Errorf("got %s, %d samples, %d features, %d good, %d peaks, %v; want %v", v.Program, len(v.Columns), len(v.Features), len(good), peaks, sums, c)
		}
	}
}

func TestImportAgreesWithElMavensOwnTables(t *testing.T) {
	for _, name := range []string{"targeted", "srm"} {
		v := importedView(t, testenv.Data(t, "elmaven/results/"+name+".emDB"))
		theirs := readTable(t, testenv.Data(t, "elmaven/results/"+name+".csv"))
		for row, id := range theirs.Numbers("groupId") {
			f := v.Features[slices.IndexFunc(v.Features, func(f result.Feature) bool { return f.ID == int(id) })]
			mz := f.MZ
			if name == "srm" {
				mz = f.Transition.Q3
			}
			if f.Compound != theirs.Texts("compound")[row] || f.CompoundID != theirs.Texts("compoundId")[row] || f.Adduct != theirs.Texts("adductName")[row] ||
				!agrees(mz, theirs.Numbers("medMz")[row], 5e-7) || !agrees(f.RT, theirs.Numbers("medRt")[row], 5e-4) || !agrees(f.Quality, theirs.Numbers("maxQuality")[row], 5e-7) {
				t.Errorf("got %+v, want %v", f, theirs.Rows[row])
			}
			quantities, err := v.Quantities(f.ID)
			for i, c := range v.Columns {
				if want := theirs.Numbers(c.Name)[row]; err != nil || !agrees(quantities[i], want, 0.005) {
					t.Fatalf("%s in %s: got %v (%v), want %v", f.Compound, c.Name, quantities, err, want)
				}
			}
		}
	}
}

func TestPeakDetailAgreesWithElMavensJSON(t *testing.T) {
	out := t.TempDir()
	must(t, "import", testenv.Data(t, "elmaven/results/targeted.emDB"), "-o", out)
	must(t, "locate", out, testenv.Data(t, "orbitrap-dda"))
	must(t, "export", out, "--format", "elmaven-peaks", "-o", filepath.Join(out, "peaks.csv"))
	text, err := gzip.NewReader(strings.NewReader(contents(t, testenv.Data(t, "elmaven/results/targeted.json.gz"))))
	var theirs struct {
		Groups []struct {
			GroupID float64
			Peaks   []struct{ PeakMz, MzMin, MzMax, SignalBaselineRatio float64 }
		}
	}
	if err != nil || json.NewDecoder(text).Decode(&theirs) != nil || len(theirs.Groups) == 0 {
		t.Fatal("no groups", err)
	}
	ours := readTable(t, out, "peaks.csv")
	for _, g := range theirs.Groups {
		for i, p := range g.Peaks {
			row := slices.Index(ours.Numbers("groupId"), g.GroupID) + i
			agree := func(column string, want, rounding float64) bool {
				return agrees(ours.Numbers(column)[row], want, rounding)
			}
			// The window is centred on the group and not the compound, so a point at its edge may come in.
			if !agree("peakMz", p.PeakMz, 0) || !agree("mzmin", p.MzMin, 1e-6*p.MzMin) || !agree("mzmax", p.MzMax, 0) || !agree("signalBaseLineRatio", p.SignalBaselineRatio, 0.005) {
				t.Errorf("got %v, want %+v", ours.Rows[row], p)
			}
		}
	}
}

func TestImportReadsOurOwnProjects(t *testing.T) {
	v := importedView(t, testenv.Data(t, "elmaven/results/targeted.emDB"))
	v.Features[0].Mark, v.Columns[0].Set, v.Columns[0].Colour = result.Bad, "<b>wt", "#ff3300"
	_, want := importedSums(t, v)
	for _, write := range []func(*bufio.Writer, *result.View) error{maven.WriteMzroll, maven.WriteEmDB} {
		var text strings.Builder
		w := bufio.NewWriter(&text)
		if err := errors.Join(write(w, v), w.Flush()); err != nil {
			t.Fatal(err)
		}
		back := importedView(t, put(t, text.String(), t.TempDir(), "ours"))
		if _, got := importedSums(t, back); !slices.EqualFunc(got[:], want[:], func(a, b float64) bool { return agrees(a, b, 1e-4) }) {
			t.Errorf("got the sums %v, want %v", got, want)
		}
		if c := back.Columns[0]; c.Set != "<b>wt" || c.Colour != "#ff3300" || !slices.EqualFunc(back.Features, v.Features, func(a, b result.Feature) bool {
			return a.ID == b.ID && a.Compound == b.Compound && a.Mark == b.Mark && agrees(a.RT, b.RT, 1e-6) && agrees(a.MZ, b.MZ, 2e-3)
		}) {
			t.Errorf("got %+v and %+v", c, back.Features)
		}
	}
}

func TestImportAddsAllOrNothing(t *testing.T) {
	const text = `<project><samples><sample name="a" filename="C:\gone\a.mzML" isSelected="1"/></samples>
<PeakGroups><PeakGroup groupId="1" label="103"><Peak rt="1" baseMz="100" peakAreaTopCorrected="5" sample="a"/></PeakGroup></PeakGroups></project>`
	dir := t.TempDir()
	whole, cut, out := put(t, text, dir, "features.mzroll"), put(t, text[:150], dir, "cut.mzroll"), filepath.Join(dir, "out")
	empty := put(t, `<project><samples><sample name="a"/></samples></project>`, dir, "empty.mzroll")
	stopped, stop := context.WithCancel(t.Context())
	stop()
	call(stopped, "import", whole, "-o", out).expect(t, statusFailed, "stopped")
	call(t.Context(), "import", whole).expect(t, statusWrongCall, "-o")
	call(t.Context(), "import", whole, "-o", whole).expect(t, statusFailed, "it is a file")
	call(t.Context(), "import", empty, "-o", out).expect(t, statusFailed, "no peak table")
	call(t.Context(), "import", whole, cut, "-o", out).expect(t, statusFailed, "cut.mzroll: line 2", "cut off")
	if _, err := os.Stat(out); err == nil {
		t.Error("an import that failed has left a folder")
	}
	must(t, "import", whole, empty, "-o", out).expect(t, statusDone, "table features-2, with 1 feature in 1 sample", "empty.mzroll: it holds no peak groups", "1 raw file could not be found", "elute locate")
	must(t, "import", whole, whole, "-o", out)
	must(t, "tables", out).expect(t, statusDone, "features-2", "features-3", "features-4")
	call(t.Context(), "import", store.PathOf(out), "-o", out).expect(t, statusFailed, "no project of El-MAVEN")
}

func TestImportLeavesTheNamesThatARunReplaces(t *testing.T) {
	for _, name := range []string{"features", "trial"} {
		project := put(t, contents(t, testenv.Data(t, "elmaven/testmzRoll.mzroll")), t.TempDir(), name+".mzroll")
		if got := importedView(t, project).Name; got == name || !strings.HasPrefix(got, name) {
			t.Errorf("%s became %s", name, got)
		}
	}
}
