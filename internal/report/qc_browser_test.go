package report

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/testenv/browser"
	"github.com/elute-ms/elute/internal/whole"
)

var chromium browser.Browser

func TestMain(m *testing.M) {
	m.Run()
	chromium.Stop()
}

// open shows a report from a file. The test fails if the page logs anything, throws or makes a request.
func open(t *testing.T, r *qc.Report) *browser.Page {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, render(t, r), 0o600); err != nil {
		t.Fatal(err)
	}
	p, address := chromium.Open(t, 1400, 900, 2), whole.URL(path, "")
	t.Cleanup(func() {
		if requests, complaints := p.Seen(); !slices.Equal(requests, []string{address}) || complaints != nil {
			t.Errorf("the browser saw %q and %q, want only the request for the page", requests, complaints)
		}
	})
	p.Do(chromedp.Navigate(address))
	return p
}

// The canvases of a plot: one for all runs, and one for the selected.
const (
	allRuns      = ".plot canvas:first-of-type"
	selectedRuns = ".plot canvas:last-of-type"
)

// Tests of a pixel, in JavaScript.
const (
	anyInk    = "a > 0"
	setColour = "a > 0 && b > r + 100"
	flagRed   = "a > 0 && r > 150 && g < 60 && b < 60"
)
