package server_test

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/elute-ms/elute/internal/dsp"
	rawfile "github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/testenv"
)

// redrawn draws the bounds that some peaks have already, and returns by what share each area changes.
func redrawn(c *client, rows []record, most int) (changes []float64) {
	for k := 0; k < len(rows); k += len(rows)/most + 1 {
		id := rows[k].id()
		before := ask[detail](c, "feature", feature(id)).Quantities["area"]
		column := slices.Index(before, slices.Max(before))
		seen := ask[traces](c, "traces", feature(id, "columns", []int{column}, "near", true))
		if before[column] == 0 {
			continue
		}
		c.do("peak/bounds", feature(id, "columns", []int{column}, "from", seen.Traces[0].Peak.From, "to", seen.Traces[0].Peak.To))
		after := ask[detail](c, "feature", feature(id)).Quantities["area"]
		changes, after[column] = append(changes, math.Abs(after[column]/before[column]-1)), before[column]
		if !slices.Equal(before, after) {
			c.t.Errorf("feature %d changed in other samples too", id)
		}
		c.do("undo", nil)
	}
	return changes
}

// One integrator serves both, so a hand that draws the detected bounds must get the detected area.
func TestDrawingTheDetectedBoundsGivesTheDetectedAreaInRealRuns(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string][]string{
		"faahko": {"--min-mz", "300", "--max-mz", "360"}, "orbitrap-dda": {"--max-mz", "330"},
		"srm-13c": {"--compounds", testenv.Data(t, "srm-13c/transitions.csv"), "--tracer", "13C"},
	} {
		c := serve(t, analysed(t, append(flags, testenv.Data(t, name))...))
		changes := redrawn(c, where(c.file("features.csv")), 80)
		t.Logf("%s: %d peaks change by %.2g at the median, %.2g at the ninth decile, and at most %.2g", name, len(changes), dsp.Quantile(changes, 0.5), dsp.Quantile(changes, 0.9), slices.Max(changes))
		if len(changes) < 30 || dsp.Quantile(changes, 0.9) > 1e-4 || slices.Max(changes) > 0.05 {
			t.Errorf("%s: the areas change too much", name)
		}
	}
}

func TestADrawnAreaIsTheTrapezoidSumOfTheTraceThatIsShown(t *testing.T) {
	t.Parallel()
	c := serve(t, analysed(t, simulated(t), "--align", "none"))
	row := slices.MaxFunc(where(c.file("features.csv")), func(a, b record) int { return cmp.Compare(a.number("A_02"), b.number("A_02")) })
	c.do("samples/describe", object{"names": []string{"A_02"}, "scaling": 3})
	c.do("peak/bounds", feature(row.id(), "columns", []int{1}, "to", row.number("rt")))
	seen := ask[traces](c, "traces", feature(row.id(), "columns", []int{1}, "near", true, "points", 9999)).Traces[0]
	area := -(seen.Peak.Baseline[0] + seen.Peak.Baseline[1]) / 2 * 60 * (seen.Peak.To - seen.Peak.From)
	for i := 1; i < len(seen.RT); i++ {
		if seen.RT[i-1] > seen.Peak.From-1e-5 && seen.RT[i] < seen.Peak.To+1e-5 {
			area += 60 * (seen.RT[i] - seen.RT[i-1]) * (seen.Y[i] + seen.Y[i-1]) / 2
		}
	}
	now := where(c.file("features.csv"), "id", row["id"])[0]
	if math.Abs(now.number("A_02")/(3*area)-1) > 1e-3 || area > 0.95*row.number("A_02") || now["A_01"] != row["A_01"] || math.Abs(seen.Peak.To-row.number("rt")) > 0.005 {
		t.Errorf("got %s of %s, want %g", now["A_02"], row["A_02"], 3*area)
	}
	if origins := where(c.file("origins.csv"), "id", row["id"])[0]; origins["A_02"] != "edited" || origins["A_01"] != "detected" {
		t.Errorf("got %v", origins)
	}
}

// labelled is a time course, with the tallest compound that takes up much label.
type labelled struct {
	*client
	raw, out, compound string
}

func newLabelled(t *testing.T, flags ...string) labelled {
	raw := simulated(t, "--tracer", "13C")
	l := labelled{raw: raw, out: analysed(t, append(flags, raw, "--compounds", filepath.Join(raw, "compounds.csv"), "--tracer", "13C", "--resolution", "140000")...)}
	l.client, l.compound = serve(t, l.out), muchLabelled(t, raw)
	return l
}

