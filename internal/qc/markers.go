package qc

import (
	"cmp"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
)

// Markers are found as the landmarks of an analysis are, but among a run's most
// intense points alone. That needs no index, and costs little beside reading.

const (
	// A sieve holds up to so many points for each scan, and the least number in any case.
	sievePerScan, leastSieve = 40, 48 << 10
	mostSieve                = 2 << 20
	// mostMarkers measure a shift to a small part of a peak's width.
	mostMarkers = 400
)

// sieve keeps the most intense points that it has been given, by a level that only rises.
type sieve struct {
	points []ms.Point
	level  float64
	scans  int
	places []int32 // working space
}

func (v *sieve) add(s *ms.Spectrum, scan int32) {
	v.places = dsp.Resize(v.places, len(s.Intensity))
	n, places, level := 0, v.places, v.level
	for i, y := range s.Intensity {
		places[n] = int32(i)
		n += dsp.One(y > level)
	}
	v.points = dsp.Reserve(v.points, n)
	for _, i := range places[:n] {
		v.points = append(v.points, ms.Point{MZ: s.MZ[i], Intensity: float32(s.Intensity[i]), Scan: scan})
	}
	if v.scans++; len(v.points) < min(max(leastSieve, sievePerScan*v.scans), mostSieve) {
		return
	}
	var sample [512]float64
	for i := range sample {
		sample[i] = float64(v.points[i*len(v.points)/len(sample)].Intensity)
	}
	v.level = dsp.Median(sample[:])
	kept := 0
	for _, p := range v.points {
		v.points[kept] = p
		kept += dsp.One(float64(p.Intensity) > v.level)
	}
	v.points = v.points[:kept]
}

func (r *Recorder) findMarkers(st *ms.Stream) {
	places := make([]int32, len(r.totals))
	for i, scan := range st.Scans {
		places[scan] = int32(i) + 1
	}
	r.points = dsp.Reserve(r.points[:0], len(r.tallest[st.Polarity+1].points))
	for _, p := range r.tallest[st.Polarity+1].points {
		if p.Scan = places[p.Scan] - 1; p.Scan >= 0 && st.Serves.Contains(p.MZ) {
			r.points = append(r.points, p)
		}
	}
	r.buffer.Sort(r.points)
	r.surveyor.Begin(st, 1)
	r.surveyor.Add(r.points)
	found := r.surveyor.Finish()
	for _, l := range found.Landmarks {
		r.record.Markers = append(r.record.Markers, Marker{Landmark: l})
	}
	r.record.Tolerance = cmp.Or(r.record.Tolerance, found.Tolerance)
}

func tallestMarkers(markers []Marker) []Marker {
	slices.SortStableFunc(markers, func(a, b Marker) int { return cmp.Compare(b.Height, a.Height) })
	return slices.Clone(markers[:min(len(markers), mostMarkers)])
}
