package qc

import (
	"fmt"
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

// The least departures that matter. Replicates can agree so closely that any difference would stand out.
const (
	leastSignalFactor = 2.5
	leastPeakFactor   = 4 // as a few tall peaks can decide their sum
	// failedShare of the usual signal is more than biology explains, however the peers scatter.
	failedShare     = 0.1
	leastLength     = 0.05 // of the usual
	leastDropouts   = 2.5
	leastLost       = 0.01 // of the scans
	leastWidths     = 1.5  // of a shift in time
	leastPPM        = 3
	leastTolerances = 0.5 // of an error in m/z, where the instrument scatters more
	uneven          = 1.5 // by which the worst part of a run must exceed the whole to be told of instead
	leastBroadening = 1.5
	leastMissing    = 0.5 // of the usual share of markers
)

// flags says in plain words how a run stands out among its peers.
func (p *peers) flags(v *Vitals, blank bool) (flags []Flag) {
	own, usual := &v.numbers, &p.medians
	flag := func(kind string, which vital, format string, args ...any) {
		flags = append(flags, Flag{kind, fmt.Sprintf(format, args...), vitalNames[which]})
	}
	length := p.departs(v, runLength, leastLength*usual[runLength])
	if length < 0 {
		flag("cut-short", runLength, "it lasts %.3g min, where the median is %.3g: run cut short?", own[runLength]/60, usual[runLength]/60)
	} else if length > 0 {
		flag("too-long", runLength, "it lasts %.3g min, where the median is %.3g: another method?", own[runLength]/60, usual[runLength]/60)
	}
	// A run that lacks much of its length lacks its peaks for that reason.
	const mostOfIt = 0.8
	if signal, failed := p.signalFlag(v, blank); signal != nil && (length == 0 || failed && own[runLength] > mostOfIt*usual[runLength]) {
		// Without its sample, a run has nothing sound to measure the rest by.
		if flags = append(flags, *signal); failed {
			return flags
		}
	}
	many := p.departs(v, dropouts, max(leastDropouts, 3*math.Sqrt(usual[dropouts]))) > 0
	if many || p.departs(v, dropoutShare, leastLost) > 0 {
		flag("dropouts", dropoutShare, "the signal drops out %s, for %g %% of the scans: unstable spray?", times(own[dropouts]), dsp.Round(100*own[dropoutShare], 2))
	}
	if blank { // its few peaks are not those of the panel
		return flags
	}
	if share := own[fragmentSignal] / usual[fragmentSignal]; flags == nil && share < failedShare && p.departs(v, fragmentSignal, 0) < 0 {
		flag("low-ms2", fragmentSignal, "the signal of its MS2 scans is %g %% of the median: failed fragmentation, or another method?", dsp.Round(100*share, 2))
	}
	const column = "retention time jump, from a leak, the solvents or the column?"
	switch least := leastWidths * usual[peakWidth]; {
	case p.departs(v, rtShift, least) != 0:
		shift := own[rtShift] - usual[rtShift]
		flag("rt-shift", rtShift, "peaks come %.3g s %s than usual: "+column, math.Abs(shift), map[bool]string{true: "later", false: "earlier"}[shift > 0])
	case p.departs(v, rtShiftLargest, least) > 0:
		flag("rt-shift", rtShiftLargest, "in a part of the run, peaks are %.3g s off their usual time: "+column, own[rtShiftLargest])
	}
	switch least := max(leastPPM, leastTolerances*p.tolerance); {
	case p.departs(v, mzError, least) != 0 && !(own[mzErrorLargest] > uneven*math.Abs(own[mzError]) && p.departs(v, mzErrorLargest, least) > 0):
		flag("mass-drift", mzError, "m/z is %+.1f ppm off that of the other runs: mass drift, or lost calibration?", own[mzError]-usual[mzError])
	case p.departs(v, mzErrorLargest, least) > 0:
		flag("mass-drift", mzErrorLargest, "in a part of the run, m/z is %.1f ppm off that of the other runs: mass drift, or lost lock mass?", own[mzErrorLargest])
	}
	if flags != nil { // these two follow from most other faults
		return flags
	}
	if p.departs(v, relativeWidth, math.Log(leastBroadening)) > 0 {
		flag("broad-peaks", relativeWidth, "peaks are %.1f times as wide as usual: worn or overloaded column?", own[relativeWidth]/usual[relativeWidth])
	}
	if p.departs(v, markersFound, leastMissing*usual[markersFound]) < 0 {
		flag("other-ions", markersFound, "it has %.0f %% of the batch's tall peaks, where the median is %.0f %%: another sample, or m/z far off?", 100*own[markersFound], 100*usual[markersFound])
	}
	return flags
}

// signalFlag goes by the total signal and then by the peaks, since a background can hide their loss.
func (p *peers) signalFlag(v *Vitals, blank bool) (flag *Flag, failed bool) {
	// What is lost in dropouts has a reason of its own.
	kept := 1.0
	if v.numbers[dropoutShare] > p.medians[dropoutShare] {
		kept = max(1-v.numbers[dropoutShare], 1e-9)
	}
	for _, which := range []vital{totalSignal, peakSignal} {
		name, least := "total signal", leastSignalFactor
		if which == peakSignal {
			name, least = "the signal of the tallest peaks", leastPeakFactor
		}
		share, side := v.numbers[which]/p.medians[which], p.departs(v, which, math.Log(least))
		switch {
		case blank && which == peakSignal && !(side > 0 && v.numbers[markersFound] > 0):
		case side > 0 && math.IsInf(share, 1):
			return &Flag{"high-signal", "it has peaks, where most of its peers have none: carry-over, or contamination?", vitalNames[which]}, false
		case side > 0:
			cause := map[bool]string{false: "overloaded, or contaminated?", true: "carry-over, or a sample in its place?"}[blank]
			return &Flag{"high-signal", fmt.Sprintf("%s is %g times the median: %s", name, dsp.Round(share, 2), cause), vitalNames[which]}, false
		case share/kept < failedShare || side < 0 && share/kept < 1/least:
			cause := map[bool]string{false: "failed injection?", true: "no spray?"}[blank]
			return &Flag{"low-signal", fmt.Sprintf("%s is %g %% of the median: %s", name, dsp.Round(100*share, 2), cause), vitalNames[which]}, true
		}
	}
	return nil, false
}

func times(n float64) string {
	if n == 1 {
		return "once"
	}
	return fmt.Sprintf("%.0f times", n)
}
