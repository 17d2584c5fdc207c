package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/setting"
)

func TestEverySettingChangesTheTable(t *testing.T) {
	t.Parallel()
	study, out := simulated(t, "--profile", "hard", "--polarity", "switching", "--interval", "0.3", "--scans", "1000", "--spikes", "200"), t.TempDir()
	tables := map[string]string{}
	table := func(flags ...string) string {
		key := strings.Join(flags, " ")
		if tables[key] == "" {
			must(t, append([]string{"run", study, "-o", out}, flags...)...)
			tables[key] = contents(t, out, "features.csv")
		}
		return tables[key]
	}
	// These need other data, and are tested where that is at hand.
	tested := []string{"samples", "skip-bad", "centroid", "ms-level", "filter-line", "model"}
	tested = append(tested, strings.Fields(`compounds untargeted candidates compound-ppm match-rt rt-window rt-unit adduct search-adducts adducts
		max-labels min-isotope-correlation max-isotope-rt-diff min-isotope-percent max-natural-abundance-error deuterium-shift
		q1-tolerance q3-tolerance energy-tolerance tracer purity resolution analyser correct-core
		library score min-score min-fragments matches fragment-ppm fragment-mda precursor-mda anchors
		skip-flagged exclude definitions filter-empty metrics identifications`)...)
	// The last flag of each line is the one on trial.
	for line := range strings.SplitSeq(`polarity=negative, scan-min-intensity=3000, scan-min-quantile=50, align=none, max-drift=0.01,
		align=obiwarp, align=obiwarp reference=blank_01, align=obiwarp bin-width=40, align=obiwarp obiwarp-score=prd, align=obiwarp obiwarp-gap-open=5,
		align=obiwarp obiwarp-gap-extend=0, align=obiwarp obiwarp-response=0, align=poly poly-degree=1, align=loess loess-span=0.9, align=poly align-iterations=1,
		align=poly anchor-features=50, align=poly anchor-good-peaks=4, align=poly anchor-window=3, align=poly anchor-height=1e6,
		align=poly anchor-signal-to-noise=500, align=poly anchor-width=30, align=sfams phi=500, align=sfams wavelet-level=1, align=sfams lambda=100,
		align=sfams valve=1, align=sfams max-shift=3, align=sfams window-size=15, align=sfams sfams-mz=148.06, baseline=airpls,
		ppm=2, mda=5, noise-level=9000, peak-width=0.5, ppm=500 trace=sum, flow-injection=yes, min-mz=300, max-mz=300, min-rt=2, max-rt=2,
		smoother=savitzky-golay, smoother=moving-average, smoothing-window=1, baseline=quantile, baseline=asls,
		baseline=quantile baseline-drop=10, baseline=quantile baseline-smoothing=51, baseline=asls asls-smoothness=2, baseline=asls asls-asymmetry=20,
		max-rt-diff=0.01, group-rt-weight=0, group-intensity-weight=900, group-rt-weight=0 group-overlap-weight=0,
		min-height=1e5, min-height-percent=100, max-height=1e5, min-quality=0.97, min-quality-percent=100, min-good-peaks=3,
		min-signal-to-blank=5, min-signal-to-blank=5 min-signal-to-blank-percent=100, min-signal-to-baseline=1000, min-signal-to-baseline-percent=100,
		min-signal-minus-baseline=1e5, min-signal-minus-baseline-percent=100, min-width=30, min-width-percent=100, max-per-mz=1,
		rank-quality-weight=0, rank-intensity-weight=0, rank-rt-weight=10,
		quantity=AreaTop, quantity=height, quantity=area-not-corrected, quantity=area-top-not-corrected`, ",") {
		flags := strings.Fields(line)
		name, _, _ := strings.Cut(flags[len(flags)-1], "=")
		for i := range flags {
			flags[i] = "--" + flags[i]
		}
		if tested = append(tested, name); table(flags...) == table(flags[:len(flags)-1]...) {
			t.Errorf("%v changes nothing", flags)
		}
	}
	for _, s := range setting.List(new(pipeline.Settings)) {
		if !slices.Contains(tested, s.Name) {
			t.Errorf("%s is not tested", s.Name)
		}
	}
}
