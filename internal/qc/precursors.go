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
	mz, y    []float32
}

type precursor struct {
	rt, mz   float64
	polarity ms.Polarity
}

type precursorTracer struct {
	scans   []keptScan // ascending in time; those beyond its length lend their buffers
	points  int        // in those
	waiting []precursor
	found   []Elution
}

func (t *precursorTracer) reset() { *t = precursorTracer{scans: t.scans[:0]} }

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
	for t.points+len(s.MZ) > room {
		t.forgetHalf()
	}
	t.scans, t.points = slices.Grow(t.scans, 1)[:len(t.scans)+1], t.points+len(s.MZ)
	next := &t.scans[len(t.scans)-1]
	// A buffer that is far too large is let go, or each could grow to the size of the largest scan.
	if cap(next.mz) > 4*len(s.MZ) {
		*next = keptScan{}
	}
	*next = keptScan{s.RT, s.Polarity, dsp.Narrow(next.mz, s.MZ), dsp.Narrow(next.y, s.Intensity)}
}

func (t *precursorTracer) forgetHalf() {
	t.traceUntil(t.scans[len(t.scans)*3/4].rt)
	forgotten := slices.Clone(t.scans[:(len(t.scans)+1)/2])
	for _, scan := range forgotten {
		t.points -= len(scan.mz)
	}
	kept := copy(t.scans, t.scans[len(forgotten):])
	copy(t.scans[kept:], forgotten)
	t.scans = t.scans[:kept]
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
	for i, _ := slices.BinarySearch(s.mz, float32(window.Min)); i < len(s.mz) && s.mz[i] <= float32(window.Max); i++ {
		y = max(y, float64(s.y[i]))
	}
	return y
}

// tolerance goes by a scan's spacing: at unit resolution no two points lie close together.
func (t *precursorTracer) tolerance(scan int) ms.Tolerance {
	const near, enough = 0.15, 30
	points := t.scans[scan].mz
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
