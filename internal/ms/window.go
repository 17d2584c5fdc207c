package ms

import "slices"

// windowScans is the scans that cover one m/z window.
type windowScans struct {
	window Range
	scans  []surveyScan
}

// splitByWindow parts scans that take turns between m/z windows.
func splitByWindow(scans []surveyScan) []windowScans {
	placeOf := func(s surveyScan) Range {
		if s.window.Width() > 0 {
			return s.window
		}
		return s.observed
	}
	windows := scheduledWindows(scans)
	if windows == nil {
		windows = alternatingRanges(scans)
	}
	if windows == nil {
		all := windowScans{scans: scans}
		for _, s := range scans {
			all.window = hull(all.window, placeOf(s))
		}
		return []windowScans{all}
	}
	parts := make([]windowScans, len(windows))
	for _, s := range scans {
		best := 0
		for i, w := range windows {
			if likeness(w, placeOf(s)) > likeness(windows[best], placeOf(s)) {
				best = i
			}
		}
		// An empty scan that names no window would be a false zero in any.
		if placeOf(s) != (Range{}) {
			parts[best] = windowScans{windows[best], append(parts[best].scans, s)}
		}
	}
	return slices.DeleteFunc(parts, func(p windowScans) bool { return len(p.scans) == 0 })
}

// maxWindows bounds the windows of one method. Spectral stitching uses dozens.
const maxWindows = 200

// scheduledWindows returns the declared windows that recur at a steady step,
// provided that nearly all scans have one of them, and that some take turns.
func scheduledWindows(scans []surveyScan) []Range {
	type history struct{ count, last, step, steady int }
	seen := map[Range]history{}
	var order []Range
	for i, s := range scans {
		h, ok := seen[s.window]
		if !ok {
			order = append(order, s.window)
		} else if i-h.last == h.step {
			h.steady++
		}
		seen[s.window] = history{h.count + 1, i, i - h.last, h.steady}
	}
	var windows []Range
	covered, takeTurns := 0, false
	for _, w := range order {
		// The first two occurrences cannot yet show a steady step.
		if h := seen[w]; w.Width() > 0 && h.count >= 4 && float64(h.steady) >= 0.7*float64(h.count-2) {
			windows, covered, takeTurns = append(windows, w), covered+h.count, takeTurns || h.step > 1
		}
	}
	if !takeTurns || len(windows) > maxWindows || 10*covered < 9*len(scans) {
		return nil
	}
	return windows
}

// alternatingRanges returns the m/z ranges that the scans' points take turns
// between, or nil if they do not.
func alternatingRanges(scans []surveyScan) []Range {
	// With fewer points, a scan's range says little about its window.
	const leastPoints = 5
	apart := func(a, b Range) bool { return a.Overlap(b) < 0.25*min(a.Width(), b.Width()) }
	var ranges []Range
	turns := 0
	for i, s := range scans {
		if s.points < leastPoints {
			continue
		}
		if i > 0 && scans[i-1].points >= leastPoints && apart(s.observed, scans[i-1].observed) {
			turns++
		}
		if j := slices.IndexFunc(ranges, func(r Range) bool { return !apart(r, s.observed) }); j >= 0 {
			ranges[j] = hull(ranges[j], s.observed)
		} else if ranges = append(ranges, s.observed); len(ranges) > maxWindows {
			return nil
		}
	}
	if 10*turns < 8*len(scans) {
		return nil
	}
	return ranges
}

// hull returns the least range that holds both. A zero Range holds nothing.
func hull(a, b Range) Range {
	switch {
	case a == Range{}:
		return b
	case b == Range{}:
		return a
	}
	return Range{min(a.Min, b.Min), max(a.Max, b.Max)}
}

// likeness is the share of their hull that two ranges have in common. It is
// negative when they lie apart, the more so the further.
func likeness(a, b Range) float64 {
	if width := hull(a, b).Width(); width > 0 {
		return (min(a.Max, b.Max) - max(a.Min, b.Min)) / width
	}
	return 0
}
