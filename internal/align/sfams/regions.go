package sfams

import (
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
)

const (
	// thresholdSigmas is the authors' threshold for wavelet details, in standard deviations.
	thresholdSigmas = 6
	// noiseRadius is that of the window in which the noise is measured, in scans.
	noiseRadius = 20
	// peakScale is half the scale of the Haar wavelet that finds peaks.
	peakScale = 3
	// deepValley is the share of the lower of two touching peaks under which they
	// are two regions. One shift for a whole crowded stretch would fit few of its peaks.
	deepValley = 0.5
)

func withoutBaseline(y []float64, lambda float64) []float64 {
	corrected := new(dsp.Baseliner).AirPLS(nil, y, lambda)
	for i, v := range y {
		corrected[i] = v - corrected[i]
	}
	return corrected
}

// findRegions returns the clusters of a trace's peaks, with at least a scan between them.
func (r *Reference) findRegions(y []float64) (regions []Region) {
	smooth := dsp.Denoise(y, r.Level, thresholdSigmas)
	noise, slope := localNoise(y, smooth), dsp.Haar(smooth, peakScale)
	for i := 0; i+1 < len(y); i++ {
		if slope[i] <= 0 || slope[i+1] > 0 {
			continue
		}
		p := Region{Start: i, End: i + 1}
		for p.Start > 0 && slope[p.Start] > 0 {
			p.Start--
		}
		for p.End+1 < len(y) && slope[p.End+1] < 0 {
			p.End++
		}
		p.Apex = p.Start + slices.Index(y[p.Start:p.End+1], slices.Max(y[p.Start:p.End+1]))
		if y[p.Apex]-max(0, min(smooth[p.Start], smooth[p.End])) >= r.Phi*noise[p.Apex] && y[p.Apex] > 0 {
			regions = cluster(regions, p, y)
		}
	}
	return slices.DeleteFunc(regions, func(r Region) bool { return r.End-r.Start < 2 })
}

// cluster adds a peak to the regions: to the last, if the two touch and no deep valley parts them.
func cluster(regions []Region, p Region, y []float64) []Region {
	n := len(regions)
	if n == 0 || p.Start > regions[n-1].End+1 {
		return append(regions, p)
	}
	last := &regions[n-1]
	low := deepValley * min(y[last.Apex], y[p.Apex])
	if valley := min(last.End, p.Start); y[valley] < low && last.Apex < valley-1 && valley+1 < p.Apex {
		// The gap takes in the valley's floor, so that it has room to shrink.
		floor := y[valley] + (low-y[valley])/4
		last.End, p.Start = valley-1, valley+1
		for last.End > last.Apex+1 && y[last.End] < floor {
			last.End--
		}
		for p.Start < p.Apex-1 && y[p.Start] < floor {
			p.Start++
		}
		return append(regions, p)
	}
	if last.End = p.End; y[p.Apex] >= y[last.Apex] {
		last.Apex = p.Apex
	}
	return regions
}

// localNoise returns the standard deviation of what denoising took off, around each
// scan. It is never below half of the whole trace's, as on a flat stretch it would be zero.
func localNoise(y, smooth []float64) []float64 {
	residuals, noise := make([]float64, len(y)), make([]float64, len(y))
	for i := range y {
		residuals[i] = y[i] - smooth[i]
	}
	least := max(dsp.Spread(slices.Clone(residuals))/2, math.SmallestNonzeroFloat32)
	var window []float64
	for i := range noise {
		window = append(window[:0], residuals[max(0, i-noiseRadius):min(len(y), i+noiseRadius+1)]...)
		noise[i] = max(least, dsp.Spread(window))
	}
	return noise
}
