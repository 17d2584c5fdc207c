package qc

import (
	"math"
	"slices"
	"sort"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Finding the peak that each MS2 scan was taken from, for QuaMeter's XIC metrics:
//
//  1. Keep the latest survey scans. A file may list its MS2 scans after all of those.
//  2. Once a precursor has scans enough on both sides, trace its m/z from the scan before it.
//  3. Climb to the nearest apex, and walk down both sides to half its height.

const (
	// keptPoints bounds the survey scans that are kept, at 16 MB. That is minutes of a dense run.
	keptPoints = 2 << 20
	// firstPoints is the bound until an MS2 scan comes, as most runs have none.
	firstPoints = 512 << 10
	// widestPeak, in minutes to each side, parts a peak from a background.
	widestPeak = 2
	// widestIsolation, in Da, parts a chosen precursor from a window of SWATH.
	widestIsolation = 8
)

// Elution is the peak of a precursor.
type Elution struct {
	Width, Height float64 // the width is at half height, in seconds
}

type keptScan struct {
	rt       float64
	polarity ms.Polarity
	from, to int // in the tracer's points
}

type precursor struct {
	rt, mz   float64
	polarity ms.Polarity
}

type precursorTracer struct {
	scans   []keptScan // ascending in time
	mz, y   []float32  // of the points of those
	waiting []precursor
	found   []Elution
}

func (t *precursorTracer) reset() { *t = precursorTracer{scans: t.scans[:0], mz: t.mz[:0], y: t.y[:0]} }

func (t *precursorTracer) addFragmentation(s *ms.Spectrum) {
	if s.HasTime() && s.Precursor.MZ > 0 && s.Precursor.Isolation.Width() <= widestIsolation {
		t.waiting = append(t.waiting, precursor{s.RT, s.Precursor.MZ, s.Polarity})
	}
}

func (t *precursorTracer) addSurvey(s *ms.Spectrum) {
	if n := len(t.scans); s.Mode == ms.Calibration || len(s.MZ) > keptPoints/4 || n > 0 && s.RT <= t.scans[n-1].rt {
		return
	}
	room := keptPoints
	if t.waiting == nil {
		room = firstPoints
	}
	for len(t.mz)+len(s.MZ) > room {
		t.forgetHalf()
	}
	if cap(t.mz) < room {
		both := dsp.Make[float32](2 * room)
		t.mz, t.y = append(both[:0:room], t.mz...), append(both[room:room], t.y...)
	}
	from, to := len(t.mz), len(t.mz)+len(s.MZ)
	t.mz, t.y, t.scans = t.mz[:to], t.y[:to], append(t.scans, keptScan{s.RT, s.Polarity, from, to})
	dsp.Narrow(t.mz[from:], s.MZ)
	dsp.Narrow(t.y[from:], s.Intensity)
}

func (t *precursorTracer) forgetHalf() {
	t.traceUntil(t.scans[len(t.scans)*3/4].rt)
	forgotten := t.scans[(len(t.scans)-1)/2].to
	t.scans = append(t.scans[:0], t.scans[(len(t.scans)+1)/2:]...)
	t.mz, t.y = append(t.mz[:0], t.mz[forgotten:]...), append(t.y[:0], t.y[forgotten:]...)
	for i := range t.scans {
		t.scans[i].from, t.scans[i].to = t.scans[i].from-forgotten, t.scans[i].to-forgotten
	}
}

func (t *precursorTracer) finish() []Elution {
	t.traceUntil(math.Inf(1))
	return t.found
}

func (t *precursorTracer) traceUntil(rt float64) {
	later := t.waiting[:0]
	for _, p := range t.waiting {
		if p.rt > rt {
			later = append(later, p)
		} else if e, ok := t.trace(p); ok {
			t.found = append(t.found, e)
		}
	}
	t.waiting = later
}

// step returns the next scan of a polarity in a direction, or -1.
func (t *precursorTracer) step(scan, by int, polarity ms.Polarity) int {
	for scan += by; scan >= 0 && scan < len(t.scans); scan += by {
		if t.scans[scan].polarity*polarity >= 0 {
			return scan
		}
	}
	return -1
}

// at returns the highest point of a scan within a window.
func (t *precursorTracer) at(scan int, window ms.Range) (y float64) {
	s := &t.scans[scan]
	for i, _ := slices.BinarySearch(t.mz[s.from:s.to], float32(window.Min)); s.from+i < s.to && t.mz[s.from+i] <= float32(window.Max); i++ {
		y = max(y, float64(t.y[s.from+i]))
	}
	return y
}

// tolerance goes by a scan's spacing: at unit resolution no two points lie close together.
func (t *precursorTracer) tolerance(scan int) ms.Tolerance {
	const near, enough = 0.15, 30
	points := t.mz[t.scans[scan].from:t.scans[scan].to]
	unit := len(points) >= enough
	for i := 1; i < len(points) && unit; i++ {
		unit = points[i]-points[i-1] > near
	}
	if unit {
		return ms.Tolerance{MDa: 450}
	}
	return ms.Tolerance{PPM: 20, MDa: 6} // some files round a precursor to two decimals
}

func (t *precursorTracer) trace(p precursor) (Elution, bool) {
	parent := t.step(sort.Search(len(t.scans), func(i int) bool { return t.scans[i].rt > p.rt }), -1, p.polarity)
	if parent < 0 {
		return Elution{}, false
	}
	window := t.tolerance(parent).Window(p.mz)
	apex, height := parent, t.at(parent, window)
	// A walk goes on while the trace is above half of the highest point so far.
	var crossings [2]float64
	for side := 0; side < 2 && height > 0; side++ {
		by, start := 1-2*side, apex
		for last, level := apex, height; ; {
			scan := t.step(last, by, p.polarity)
			if scan < 0 || math.Abs(t.scans[scan].rt-p.rt) > widestPeak {
				return Elution{}, false
			}
			y := t.at(scan, window)
			if y < height/2 {
				crossings[side] = t.scans[last].rt + (t.scans[scan].rt-t.scans[last].rt)*(level-height/2)/(level-y)
				break
			}
			if last, level = scan, y; y > height {
				apex, height = scan, y
			}
		}
		if side == 1 && apex != start { // the first side was measured from too low an apex
			side = -1
		}
	}
	return Elution{60 * (crossings[0] - crossings[1]), height}, height > 0
}
