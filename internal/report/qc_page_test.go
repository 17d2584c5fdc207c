package report

import (
	"math"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/testenv/browser"
)

// A made-up report has the TIC, two charts of one metric, four key metrics and two of the components.
const plots = 9

const firstRun = "#runs tbody tr:first-child button"

func TestPageShowsFlaggedRunsFirst(t *testing.T) {
	p := open(t, madeUpReport(20))
	p.Want("#verdict", "20 runs, 2 flagged, 1 not judged")
	p.Want("#notes li", "There are too few blanks to judge them.")
	p.Want("header code", "elute run --skip-flagged", "--exclude NAME,NAME")
	p.Want("#flagged .name", "run_6", "run_17")
	p.Want("#flagged:has(+ main) li:last-child .reason", "Its total signal is 25% of the median of its kind.")
	p.Want("#runs tbody tr:nth-child(-n+4) button", "run_6", "run_17", "run_1", "run_2")
	p.Want("#pca dt:first-child", "PC1 (41.2% of variance)")
	p.WantPainted(allRuns, setColour, plots)
	p.WantPainted(allRuns, flagRed, plots)
	if !browser.Eval[bool](p, `[...document.querySelectorAll("canvas")].every(c => c.width === 2 * c.parentNode.clientWidth)`) {
		t.Error("a canvas lacks the screen's resolution")
	}
}

func TestPageSelectsARunEverywhere(t *testing.T) {
	p := open(t, madeUpReport(20))
	p.WantPainted(selectedRuns, anyInk, 0)

	p.Click("#flagged li:last-child .name")
	p.Want("#selection b", "run_17")
	p.Want("#runs .selected button", "run_17")
	p.WantPainted(selectedRuns, anyInk, plots)

	p.Click("#flagged li:first-child .reason:last-child")
	p.Want("#flagged .selected .name", "run_6")
	p.WantWithin("#metric h3", "Median peak width (s)")

	p.Click("#runs tbody tr:last-child button", chromedp.ButtonModifiers(chromedp.ModifierShift))
	p.Want("#selection code", "--exclude run_6,run_20")

	p.Do(chromedp.KeyEvent(kb.Escape))
	p.WantPainted(selectedRuns, anyInk, 0)
	p.Do(chromedp.Focus(chromedp.CSS(firstRun)), chromedp.KeyEvent(kb.Enter))
	p.Want("#selection b", "run_6")
}

func TestPageNamesAndZoomsTraces(t *testing.T) {
	r := madeUpReport(2)
	r.Runs[0].TIC, r.Runs[1].TIC = []float32{55, 55}, []float32{100, 100}
	p := open(t, r)
	x, y := p.Point("#tic .plot", 0.5, 0.42)
	p.Do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	p.Want("#tooltip:not([hidden]) b", "run_1")

	p.Do(chromedp.DragAndDropXY(x, y, x+200, y))
	p.Want("#selection b")
	var times [2]float64
	for i, text := range browser.Eval[[2]string](p, `[...document.querySelectorAll("#tic input")].map(input => input.value)`) {
		times[i], _ = strconv.ParseFloat(text, 64)
	}
	if math.Abs(times[0]-5.8) > 0.5 || math.Abs(times[1]-7.7) > 0.5 {
		t.Errorf("zoomed to %v, want about 5.8 to 7.7 min", times)
	}

	p.Do(chromedp.MouseClickXY(x, y))
	p.Want("#selection b", "run_1")
	p.Click("#tic .toggle button:last-child")
	p.WantPainted("#tic "+allRuns, setColour, 1)
}