func muchLabelled(t testing.TB, raw string) string {
	taken := slices.DeleteFunc(where(readTable(t, raw, "truth_labeling.csv"), "isotope", "M0", "sample", "A_03"), func(r record) bool { return r.number("fraction") > 0.6 })
	return slices.MaxFunc(taken, func(a, b record) int { return cmp.Compare(a.number("height"), b.number("height")) })["compound"]
}

// wantTrueLabelling holds a compound's fractions against the simulated ones.
func wantTrueLabelling(t testing.TB, raw, compound string, got []record) {
	t.Helper()
	truth := readTable(t, raw, "truth_labeling.csv")
	for _, r := range got {
		want := 0.0
		if rows := where(truth, "compound", compound, "isotope", r["isotope"], "sample", r["sample"]); len(rows) > 0 {
			want = rows[0].number("fraction")
		}
		if !(math.Abs(r.number("fraction")-want) < 0.025) {
			t.Errorf("got %v, want %g", r, want)
		}
	}
	if len(got) < 12 {
		t.Errorf("%s has only %d fractions", compound, len(got))
	}
}

func (l labelled) files() (all string) {
	for _, name := range []string{"features.csv", "origins.csv", "review.csv", "labeling.csv", "enrichment.csv"} {
		all += l.download(object{"file": name})
	}
	return all
}

func TestIsotopologuesAndTheirCorrectionFollowTheBounds(t *testing.T) {
	t.Parallel()
	l := newLabelled(t, "--untargeted")
	before, rows, amounts := l.files(), where(l.file("features.csv"), "compound", l.compound), where(l.file("labeling.csv"), "compound", l.compound)
	lead := rows[0]
	l.do("peak/bounds", feature(lead.id(), "from", lead.number("rt")-0.02, "to", lead.number("rt_max")))
	now := where(l.file("labeling.csv"), "compound", l.compound)
	wantTrueLabelling(t, l.raw, l.compound, now)
	for k, r := range now {
		cell := where(l.file("features.csv"), "compound", l.compound, "isotope", r["isotope"])[0].number(r["sample"])
		if share := r.number("measured") / amounts[k].number("measured"); r.number("fraction") > 0.1 && (share < 0.3 || share > 0.95 || math.Abs(cell/r.number("measured")-1) > 1e-5) {
			t.Errorf("%v is %g of what it was, and %g in features.csv", r, share, cell)
		}
	}
	if moved := where(l.file("features.csv"), "id", lead["id"])[0]; math.Abs(moved.number("rt_min")-lead.number("rt")+0.02) > 0.005 {
		t.Errorf("the feature begins at %s", moved["rt_min"])
	}
	if l.do("peak/reset", feature(lead.id())); l.files() != before {
		t.Error("the files are not as the run wrote them")
	}
}

func TestACompoundCanBeGivenAnotherPeakOrOneThatWasMissed(t *testing.T) {
	t.Parallel()
	l := newLabelled(t, "--min-height", "1e12") // so that every compound is absent
	absent := where(l.file("features.csv"), "compound", l.compound)
	if len(absent) != 1 || absent[0]["status"] != "absent" {
		t.Fatalf("got %v", absent)
	}
	before, rt := l.files(), absent[0].number("expected_rt")
	want := func(at placed) {
		t.Helper()
		if rows := where(l.file("review.csv"), "compound", l.compound); len(rows) != 1 || rows[0].id() != at.ID || rows[0]["status"] != "sure" || math.Abs(rows[0].number("rt")-rt) > 0.15 {
			t.Errorf("got %v", rows)
		}
		wantTrueLabelling(t, l.raw, l.compound, where(l.file("labeling.csv"), "compound", l.compound))
	}
	best := ask[[]candidate](l.client, "candidates", feature(absent[0].id()))[0]
	want(ask[placed](l.client, "peak/choose", feature(absent[0].id(), "mz", best.MZ, "rt", best.RT)))
	l.do("undo", nil)
	drawn := ask[placed](l.client, "peak/bounds", feature(absent[0].id(), "from", best.From, "to", best.To))
	want(drawn)
	// Bounds far from the peak mean another, which holds nothing; and from there the first can be chosen again.
	away := ask[placed](l.client, "peak/bounds", feature(drawn.ID, "from", math.Mod(rt+2, 4)+0.2, "to", math.Mod(rt+2, 4)+0.4))
	if rows := where(l.file("labeling.csv"), "compound", l.compound); away.ID == drawn.ID || rows[0]["fraction"] != "" || rows[0]["flag"] != "no peak" {
		t.Errorf("got %v", rows[0])
	}
	want(ask[placed](l.client, "peak/choose", feature(away.ID, "mz", best.MZ, "rt", best.RT, "replace", true)))
	for range 3 {
		l.do("undo", nil)
	}
	if l.files() != before {
		t.Error("the files are not as the run wrote them")
	}
}

