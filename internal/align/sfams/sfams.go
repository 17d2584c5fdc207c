// Package sfams aligns a run to a reference by moving its peaks rigidly, so that
// their shapes and areas are kept. It is the method SFA-MS of Yang and others
// ("Application of Subwindow Factor Analysis and Mass Spectral information for
// accurate alignment of non-targeted metabolic profiling"), in scans:
//
//  1. regions.go: take an airPLS baseline off both traces, and denoise them by wavelets.
//     Find the sample's peaks by a Haar wavelet, and cluster those that touch into regions.
//  2. shifts.go: cross-correlate each region with the reference, by FFT, for candidate shifts.
//  3. factors.go: score each candidate by subwindow factor analysis of the mass spectra.
//  4. shifts.go: choose the best shifts that let no two regions collide.
//  5. Move the regions, and interpolate linearly between them.
//
// It departs from the authors' program where that departs from their intent: the
// score compares spectra, every shift is within reach, and the warp is monotonic.
package sfams

import (
	"context"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Settings are the method's six. The defaults are its authors'.
type Settings struct {
	Phi      float64 `setting:"phi" range:"0," help:"The least signal to noise of a peak that is moved."`
	Level    int     `setting:"wavelet-level" range:"0,20" help:"The depth of the wavelet denoising."`
	Lambda   float64 `setting:"lambda" range:"1,1e14" help:"The stiffness of the airPLS baseline."`
	Valve    float64 `setting:"valve" range:"0,1" help:"The least cosine between the spectral factors of a region and of its place in the reference. A region with no such place is not moved by itself."`
	MaxShift int     `setting:"max-shift" range:"0,100000" help:"The greatest shift, in scans; 0 is 20 in elute sfams, and in elute run two peak widths more than the landmarks have drifted."`
	Window   int     `setting:"window-size" range:"1,25" help:"The scans in a subwindow, and the most factors that are compared."`
}

// Defaults returns the default settings.
func Defaults() Settings { return Settings{Phi: 20, Level: 6, Lambda: 1e5, Valve: 0.9, Window: 3} }

// usualShift is the authors' greatest shift.
const usualShift = 20

// Run is a run's spectra, and the trace to find its peaks on: their sum, or one ion's.
type Run struct {
	Spectra dsp.Matrix
	Trace   []float64
	// Start is the reference's scan at which a sample begins, were there no drift.
	Start int
}

// Region is a cluster of the sample's peaks. Scans count from 0.
type Region struct {
	Start, Apex, End int
	// Moved says that it has a shift of its own. Otherwise it is part of a gap.
	Moved bool
	Shift int
	// Score is how alike the spectra are at that shift, scan by scan. Cosine is that of their closest factors.
	Score, Cosine float64
}

// Result is an alignment.
type Result struct {
	// The two traces, without their baselines.
	Reference, Sample []float64
	Regions           []Region
	// Warp maps the sample's scans to the reference's.
	Warp ms.Warp
}

// Reference is a run, prepared for others to be aligned to.
type Reference struct {
	Settings
	spectra         dsp.Matrix
	trace, denoised []float64
	powers          []float64
}

// NewReference prepares a reference.
func NewReference(run Run, settings Settings) *Reference {
	if settings.MaxShift == 0 {
		settings.MaxShift = usualShift
	}
	r := &Reference{Settings: settings, spectra: run.Spectra.AboveNoise(), trace: withoutBaseline(run.Trace, settings.Lambda)}
	r.denoised, r.powers = dsp.Denoise(r.trace, r.Level, thresholdSigmas), subwindowPowers(r.spectra, r.Window)
	return r
}

// Align aligns a sample, which must have the reference's channels.
func (r *Reference) Align(ctx context.Context, sample Run) (Result, error) {
	result := Result{Reference: r.trace, Sample: withoutBaseline(sample.Trace, r.Lambda)}
	result.Regions = r.findRegions(result.Sample)
	spectra := sample.Spectra.AboveNoise()
	powers := subwindowPowers(spectra, r.Window)
	options := make([][]option, len(result.Regions))
	for i, region := range result.Regions {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		options[i] = r.options(newComparison(r, spectra, powers, region), r.candidates(result.Sample, region, sample.Start), sample.Start)
	}
	choose(result.Regions, options, weigh(result.Regions, result.Sample))
	for _, region := range result.Regions {
		if region.Moved {
			result.Warp.Raw = append(result.Warp.Raw, float64(region.Start), float64(region.End))
			result.Warp.Aligned = append(result.Warp.Aligned, float64(region.Start+region.Shift), float64(region.End+region.Shift))
		}
	}
	return result, nil
}

// Source returns the two scans of the sample that a scan of the reference lies between,
// and how far toward the second. Beyond its ends the sample is taken to stay as it is.
func (r *Result) Source(scan int) (first, second int, part float64) {
	last := len(r.Sample) - 1
	x := min(max(r.Warp.Inverse().Apply(float64(scan)), 0), float64(last))
	return int(x), min(int(x)+1, last), x - float64(int(x))
}

// Aligned returns the sample's trace at the reference's scans.
func (r *Result) Aligned() []float64 {
	aligned := make([]float64, len(r.Reference))
	for i := range aligned {
		a, b, part := r.Source(i)
		aligned[i] = r.Sample[a] + part*(r.Sample[b]-r.Sample[a])
	}
	return aligned
}
