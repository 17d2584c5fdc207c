package server_test

import (
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv"
	"github.com/elute-ms/elute/internal/testenv/browser"
)

func TestUnlabelledJourney(t *testing.T) {
	raw, u := testenv.Data(t, "faahko"), sit(t)
	out := u.start(raw)
	u.press("main", "Sample sheet…")
	u.pick(filepath.Join(raw, "samples.csv"))
	u.enter("#setup [type=search][aria-label*=settings]", "max-mz")
	u.enter("#setting-max-mz", "3,5")
	u.Wait("#toasts", "decimal point")
	u.enter("#setting-max-mz", "360")
	u.saved()

	if told := u.run("#top", "Align"); !strings.Contains(told, "Aligned: landmarks lay") {
		t.Errorf("got %q", told)
	}
	u.Wait("#alignment .row.fit", "wt22")
	u.saved()
	u.WantPainted("#alignment canvas", orange, 3)

	u.press("#top", "QC")
	u.Click(u.Wait("#quality .verdict", "wt22") + " button")
	u.Wait("#quality .verdict", "Take in")
	if told := u.run("#top", "Detect"); !strings.Contains(told, "features in 11 samples") {
		t.Errorf("got %q", told)
	}
	u.drawn(1)
	u.WantPainted("#trace-plot canvas, #amount-plot canvas", blue, 2)
	u.press("#top", "Gallery")
	browser.Until(t, func() bool { return u.Painted("#gallery canvas", blue+" || "+orange) == 20 }, func() string { return "the gallery" })

	// Mice without FAAH cannot break down palmitoyl and oleoyl ethanolamide, at m/z 300.2 and 326.2.
	u.press("#top", "Statistics")
	u.choose("#set-0", "wt")
	u.Wait("#hits .hit", "m/z 326.2")
	u.saved()
	u.press("#statistics", "Save as CSV")
	compared, err := score.ParseTable(strings.NewReader(u.fetched("statistics.csv")))
	check(t, err)
	for _, mz := range []float64{300.2, 326.2} {
		found := false
		for _, r := range where(compared) {
			found = found || math.Abs(r.number("mz")-mz) < 0.2 && r.number("log2_fold") > 2 && r.number("q") < 0.05
		}
		if !found {
			t.Errorf("m/z %g is not higher in the knock-outs", mz)
		}
	}
	for _, format := range []string{"svg", "png", "pdf"} {
		u.Click("#volcano .save > button")
		u.press("#volcano", strings.ToUpper(format))
		file := u.fetched("." + format)
		_, err := png.Decode(strings.NewReader(file))
		if !map[string]bool{"svg": strings.Count(file, "<circle") >= len(compared.Rows)*9/10, "png": err == nil, "pdf": strings.HasPrefix(file, "%PDF")}[format] {
			t.Errorf("the %s is not the plot", format)
		}
	}
	left, top := u.Point("#volcano", 0.6, 0.02)
	right, bottom := u.Point("#volcano", 0.93, 0.55)
	u.Drag(left, top, right, bottom)
	var selected int
	_, err = fmt.Sscan(u.Texts(u.Wait("#hits h2", "selected"))[0], &selected)
	check(t, err)
	u.press("#hits", "Make a table…")
	u.enter("dialog input", "<b>raised")
	u.Wait("#table option:checked", fmt.Sprintf("<b>raised (%d)", selected))
	u.drawn(1)
	if got := u.exported("csv", "csv.csv"); selected < 5 || len(got.Rows) != selected {
		t.Errorf("%d of %d are exported", len(got.Rows), selected)
	}
	if want := analysed(t, raw, "--samples", filepath.Join(raw, "samples.csv"), "--max-mz", "360", "--exclude", "wt22"); contents(t, out, "features.csv") != contents(t, want, "features.csv") {
		t.Error("the table is not that of the command line")
	}
}