func TestWhatIsTypedCanBeIntegratedBeforeAnyDetection(t *testing.T) {
	t.Parallel()
	raw, c, out := simulated(t), serve(t, ""), filepath.Join(t.TempDir(), "new")
	c.do("open", object{"path": out, "create": true})
	c.do("samples/add", object{"paths": []string{raw}})
	c.job("align")
	ion := slices.MaxFunc(where(readTable(t, raw, "truth.csv"), "isotope", "M0", "adduct", "[M+H]+"), func(a, b record) int { return cmp.Compare(a.number("A_01"), b.number("A_01")) })
	for _, typed := range []string{ion["mz"], fmt.Sprintf("%.1f+", ion.number("mz")), ion["formula"], ion["formula"] + " [M+H]+"} {
		best := ask[[]candidate](c, "candidates", object{"table": "trial", "typed": typed})[0]
		at := ask[placed](c, "peak/bounds", object{"table": "trial", "typed": typed, "from": best.From, "to": best.To})
		if area := ask[detail](c, "feature", object{"table": at.Table, "id": at.ID}).Quantities["area"][0]; at.Table != "bookmarks" || math.Abs(area/ion.number("A_01")-1) > 0.08 {
			t.Errorf("%s: got %g in %s, want %s", typed, area, at.Table, ion["A_01"])
		}
	}
}

func TestATunedLookShowsTheNextSettingsAndLeavesTheTable(t *testing.T) {
	t.Parallel()
	c := serve(t, analysed(t, simulated(t)))
	before := c.download(object{"file": "features.csv"})
	id := slices.MaxFunc(where(c.file("features.csv")), func(a, b record) int { return cmp.Compare(a.number("A_01"), b.number("A_01")) }).id()
	look := func(tuned bool) (top, width float64) {
		best := ask[[]candidate](c, "candidates", feature(id, "tuned", tuned))[0]
		return slices.Max(ask[traces](c, "traces", feature(id, "tuned", tuned, "smooth", true, "columns", []int{0}, "points", 9999)).Traces[0].Smooth), best.To - best.From
	}
	c.do("settings/set", object{"values": object{"smoother": "moving-average", "smoothing-window": "61"}})
	top, width := look(false)
	if lower, wider := look(true); lower > 0.6*top || wider < 1.2*width || c.download(object{"file": "features.csv"}) != before {
		t.Errorf("a peak of %g by %g is now %g by %g", top, width, lower, wider)
	}
}

func TestAnImportedTableIsEditedInItsOwnUnits(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	elute(t, "import", testenv.Data(t, "elmaven/results/targeted.emDB"), "-o", out)
	c := serve(t, out)
	table := ask[struct {
		Study struct{ Tables []struct{ Name string } }
	}](c, "state", nil).Study.Tables[0].Name
	look := func(more ...any) object { return feature(1, append(more, "table", table)...) }
	before := ask[detail](c, "feature", look()).Quantities["area-not-corrected"]
	c.refuses("peak/bounds", look("columns", []int{0}, "from", 4), "is not there")
	c.do("samples/locate", object{"paths": []string{testenv.Data(t, "orbitrap-dda")}})
	seen := ask[traces](c, "traces", look("columns", []int{0})).Traces[0].Peak
	c.do("peak/bounds", look("columns", []int{0}, "from", seen.From, "to", seen.To))
	if after := ask[detail](c, "feature", look()).Quantities["area-not-corrected"]; after[0] == before[0] || math.Abs(after[0]/before[0]-1) > 0.05 {
		t.Errorf("El-MAVEN has %g, and the edit %g", before[0], after[0])
	}
}

