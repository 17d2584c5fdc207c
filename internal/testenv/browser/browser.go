// Package browser drives pages in Chromium for tests, as a person would: by pointer and keys.
package browser

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/elute-ms/elute/internal/testenv"
)

// Browser is shared by a package's tests, as it is slow to start. Its zero value is ready; Stop it in TestMain.
type Browser struct {
	mu   sync.Mutex
	ctx  context.Context
	stop func()
}

// Stop ends the browser, if it was started.
func (b *Browser) Stop() {
	if b.stop != nil {
		b.stop()
	}
}

func (b *Browser) start(t testing.TB) context.Context {
	t.Helper()
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.ctx != nil {
		return b.ctx
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	b.stop = func() { cancel(); stop() }
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	b.ctx = ctx
	return ctx
}

// Page is a tab.
type Page struct {
	t   testing.TB
	ctx context.Context

	mu                  sync.Mutex
	requests, complaint []string
}

// Open opens an empty tab of a size, until the test ends.
func (b *Browser) Open(t testing.TB, width, height int64, scale float64) *Page {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(b.start(t))
	t.Cleanup(closeTab)
	p := &Page{t: t, ctx: ctx}
	err := chromedp.Listen(ctx, func(event any) {
		p.mu.Lock()
		defer p.mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			p.requests = append(p.requests, e.Request.URL)
		case *runtime.EventExceptionThrown:
			p.complaint = append(p.complaint, "exception: "+e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			p.complaint = append(p.complaint, fmt.Sprint("console.", e.Type))
		case *log.EventEntryAdded:
			p.complaint = append(p.complaint, fmt.Sprint(e.Entry.Source, ": ", e.Entry.Text))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	p.Do(chromedp.EmulateViewport(width, height, chromedp.EmulateScale(scale)))
	return p
}

// Seen returns the addresses that the page has asked for, and all that it has thrown or logged.
func (p *Page) Seen() (requests, complaints []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.requests), slices.Clone(p.complaint)
}

// Do runs actions, and waits until the plots have followed them.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
	Eval[bool](p, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))`)
}

// Eval returns the value of some JavaScript, or of its promise.
func Eval[T any](p *Page, format string, args ...any) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	if err != nil {
		p.t.Fatal(err)
	}
	return value
}

// Until waits for a condition. Its limit is only there to end a test that has failed.
func Until(t testing.TB, holds func() bool, why func() string) {
	t.Helper()
	for limit := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal("waited in vain for " + why())
		}
	}
}

// Wait waits until an element that matches holds a text, and returns a selector of that element alone.
func (p *Page) Wait(selector, part string) string {
	p.t.Helper()
	Until(p.t, func() bool {
		return Eval[bool](p, `{
			document.querySelector("[data-found]")?.removeAttribute("data-found");
			const all = [...document.querySelectorAll(%q)];
			const found = all.find(node => node.textContent.trim() === %q) ?? all.find(node => node.textContent.includes(%[2]q));
			found?.setAttribute("data-found", "");
			found !== undefined
		}`, selector, part)
	}, func() string {
		return fmt.Sprintf("%q in %s, on a page that reads:\n%s", part, selector, Eval[string](p, `document.body.innerText`))
	})
	return "[data-found]"
}

// Point scrolls to an element and returns a place in it, given as shares of its width and height.
func (p *Page) Point(selector string, across, down float64) (x, y float64) {
	p.t.Helper()
	at := Eval[[2]float64](p, `{
		const node = document.querySelector(%q);
		node.scrollIntoView({block: "center"});
		const box = node.getBoundingClientRect();
		[box.x + box.width * %g, box.y + box.height * %g]
	}`, selector, across, down)
	return at[0], at[1]
}

// Click clicks on the middle of an element.
func (p *Page) Click(selector string, options ...chromedp.MouseOption) {
	p.t.Helper()
	x, y := p.Point(selector, 0.5, 0.5)
	p.Do(chromedp.MouseClickXY(x, y, options...))
}

// Texts returns those of all elements that match.
func (p *Page) Texts(selector string) []string {
	p.t.Helper()
	return Eval[[]string](p, `[...document.querySelectorAll(%q)].map(node => node.textContent)`, selector)
}

// Want checks the texts of all elements that match.
func (p *Page) Want(selector string, want ...string) {
	p.t.Helper()
	if got := p.Texts(selector); !slices.Equal(got, want) {
		p.t.Errorf("%s: got %q, want %q", selector, got, want)
	}
}

// WantWithin checks that they hold a text.
func (p *Page) WantWithin(selector, part string) {
	p.t.Helper()
	if got := strings.Join(p.Texts(selector), "\n"); !strings.Contains(got, part) {
		p.t.Errorf("%s: got %q, want %q in it", selector, got, part)
	}
}

// Painted returns how many of some canvases hold a pixel whose r, g, b and a pass a test in JavaScript.
func (p *Page) Painted(canvases, pixel string) int {
	p.t.Helper()
	return Eval[int](p, `[...document.querySelectorAll(%q)].filter(canvas => {
		if (canvas.width === 0) return false;
		const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
		copy.drawImage(canvas, 0, 0);
		return new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer).some(word => {
			const r = word & 255, g = word >> 8 & 255, b = word >> 16 & 255, a = word >>> 24;
			return %s;
		});
	}).length`, canvases, pixel)
}

// WantPainted checks that number.
func (p *Page) WantPainted(canvases, pixel string, want int) {
	p.t.Helper()
	if got := p.Painted(canvases, pixel); got != want {
		p.t.Errorf("%s: %d have a pixel with %s, want %d", canvases, got, pixel, want)
	}
}

// Drag drags the pointer with some keys held.
func (p *Page) Drag(fromX, fromY, toX, toY float64, held ...chromedp.Modifier) {
	p.t.Helper()
	options := []chromedp.MouseOption{chromedp.ButtonLeft, chromedp.ClickCount(1), chromedp.ButtonModifiers(held...)}
	p.Do(chromedp.MouseEvent(chromedp.MouseMoved, fromX, fromY), chromedp.MouseEvent(chromedp.MousePressed, fromX, fromY, options...))
	p.Do(chromedp.MouseEvent(chromedp.MouseMoved, toX, toY, options...), chromedp.MouseEvent(chromedp.MouseReleased, toX, toY, options...))
}

// Downloads has the whole browser save its downloads into a new folder from now on, and returns that.
func (p *Page) Downloads() string {
	p.t.Helper()
	folder := p.t.TempDir()
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder})
		return err
	}))
	return folder
}