func TestPageKeepsUsersTextAsText(t *testing.T) {
	const text = `</script><!--<script><img src=x onerror="console.error('ran')"> "'&amp; %s \` + "\u2028µ"
	r := madeUpReport(16)
	run := &r.Runs[5]
	run.Name, run.Set, run.Flags = text, text, []qc.Flag{{Kind: text, Reason: text, Column: text}}
	r.Version, r.Notes, r.Components[0].Drivers = text, []string{text}, []string{text}
	r.Columns[1] = qc.Column{Name: text, Label: text, Unit: text, Accession: text, Key: true}
	p := open(t, r)
	p.Click("#flagged .reason")
	for _, selector := range []string{"#flagged .name", "#flagged .reason", "#notes li", "#selection b", firstRun} {
		p.Want(selector, text)
	}
	for _, selector := range []string{"header", "#legend", "#metric h3", "#pca dd", "#runs th"} {
		p.WantWithin(selector, text)
	}
	p.Want("img, #selection code")
	if scripts := browser.Eval[int](p, "document.scripts.length"); scripts != 2 {
		t.Errorf("the page has %d scripts, want its own two", scripts)
	}
}

func TestPageWithThousandsOfRuns(t *testing.T) {
	p := open(t, madeUpReport(3500))
	p.Want("#verdict", "3,500 runs, 318 flagged, 1 not judged")
	p.WantPainted(allRuns, flagRed, plots)
	p.WantPainted("#metric "+allRuns, setColour, 2)
	if rows := len(p.Texts("#runs tbody tr")); rows != 25 {
		t.Errorf("the table has %d rows, want a page of 25", rows)
	}

	p.Click("#flagged li:last-child .name")
	p.Want("#runs .selected button", "run_3493")
	p.WantPainted(selectedRuns, anyInk, plots)

	p.Click("#runs th:first-child button")
	p.Want("#runs tbody tr:nth-child(-n+2) button", "run_1", "run_2")
	p.Click("#runs th:first-child button")
	p.Want(firstRun, "run_3500")
	p.Do(chromedp.SendKeys(chromedp.CSS("#runs input"), "BLANK"))
	p.Want("#runs tbody button", "run_1")

	p.Do(chromedp.SendKeys(chromedp.CSS(".picker input"), "other_249"+kb.Enter))
	p.Want(".picker option", "Other metric 249")
	p.WantWithin("#metric h3", "Other metric 249")
}

func TestPageShowsOneGroupAlone(t *testing.T) {
	p := open(t, madeUpReport(16))
	p.Click("#bar .toggle button:last-child")
	p.Want("#legend button", "blank (1)", "sample (15)")
	p.Click("#legend button")
	p.WantPainted(allRuns, flagRed, 0)
	p.Click("#flagged .name")
	p.WantPainted(allRuns, flagRed, plots)
}

func TestPageWithMissingValuesAndOrder(t *testing.T) {
	r := madeUpReport(8)
	for i := range r.Runs {
		r.Runs[i].Order, r.Runs[i].Set = 0, ""
	}
	r.Runs[1] = qc.RunReport{Sample: r.Runs[1].Sample}
	r.Runs[2].Values[0], r.Runs[2].TIC[9] = math.NaN(), float32(math.Inf(1))
	r.Components = r.Components[:1]
	p := open(t, r)
	p.WantWithin("#metric", "order of their names. Not drawn: 2 runs without this value.")
	p.WantWithin("#tic", "1 run without a trace")
	p.Want("#legend button", "blank (1)", "sample (7)")
	p.WantPainted(allRuns, setColour, plots-1)
}

func TestPageWithOneRun(t *testing.T) {
	p := open(t, madeUpReport(1))
	p.Want("#verdict", "1 run, 0 flagged, 1 not judged")
	p.WantWithin("#pca", "no principal components")
	p.WantPainted(allRuns, setColour, plots-2)
}

func TestPageWithNothingToPlot(t *testing.T) {
	p := open(t, &qc.Report{Runs: []qc.RunReport{{Sample: ms.Sample{Name: "only"}}}})
	p.WantWithin("#tic", "No run has")
	p.WantWithin("#metric", "no metrics")
	p.Click(firstRun)
	p.Want("#selection b", "only")
}

func TestPageWithoutRuns(t *testing.T) {
	open(t, &qc.Report{}).Want("#verdict", "0 runs, 0 flagged, 0 not judged")
}