func TestLabelledJourneyWhoseEditsSurviveAReloadAndAKilledServer(t *testing.T) {
	raw, u := simulated(t, "--tracer", "13C"), sit(t)
	out := u.start(raw)
	u.enter("#usual-compounds", filepath.Join(raw, "compounds.csv"))
	u.enter("#usual-tracer", "13C")
	u.enter("#usual-resolution", "140000")
	u.Click(`[aria-label="Select B_01"]`)
	u.Click(`[aria-label="Select B_03"]`, chromedp.ButtonModifiers(chromedp.ModifierShift))
	u.enter(`[aria-label="Set of B_02"]`, "fed")
	u.saved()
	u.run("#top", "Detect")
	u.drawn(1)
	if sets := where(readTable(t, out, "runs.csv"), "set", "fed"); len(sets) != 3 {
		t.Errorf("got %v", sets)
	}

	leads := where(readTable(t, out, "features.csv"), "isotope", "M0")
	u.keys("gbg")
	u.drawn(leads[3].id())
	u.keys(kb.ArrowUp + "u" + kb.ArrowDown + kb.Delete)
	u.Wait("#toasts", "Deleted")
	u.keys("z", chromedp.ModifierCtrl)
	u.Wait(fmt.Sprintf(`[data-id="%d"]`, leads[3].id()), "")
	u.keys("y", chromedp.ModifierCtrl)
	u.Wait("#toasts", "Redone")

	compound := muchLabelled(t, raw)
	lead := where(readTable(t, out, "features.csv"), "compound", compound)[0]
	u.enter("#compound-search", compound)
	u.press("#compounds .rows", compound)
	u.drawn(lead.id())
	u.Wait("#isotope-plot", "")
	u.press("#samples", "A_03")
	u.drag(lead.number("rt")-0.02, lead.number("rt_max"), chromedp.ModifierShift)
	u.Wait(".feature.selected", "edited")
	u.keys("mn")
	u.enter("dialog input", "<img src=x>")
	u.saved()

	curated := func() {
		t.Helper()
		u.Wait("#count", "1 good · 1 bad")
		u.Wait(fmt.Sprintf(`[data-id="%d"]`, lead.id()), "edited★<img src=x>")
	}
	browser.Until(t, func() bool { return strings.Contains(browser.Eval[string](u.Page, "location.hash"), "id="+lead["id"]) }, func() string { return "the address" })
	u.Do(chromedp.Reload())
	u.drawn(lead.id())
	curated()
	// The last edit comes too late for features.csv, which must catch up when the study is next opened.
	u.keys(kb.End + "b")
	u.saved()
	u.kill()
	u.keys(kb.ArrowUp + "g")
	u.Wait("#gone", "elute has ended")
	u.Wait("#count", "1 good")
	u.open(out)
	u.drawn(1)
	u.Wait("#count", "1 good · 2 bad")
	browser.Until(t, func() bool { return len(where(readTable(t, out, "features.csv"), "mark", "bad", "isotope", "M0")) == 2 }, func() string { return "features.csv" })
	u.keys(kb.End + "u")
	u.enter("#search", compound)
	u.Wait(".feature", "edited★<img src=x>")

	fractions := where(u.exported("labeling.csv", "labeling.csv"), "compound", compound)
	wantTrueLabelling(t, raw, compound, fractions)
	table := u.exported("features.csv", "features.csv")
	now := where(table, "id", lead["id"])[0]
	if share := now.number("A_03") / lead.number("A_03"); share < 0.3 || share > 0.95 || now["A_02"] != lead["A_02"] || len(where(table, "compound", leads[3]["compound"])) > 0 {
		t.Errorf("got %v from %v", now, lead)
	}
	u.choose("#export-features", "good")
	if got := u.exported("elmaven", "elmaven.csv").Texts("compound"); len(got) < 2 || len(got) != len(where(table, "compound", leads[0]["compound"])) || got[1] != leads[0]["compound"] {
		t.Errorf("got %v", got)
	}
}

