package report

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/testenv"
)

// The tests share a browser, which is slow to start, and have a tab each.
var (
	sharedBrowser context.Context
	stopBrowser   = func() {}
)

func TestMain(m *testing.M) {
	m.Run()
	stopBrowser()
}

func browser(t *testing.T) context.Context {
	t.Helper()
	if sharedBrowser != nil {
		return sharedBrowser
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	stopBrowser = func() { cancel(); stop() }
	if err := chromedp.Do(ctx); err != nil {
		stopBrowser()
		t.Fatal(err)
	}
	sharedBrowser = ctx
	return ctx
}

// page is a report that is open in a browser.
type page struct {
	t   *testing.T
	ctx context.Context
}

// open shows a report from a file. The test fails if the page logs anything, throws or makes a request.
func open(t *testing.T, r *qc.Report) page {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, render(t, r), 0o600); err != nil {
		t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()

	ctx, closeTab := chromedp.NewContext(browser(t))
	t.Cleanup(closeTab)

	var mu sync.Mutex
	var seen []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			seen = append(seen, e.Request.URL)
		case *runtime.EventExceptionThrown:
			seen = append(seen, "exception: "+e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			seen = append(seen, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			seen = append(seen, "log: "+e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if !slices.Equal(seen, []string{address}) {
			t.Errorf("the browser saw %q, want only the request for the page", seen)
		}
	})
	p := page{t, ctx}
	p.do(chromedp.EmulateViewport(1400, 900, chromedp.EmulateScale(2)), chromedp.Navigate(address))
	return p
}

// do runs actions, and waits until the plots have followed them.
func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
	eval[bool](p, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))`)
}

func eval[T any](p page, format string, args ...any) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatal(err)
	}
	return value
}

// point scrolls to an element and returns a place in it, given as shares of its width and height.
func (p page) point(selector string, across, down float64) (x, y float64) {
	p.t.Helper()
	at := eval[[2]float64](p, `{
		const node = document.querySelector(%q);
		node.scrollIntoView({block: "center"});
		const box = node.getBoundingClientRect();
		[box.x + box.width * %g, box.y + box.height * %g]
	}`, selector, across, down)
	return at[0], at[1]
}

func (p page) click(selector string, options ...chromedp.MouseOption) {
	p.t.Helper()
	x, y := p.point(selector, 0.5, 0.5)
	p.do(chromedp.MouseClickXY(x, y, options...))
}

func (p page) texts(selector string) []string {
	p.t.Helper()
	return eval[[]string](p, `[...document.querySelectorAll(%q)].map(node => node.textContent)`, selector)
}

// want checks the texts of all elements that match.
func (p page) want(selector string, want ...string) {
	p.t.Helper()
	if got := p.texts(selector); !slices.Equal(got, want) {
		p.t.Errorf("%s: got %q, want %q", selector, got, want)
	}
}

func (p page) wantWithin(selector, part string) {
	p.t.Helper()
	if got := strings.Join(p.texts(selector), "\n"); !strings.Contains(got, part) {
		p.t.Errorf("%s: got %q, want %q in it", selector, got, part)
	}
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

// wantPainted checks how many of the canvases hold a pixel that passes a test.
func (p page) wantPainted(canvases, pixel string, want int) {
	p.t.Helper()
	got := eval[int](p, `[...document.querySelectorAll(%q)].filter(canvas => {
		const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
		copy.drawImage(canvas, 0, 0);
		return new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer).some(word => {
			const r = word & 255, g = word >> 8 & 255, b = word >> 16 & 255, a = word >>> 24;
			return %s;
		});
	}).length`, canvases, pixel)
	if got != want {
		p.t.Errorf("%s: %d have a pixel with %s, want %d", canvases, got, pixel, want)
	}
}
