package report

import (
	"math"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
)

// A made-up report has the TIC, two charts of one metric, four key metrics and two of the components.
const plots = 9

const firstRun = "#runs tbody tr:first-child button"

func TestPageShowsFlaggedRunsFirst(t *testing.T) {
	p := open(t, madeUpReport(20))
	p.want("#verdict", "20 runs, 2 flagged, 1 not judged")
	p.want("#notes li", "There are too few blanks to judge them.")
	p.want("header code", "elute run --skip-flagged", "--exclude NAME,NAME")
	p.want("#flagged .name", "run_6", "run_17")
	p.want("#flagged:has(+ main) li:last-child .reason", "Its total signal is 25% of the median of its kind.")
	p.want("#runs tbody tr:nth-child(-n+4) button", "run_6", "run_17", "run_1", "run_2")
	p.want("#pca dt:first-child", "PC1 (41.2% of variance)")
	p.wantPainted(allRuns, setColour, plots)
	p.wantPainted(allRuns, flagRed, plots)
	if !eval[bool](p, `[...document.querySelectorAll("canvas")].every(c => c.width === 2 * c.parentNode.clientWidth)`) {
		t.Error("a canvas lacks the screen's resolution")
	}
}

func TestPageSelectsARunEverywhere(t *testing.T) {
	p := open(t, madeUpReport(20))
	p.wantPainted(selectedRuns, anyInk, 0)

	p.click("#flagged li:last-child .name")
	p.want("#selection b", "run_17")
	p.want("#runs .selected button", "run_17")
	p.wantPainted(selectedRuns, anyInk, plots)

	p.click("#flagged li:first-child .reason:last-child")
	p.want("#flagged .selected .name", "run_6")
	p.wantWithin("#metric h3", "Median peak width (s)")

	p.click("#runs tbody tr:last-child button", chromedp.ButtonModifiers(chromedp.ModifierShift))
	p.want("#selection code", "--exclude run_6,run_20")

	p.do(chromedp.KeyEvent(kb.Escape))
	p.wantPainted(selectedRuns, anyInk, 0)
	p.do(chromedp.Focus(chromedp.CSS(firstRun)), chromedp.KeyEvent(kb.Enter))
	p.want("#selection b", "run_6")
}

func TestPageNamesAndZoomsTraces(t *testing.T) {
	r := madeUpReport(2)
	r.Runs[0].TIC, r.Runs[1].TIC = []float32{55, 55}, []float32{100, 100}
	p := open(t, r)
	x, y := p.point("#tic .plot", 0.5, 0.42)
	p.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	p.want("#tooltip:not([hidden]) b", "run_1")

	p.do(chromedp.DragAndDropXY(x, y, x+200, y))
	p.want("#selection b")
	var times [2]float64
	for i, text := range eval[[2]string](p, `[...document.querySelectorAll("#tic input")].map(input => input.value)`) {
		times[i], _ = strconv.ParseFloat(text, 64)
	}
	if math.Abs(times[0]-5.8) > 0.5 || math.Abs(times[1]-7.7) > 0.5 {
		t.Errorf("zoomed to %v, want about 5.8 to 7.7 min", times)
	}

	p.do(chromedp.MouseClickXY(x, y))
	p.want("#selection b", "run_1")
	p.click("#tic .toggle button:last-child")
	p.wantPainted("#tic "+allRuns, setColour, 1)
}

func TestPageKeepsUsersTextAsText(t *testing.T) {
	const text = `</script><!--<script><img src=x onerror="console.error('ran')"> "'&amp; %s \` + "\u2028µ"
	r := madeUpReport(16)
	run := &r.Runs[5]
	run.Name, run.Set, run.Flags = text, text, []qc.Flag{{Kind: text, Reason: text, Column: text}}
	r.Version, r.Notes, r.Components[0].Drivers = text, []string{text}, []string{text}
	r.Columns[1] = qc.Column{Name: text, Label: text, Unit: text, Accession: text, Key: true}
	p := open(t, r)
	p.click("#flagged .reason")
	for _, selector := range []string{"#flagged .name", "#flagged .reason", "#notes li", "#selection b", firstRun} {
		p.want(selector, text)
	}
	for _, selector := range []string{"header", "#legend", "#metric h3", "#pca dd", "#runs th"} {
		p.wantWithin(selector, text)
	}
	p.want("img, #selection code")
	if scripts := eval[int](p, "document.scripts.length"); scripts != 2 {
		t.Errorf("the page has %d scripts, want its own two", scripts)
	}
}

func TestPageWithThousandsOfRuns(t *testing.T) {
	p := open(t, madeUpReport(3500))
	p.want("#verdict", "3,500 runs, 318 flagged, 1 not judged")
	p.wantPainted(allRuns, flagRed, plots)
	p.wantPainted("#metric "+allRuns, setColour, 2)
	if rows := len(p.texts("#runs tbody tr")); rows != 25 {
		t.Errorf("the table has %d rows, want a page of 25", rows)
	}

	p.click("#flagged li:last-child .name")
	p.want("#runs .selected button", "run_3493")
	p.wantPainted(selectedRuns, anyInk, plots)

	p.click("#runs th:first-child button")
	p.want("#runs tbody tr:nth-child(-n+2) button", "run_1", "run_2")
	p.click("#runs th:first-child button")
	p.want(firstRun, "run_3500")
	p.do(chromedp.SendKeys(chromedp.CSS("#runs input"), "BLANK"))
	p.want("#runs tbody button", "run_1")

	p.do(chromedp.SendKeys(chromedp.CSS(".picker input"), "other_249"+kb.Enter))
	p.want(".picker option", "Other metric 249")
	p.wantWithin("#metric h3", "Other metric 249")
}

func TestPageShowsOneGroupAlone(t *testing.T) {
	p := open(t, madeUpReport(16))
	p.click("#bar .toggle button:last-child")
	p.want("#legend button", "blank (1)", "sample (15)")
	p.click("#legend button")
	p.wantPainted(allRuns, flagRed, 0)
	p.click("#flagged .name")
	p.wantPainted(allRuns, flagRed, plots)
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
	p.wantWithin("#metric", "order of their names. Not drawn: 2 runs without this value.")
	p.wantWithin("#tic", "1 run without a trace")
	p.want("#legend button", "blank (1)", "sample (7)")
	p.wantPainted(allRuns, setColour, plots-1)
}

func TestPageWithOneRun(t *testing.T) {
	p := open(t, madeUpReport(1))
	p.want("#verdict", "1 run, 0 flagged, 1 not judged")
	p.wantWithin("#pca", "no principal components")
	p.wantPainted(allRuns, setColour, plots-2)
}

func TestPageWithNothingToPlot(t *testing.T) {
	p := open(t, &qc.Report{Runs: []qc.RunReport{{Sample: ms.Sample{Name: "only"}}}})
	p.wantWithin("#tic", "No run has")
	p.wantWithin("#metric", "no metrics")
	p.click(firstRun)
	p.want("#selection b", "only")
}

func TestPageWithoutRuns(t *testing.T) {
	open(t, &qc.Report{}).want("#verdict", "0 runs, 0 flagged, 0 not judged")
}