func TestMarksTrainAModelThatScoresTheTableAsARunWould(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--profile", "messy", "--runs", "3", "--compounds", "80")
	out := analysed(t, raw, "--min-quality", "0")
	c := serve(t, out)
	// These marks are made up: a taste that the shipped model cannot have.
	marks := map[bool][]int{}
	for _, r := range where(c.file("features.csv")) {
		marks[r.number("quality") > 0.99] = append(marks[r.number("quality") > 0.99], r.id())
	}
	before := c.file("features.csv").Numbers("quality")
	c.do("features/mark", object{"table": "features", "ids": marks[true], "mark": "good"})
	c.do("features/mark", object{"table": "features", "ids": marks[false], "mark": "bad"})
	if got := ask[struct{ Shipped, Trained [2]float64 }](c, "train", object{"score": true}); got.Trained[0] <= got.Shipped[0] {
		t.Errorf("got %v", got)
	}
	run, moved := readTable(t, analysed(t, raw, "--min-quality", "0", "--model", filepath.Join(out, "model-1.json")), "features.csv"), 0
	for k, r := range where(c.file("features.csv")) {
		if same := where(run, "mz", r["mz"], "rt", r["rt"]); len(same) == 1 && (math.Abs(same[0].number("quality")-r.number("quality")) > 1e-3 || math.Abs(same[0].number("rank")/r.number("rank")-1) > 0.01) {
			t.Errorf("got %v, want %v", r, same[0])
		} else if len(same) == 1 && math.Abs(r.number("quality")-before[k]) > 0.1 {
			moved++
		}
	}
	if c.do("undo", nil); moved < 10 || !slices.Equal(c.file("features.csv").Numbers("quality"), before) {
		t.Errorf("%d qualities moved, or they did not move back", moved)
	}
}

func TestTracesAndScansAreThoseOfTheRawFile(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--runs", "1", "--scans", "300")
	file, _ := filepath.Glob(filepath.Join(raw, "*.mzML"))
	scans := readScans(t, file[0])
	c := serve(t, analysed(t, raw, "--ppm", "10"))
	row := where(c.file("features.csv"))[0]
	for _, points := range []int{9999, 20} {
		trace := ask[traces](c, "traces", feature(row.id(), "columns", []int{0}, "points", points)).Traces[0]
		top := 0.0
		for _, s := range scans {
			want := 0.0
			for i, mz := range s.MZ {
				if math.Abs(mz/row.number("mz")-1) < 10e-6 {
					want = max(want, s.Intensity[i])
				}
			}
			k := slices.IndexFunc(trace.RT, func(rt float64) bool { return math.Abs(rt-s.RT) < 1e-5 })
			if top = max(top, want); k >= 0 && math.Abs(trace.Y[k]-want) > 1e-6*want || k < 0 && want > 0 && points > 20 {
				t.Errorf("at %g: want %g", s.RT, want)
			}
		}
		if math.Abs(slices.Max(trace.Y)/top-1) > 1e-6 || len(trace.Y) > 3*points {
			t.Errorf("%d points lose the top of %g, or are %d", points, top, len(trace.Y))
		}
	}
	got := ask[struct{ MZ []float64 }](c, "scan", object{"table": "features", "rt": scans[100].RT + 0.001})
	if !slices.EqualFunc(got.MZ, scans[100].MZ, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
		t.Errorf("got %v", got.MZ)
	}
}

// readScans reads a file without the index.
func readScans(t *testing.T, path string) (scans []ms.Spectrum) {
	_, err := rawfile.Read(t.Context(), path, rawfile.Job{Settings: rawfile.Defaults(), Workers: 1, Spectrum: func(s *ms.Spectrum) error {
		scans = append(scans, ms.Spectrum{Scan: s.Scan, MZ: slices.Clone(s.MZ), Intensity: slices.Clone(s.Intensity)})
		return nil
	}})
	check(t, err)
	return scans
}

// The list's first compound, thr-L, is at 56.4 s.
func TestAListInSecondsIsLookedAtInSeconds(t *testing.T) {
	study := testenv.Data(t, "srm-13c")
	c := serve(t, analysed(t, study, "--compounds", filepath.Join(study, "transitions.csv")))
	for key, value := range (object{"compound": 0, "typed": "thr-L"}) {
		got := ask[struct{ ExpectedRT float64 }](c, "traces", object{"table": "features", key: value, "columns": []int{0}})
		if math.Abs(got.ExpectedRT-56.4/60) > 1e-6 {
			t.Errorf("by %s, it is expected at %v min", key, got.ExpectedRT)
		}
	}
}