func TestSRMJourney(t *testing.T) {
	raw, u := testenv.Data(t, "srm-13c"), sit(t)
	out := u.start(raw)
	u.press("#top", "Peaks")
	u.enter("#typed", "191/111")
	u.Wait(".caption", "191.02 → 111.01")
	u.enter("#compound-search", "146.045/128")
	u.Click(u.Wait("#compounds .row", "146.045/128") + " .quiet")
	u.enter("dialog input", "=glutamate")
	u.press("#compounds .rows", "=glutamate")
	u.Wait(".caption h2", "=glutamate")
	u.WantPainted("#trace-plot canvas", blue, 1)
	u.run("#top", "Detect")

	listed := where(readTable(t, raw, "transitions.csv"), "ProteinName", "glu-L")[0]
	row := where(readTable(t, out, "features.csv"), "compound", "'=glutamate", "candidate", "1")[0]
	if math.Abs(60*row.number("rt")-listed.number("RetentionTime")) > 30 {
		t.Errorf("got %v for %v", row, listed)
	}
	u.enter("#search", "glutamate")
	u.keys(kb.Home)
	u.drawn(row.id())
	u.press("#samples", "broth_2")
	peak := ask[traces](u.client, "traces", feature(row.id(), "columns", []int{1})).Traces[0].Peak
	u.drag(peak.To, row.number("rt"))
	u.Wait(".feature.selected", "edited")
	u.keys(kb.Escape + "x")
	u.saved()
	u.drag(row.number("rt_max")+0.1, row.number("rt_max")+0.4, chromedp.ModifierAlt)
	u.Wait(".feature.selected", "candidate")
	u.saved()
	rows := where(u.exported("features.csv", "features.csv"), "compound", "'=glutamate")
	added := rows[len(rows)-1]
	if share := rows[0].number("broth_2") / row.number("broth_2"); share < 0.2 || share > 0.8 || rows[0]["broth_1"] != row["broth_1"] || math.Abs(added.number("rt_min")-row.number("rt_max")-0.1) > 0.03 {
		t.Errorf("got %v from %v", rows, row)
	}

	// With the list, an isomer that lost its peak can be given it.
	u.keys("1")
	u.enter("#usual-compounds", filepath.Join(raw, "transitions.csv"))
	u.enter("#usual-tracer", "13C")
	u.press("#top", "Detect")
	if told := u.run("dialog", "Detect"); !strings.Contains(told, "kept as features-earlier-1") {
		t.Errorf("got %q", told)
	}
	u.enter("#search", "g6p")
	u.Wait(".caption h2", "g6p")
	u.press("#candidates", "use")
	u.Wait("#remark", "chosen by hand")
	if got := where(u.exported("labeling.csv", "labeling.csv"), "compound", "g6p", "sample", "broth_1"); len(got) < 4 || !(got[0].number("fraction") > 0) {
		t.Errorf("got %v", got)
	}
}

func TestSpectraAndSettingsShowBesideTheTraces(t *testing.T) {
	u := sit(t)
	u.open(analysed(t, testenv.Data(t, "orbitrap-dda"), "--max-mz", "300", "--library", testenv.Data(t, "libraries/MoNA_CASMI_2016.msp")))
	u.drawn(1)
	u.choose("#filter", "Named")
	u.press("#side", "MS2")
	u.Wait("#side h3", "Tri-isobutyl phosphate, score 0.9")
	u.WantPainted("#ms2-plot canvas", orange, 1)
	u.Click("#trace-plot")
	u.Wait("#side h3", "min in 171103")
	u.press("#side", "Near m/z")
	var left, width float64
	_, err := fmt.Sscan(browser.Eval[string](u.Page, `document.querySelector("#scan-plot .canvases").dataset.frame`), &left, &width)
	check(t, err)
	x, y := u.Point("#scan-plot", 0, 0.2)
	u.Do(chromedp.MouseClickXY(x+left+width/5, y))
	u.Wait("#ion", "C12H27O4P")
	u.WantWithin("#ion", "13C1")

	u.press("#side", "Tune")
	u.Wait("#candidates .candidate:nth-of-type(3)", "4.45 min")
	u.enter("#tune-smoothing-window", "41")
	u.Wait("#candidates .strip:not(:has(.candidate ~ .candidate))", "min")
	u.Wait(".notice", "smoothing-window") // which moves all below it
	u.press("#features", "By sample")
	u.Wait(".feature.selected .heat", "e6")
}

func TestEveryViewShowsAProjectWithoutTimesOrRawFiles(t *testing.T) {
	out, u := t.TempDir(), sit(t)
	elute(t, "import", testenv.Data(t, "elmaven/nplug.mzrollDB"), "-o", out)
	u.open(out)
	u.Wait("#trace-plot", "raw files")
	u.saved()
	u.WantPainted("#amount-plot canvas", "a > 0", 1)
	for key := range 8 {
		u.keys(fmt.Sprint(key + 1))
		u.saved()
		u.Wait("main > *", "")
		u.Want("#broken")
	}
	if _, complaints := u.Seen(); len(complaints) > 0 {
		t.Errorf("the browser logged %q", complaints)
	}
}

func TestThePolaritySwitchShowsThatOfTheTraces(t *testing.T) {
	const pressed = `[aria-label="Polarity"] [aria-pressed="true"]`
	u := sit(t)
	u.open(analysed(t, testenv.Data(t, "polarity-switching")))
	u.Wait(pressed, "+")
	u.enter("#typed", "glutamate [M-H]-")
	u.Wait(pressed, "−")
}

func TestARunWhoseRawFileHasChangedIsToldOf(t *testing.T) {
	raw, u := simulated(t, "--runs", "2", "--scans", "200"), sit(t)
	out := analysed(t, raw)
	check(t, os.WriteFile(filepath.Join(raw, "A_01.mzML"), []byte(contents(t, raw, "B_01.mzML")), 0o600))
	u.open(out)
	u.Wait("#unreadable", "not the file that the table was made from")
}
