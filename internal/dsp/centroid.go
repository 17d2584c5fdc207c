package dsp

import (
	"math"
	"slices"
)

// Centroiding a profile spectrum:
//
//  1. Cut the spectrum into stretches of evenly sampled points above zero.
//     Instruments leave out the empty parts, with or without zeros at the edges.
//  2. Cut each stretch at the valleys that are deep enough not to be noise.
//  3. A peak's m/z is the centre of mass of its upper half, and its intensity is
//     its height, as in the vendors' centroids. A lone point stays as it is.

const (
	// widestStep is the coarsest sampling of a profile, in Da. Unit-resolution
	// instruments take 4 to 20 points a Da.
	widestStep = 0.3
	// valleyDepth is how low, against the lower of two tops, the signal between
	// them must fall for them to be two peaks and not one ragged one.
	valleyDepth = 0.75
)

// LooksLikeProfile reports whether a spectrum's points sample a continuous
// signal. Centroids are spaced at random, and a profile evenly. Flags are wrong
// in both directions, but one that is said to be centroided must leave no doubt.
func LooksLikeProfile(mz, intensity []float64, saidCentroided bool) bool {
	// A profile that keeps one point and two zeros a peak has a third of its
	// points in even steps. Centroids have four in a row but rarely.
	share, least := 0.25, 2
	if saidCentroided {
		const sample = 64
		from := max(0, len(mz)-sample) / 2
		mz, intensity = mz[from:min(from+sample, len(mz))], intensity[from:]
		share, least = 0.55, 8
	}
	even, lastEven := 0, false
	for i := 2; i < len(mz); i++ {
		before, after := mz[i-1]-mz[i-2], mz[i]-mz[i-1]
		// The second term allows for m/z that was rounded to 32 bits, or to four decimals.
		isEven := before > 0 && before < widestStep && math.Abs(after-before) < min(0.4*before, 0.05*before+max(2.4e-7*mz[i], 1.1e-4))
		if isEven && (lastEven || intensity[i] == 0) {
			even++
		}
		lastEven = isEven
	}
	if !saidCentroided && slices.Contains(intensity, 0) { // which no centroid is
		least = 1
	}
	return even >= least && float64(even) >= share*float64(len(mz)-2)
}

// Centroid replaces a profile by its peaks, in place.
func Centroid(mz, intensity []float64) (peakMZ, peakIntensity []float64) {
	n := 0
	stepBefore := math.Inf(1) // kept here, as the points behind are overwritten
	for from := 0; from < len(mz); {
		to := from + 1
		for ; to < len(mz) && intensity[to-1] > 0 && intensity[to] > 0; to++ {
			step, stepAfter := mz[to]-mz[to-1], math.Inf(1)
			if to+1 < len(mz) {
				stepAfter = mz[to+1] - mz[to]
			}
			// Neighbours in a profile share their step with a further neighbour.
			if step > widestStep || !alike(step, stepBefore) && !alike(step, stepAfter) {
				break
			}
			stepBefore = step
		}
		if to < len(mz) {
			stepBefore = mz[to] - mz[to-1]
		}
		for start := from; start < to && intensity[from] > 0; {
			apex, end := nextPeak(intensity[:to], start)
			mz[n], intensity[n] = upperCentre(mz[start:end], intensity[start:end], intensity[apex]), intensity[apex]
			n, start = n+1, end
		}
		from = to
	}
	return mz[:n], intensity[:n]
}

// alike allows for the uneven steps of m/z that was rounded to 32 bits.
func alike(a, b float64) bool { return a < 1.6*b && b < 1.6*a }

// nextPeak returns the apex and the end of the peak that begins at start.
func nextPeak(y []float64, start int) (apex, end int) {
	apex = start
	valley := start
	for i := start + 1; i < len(y); i++ {
		switch {
		case valley > apex && y[valley] < valleyDepth*min(y[apex], y[i]):
			return apex, valley + 1
		case y[i] > y[apex]:
			apex, valley = i, i
		case y[i] < y[valley]:
			valley = i
		}
	}
	return apex, len(y)
}

// upperCentre weighs each point by how far it stands above a part of the
// height, so that the result moves smoothly as points pass that level.
func upperCentre(mz, y []float64, height float64) float64 {
	// Low enough to take in three points of a peak that is sampled coarsely.
	const level = 0.25
	var sum, moment float64
	for i := range y {
		if w := y[i] - level*height; w > 0 {
			sum += w
			moment += w * (mz[i] - mz[0])
		}
	}
	return mz[0] + moment/sum
}
