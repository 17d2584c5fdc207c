package index

import (
	"math"
	"os"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
)

// Transition is a stored chromatogram, without its points.
type Transition struct {
	ms.Transition
	Polarity ms.Polarity
	Span     ms.Range // its first and last time
	Data     extent   // the times, and then the intensities
}

// Chromatogram returns a transition's times and intensities.
func (r *Run) Chromatogram(t *Transition) (rt, intensity []float64, err error) {
	err = r.with(func(file *os.File) error {
		values, err := readExtent[float64](file, t.Data)
		rt, intensity = values[:len(values)/2], values[len(values)/2:]
		return err
	})
	return rt, intensity, err
}

// Fragmentations returns the MS2 scans. A study's would fill the memory, so they stay on disk.
func (r *Run) Fragmentations() (scans []ms.Fragmentation, err error) {
	err = r.with(func(file *os.File) (err error) {
		scans, err = readExtent[ms.Fragmentation](file, r.fragments.Scans)
		return err
	})
	return scans, err
}

// HasFragments reports whether the run has MS2 scans.
func (r *Run) HasFragments() bool { return r.fragments.Scans.Size > 0 }

// Products returns a series' points in a range of product m/z, in ascending m/z.
func (r *Run) Products(s *ms.Series, mz ms.Range, buf *Buffer) (points []ms.Point, err error) {
	err = r.eachFragment(mz, buf, func(e entry) {
		if place, ok := slices.BinarySearch(s.Scans, e.scan); ok {
			points = append(points, ms.Point{MZ: mzOf(e.key), Intensity: e.intensity, Scan: int32(place)})
		}
	})
	slices.SortStableFunc(points, ms.ByMZ)
	return points, err
}

// Spectra returns the points of some MS2 scans, each scan's in ascending m/z.
func (r *Run) Spectra(scans []int32, buf *Buffer) ([][]ms.Point, error) {
	places, spectra := make([]int32, r.fragments.Scans.Size), make([][]ms.Point, len(scans))
	for i, scan := range scans {
		places[scan] = int32(i) + 1
	}
	err := r.eachFragment(ms.Range{Max: math.Inf(1)}, buf, func(e entry) {
		if place := places[e.scan]; place > 0 {
			spectra[place-1] = append(spectra[place-1], ms.Point{MZ: mzOf(e.key), Intensity: e.intensity, Scan: e.scan})
		}
	})
	for i, scan := range scans { // one scan may be asked for twice
		spectra[i] = spectra[places[scan]-1]
	}
	return spectra, err
}

// eachFragment goes block by block, so that memory never holds more than one.
func (r *Run) eachFragment(mz ms.Range, buf *Buffer, use func(entry)) error {
	return r.with(func(file *os.File) error {
		for i := range r.fragments.Blocks {
			entries, err := readBlocks(file, r.fragments.Blocks[i:i+1], nearestKey(mz.Min), nearestKey(mz.Max), buf)
			if err != nil {
				return err
			}
			for _, e := range entries {
				use(e)
			}
		}
		return nil
	})
}
