package server_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/testenv/browser"
)

// BenchmarkLargeStudy has 200 runs and over 10,000 features. It makes them in the folder that ELUTE_LARGE names, unless they are there.
func BenchmarkLargeStudy(b *testing.B) {
	home := os.Getenv("ELUTE_LARGE")
	if home == "" {
		home = b.TempDir()
	}
	raw, out := filepath.Join(home, "raw"), filepath.Join(home, "out")
	if _, err := os.Stat(out); err != nil {
		elute(b, "simulate", "-o", raw, "--runs", "200", "--compounds", "1650")
		elute(b, "run", raw, "-o", out, "--samples", filepath.Join(raw, "samples.csv"))
	}
	u := sit(b)
	b.ReportMetric(float64(len(readTable(b, out, "features.csv").Rows)), "features")
	var opening []float64
	for range 5 {
		u.kill()
		start := time.Now()
		u.open(out)
		u.Wait(`[data-feature]:not([data-feature=""])`, "")
		u.Do()
		opening = append(opening, time.Since(start).Seconds())
	}
	b.ReportMetric(slices.Max(opening), "s/slowest-opening")
	// From the key to the frame after the one that shows the feature's traces and bars.
	// A person looks for a while, so the next key may come at any stage of the work behind the page. A page down is a feature that was not read ahead.
	for name, key := range map[string]string{"down": "ArrowDown", "mark": "g", "page": "PageDown"} {
		u.keys(kb.Home)
		times := browser.Eval[[]float64](u.Page, `(async () => {
			const frame = () => new Promise(requestAnimationFrame), shown = () => document.querySelector(".caption").dataset.feature, times = [];
			for (let k = 0; k < 150; k++) {
				const before = shown(), start = performance.now();
				dispatchEvent(new KeyboardEvent("keydown", {key: %q}));
				while ([before, ""].includes(shown()) || document.querySelector(".loading")) await frame();
				await frame();
				times.push(performance.now() - start);
				await new Promise(done => setTimeout(done, 50 + 50 * (k %% 10)));
			}
			return times;
		})()`, key)
		b.ReportMetric(dsp.Quantile(times, 0.5), "ms/"+name+"-median")
		b.ReportMetric(dsp.Quantile(times, 0.95), "ms/"+name+"-p95")
	}
}
