package peak

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

// Settings choose how a trace is smoothed and what its baseline is.
type Settings struct {
	Smoother          string  `setting:"smoother" choices:"gaussian|savitzky-golay|moving-average" help:"How traces are smoothed. Smoothing serves only to find apexes and bounds: quantities come from the raw points."`
	Window            int     `setting:"smoothing-window" range:"0,999" help:"The scans in the smoothing window, raised to an odd number; 1 turns smoothing off, and 0 suits it to each peak's width."`
	Baseline          string  `setting:"baseline" choices:"local|quantile|asls|airpls" help:"The baseline: local is a line between the levels on both sides of a peak; quantile clips the top of the whole trace and smooths the rest; asls is asymmetric least squares; airpls is its adaptive form, with no asymmetry to set."`
	BaselineDrop      float64 `setting:"baseline-drop" range:"0,100" help:"For the quantile baseline, the top share of the points that is clipped, in percent."`
	BaselineSmoothing int     `setting:"baseline-smoothing" range:"1,999" help:"For the quantile baseline, the scans in its Gaussian window."`
	AsLSSmoothness    float64 `setting:"asls-smoothness" range:"0,12" help:"For the AsLS and airPLS baselines, the base-10 logarithm of its stiffness."`
	AsLSAsymmetry     float64 `setting:"asls-asymmetry" range:"0.001,50" help:"For the AsLS baseline, the weight of points above it, in percent."`
}

// Defaults returns the default settings.
func Defaults() Settings {
	return Settings{
		Smoother: "gaussian", Baseline: "local", BaselineDrop: 80, BaselineSmoothing: 5, AsLSSmoothness: 7, AsLSAsymmetry: 0.1,
	}
}

// Tools smooths traces and finds their baselines. It reuses its buffers, so
// each goroutine needs its own.
type Tools struct {
	Settings
	smoother  dsp.Smoother
	baseliner dsp.Baseliner
	kernels   []dsp.Kernel // by radius
	work      []float64
}

// Kernel returns the smoothing kernel for peaks of a width at half height, in points.
func (t *Tools) Kernel(width float64) dsp.Kernel {
	// A Gaussian of this window lowers a peak by a tenth and widens it as little.
	const perWidth, widest = 1.0, 101
	window := t.Window
	if window == 0 {
		window = min(max(int(perWidth*width+0.5), 3), widest)
		if t.Smoother == "savitzky-golay" { // which smooths half as much for its window
			window = 2*window - 1
		}
	}
	radius := window / 2
	for len(t.kernels) <= radius {
		t.kernels = append(t.kernels, nil)
	}
	if t.kernels[radius] == nil {
		switch t.Smoother {
		case "savitzky-golay":
			t.kernels[radius] = dsp.SavitzkyGolay(window)
		case "moving-average":
			t.kernels[radius] = dsp.MovingAverage(window)
		default:
			t.kernels[radius] = dsp.Gaussian(window)
		}
	}
	return t.kernels[radius]
}

// Smooth smooths y into dst, whose space it reuses.
func (t *Tools) Smooth(k dsp.Kernel, dst, y []float64) []float64 { return t.smoother.Apply(k, dst, y) }

// IsLocal reports whether baselines are drawn peak by peak, and not for a whole trace.
func (t *Tools) IsLocal() bool { return t.Baseline == "local" }

// TraceBaseline writes the baseline of a whole trace into dst. For local
// baselines it is only a coarse one, under all that is narrower than width points.
func (t *Tools) TraceBaseline(dst, y []float64, width int) []float64 {
	switch t.Baseline {
	case "quantile":
		return t.baseliner.Quantile(dst, y, t.BaselineDrop/100, dsp.Gaussian(t.BaselineSmoothing))
	case "asls":
		return t.baseliner.AsLS(dst, y, math.Pow(10, t.AsLSSmoothness), t.AsLSAsymmetry/100)
	case "airpls":
		dst = t.baseliner.AirPLS(dst, y, math.Pow(10, t.AsLSSmoothness))
		for i, v := range dst {
			dst[i] = max(v, 0)
		}
		return dst
	}
	return t.baseliner.Envelope(dst, y, width)
}
