// Package andi reads ANDI/MS (ASTM E2077), the netCDF files that are usually
// named .CDF. All points lie in two long variables, and a table of scans says
// which belong to each.
package andi

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/ms"
)

// missingTime is how ANDI writes a value that was not recorded.
const missingTime = -9999

// Reader reads the scans of one file.
type Reader struct {
	c                            *container
	mz, intensity                *variable
	unit                         float64 // of the times, in a minute
	times, firsts, sizes         []float64
	totals, windowMin, windowMax []float64
	common                       ms.Scan
	next                         int
}

// NewReader reads a file's header and its table of scans.
func NewReader(file io.ReaderAt, size int64) (*Reader, error) {
	c, err := openContainer(file, size)
	if err != nil {
		return nil, err
	}
	r := &Reader{c: c, mz: c.variables["mass_values"], intensity: c.variables["intensity_values"]}
	if r.mz == nil || r.intensity == nil || r.mz.dimensions != 1 || r.intensity.dimensions != 1 {
		return nil, &packed.NotRawError{What: "a netCDF file without mass spectra (no mass_values and intensity_values)"}
	}
	if err := r.readScanTable(); err != nil {
		return nil, fmt.Errorf("in its table of scans: %w", err)
	}
	r.common = ms.Scan{Level: 1, Polarity: packed.ParsePolarity([]byte(c.attributes["test_ionization_polarity"].text))}
	// Exporters say "continuum" of anything, so only "centroided" is believed.
	if strings.HasPrefix(strings.ToLower(c.attributes["experiment_type"].text), "centroid") {
		r.common.Shape = ms.Centroid
	}
	return r, nil
}

func (r *Reader) readScanTable() (err error) {
	for name, column := range map[string]*[]float64{
		"scan_acquisition_time": &r.times, "scan_index": &r.firsts, "point_count": &r.sizes,
		"total_intensity": &r.totals, "mass_range_min": &r.windowMin, "mass_range_max": &r.windowMax,
	} {
		if *column, err = r.column(name); err != nil {
			return err
		}
	}
	if err := r.placeScans(); err != nil {
		return err
	}
	time := r.c.variables["scan_acquisition_time"]
	if time == nil || len(r.times) != len(r.firsts) || len(r.times) != len(r.sizes) {
		return errors.New("scan_acquisition_time, scan_index and point_count are missing or differ in length")
	}
	unit, known := packed.UnitsPerMinute(time.attributes["units"].text)
	if !known {
		return fmt.Errorf("the times are in the unknown unit %.40q", time.attributes["units"].text)
	}
	r.unit = unit
	for i := range r.times {
		if r.times[i] == missingTime {
			r.times[i] = math.NaN()
		}
	}
	return nil
}

// placeScans settles where each scan's points lie. The file says so twice, by
// scan_index and by point_count, and either may be missing or wrong.
func (r *Reader) placeScans() error {
	stored, total := float64(r.mz.length), 0.0
	counted := make([]float64, len(r.sizes))
	for i, size := range r.sizes {
		counted[i], total = total, total+size
	}
	// Counts that add up to the points stored are right.
	if r.firsts == nil || total == stored && slices.Min(append([]float64{0}, r.sizes...)) >= 0 {
		r.firsts = counted
		return nil
	}
	// Otherwise a scan ends where the next begins: tools that crop a file have
	// been known to leave the old counts in it.
	if r.sizes == nil {
		r.sizes = slices.Repeat([]float64{packed.MaxPoints}, len(r.firsts))
	}
	end := stored
	for i := min(len(r.firsts), len(r.sizes)) - 1; i >= 0; i-- {
		if r.sizes[i] == 0 { // an empty scan may point anywhere
			continue
		}
		if !(r.firsts[i] <= end && r.sizes[i] <= packed.MaxPoints) {
			return fmt.Errorf("scan %d declares %.0f points from number %.0f on, which does not fit", i+1, r.sizes[i], r.firsts[i])
		}
		r.sizes[i], end = min(r.sizes[i], end-r.firsts[i]), r.firsts[i]
	}
	return nil
}

// column returns a whole variable, or nil if the file lacks it.
func (r *Reader) column(name string) ([]float64, error) {
	v := r.c.variables[name]
	if v == nil || v.dimensions != 1 {
		return nil, nil
	}
	if v.length > packed.MaxScans {
		return nil, fmt.Errorf("it declares %d scans, above the limit of %d", v.length, packed.MaxScans)
	}
	var a packed.Array
	if err := r.c.read(v, 0, int(v.length), &a); err != nil {
		return nil, err
	}
	return new(packed.Unpacker).Array(&a, nil)
}

// Next implements packed.Reader.
func (r *Reader) Next(rec *packed.Record) error {
	i := r.next
	if i == len(r.times) {
		return io.EOF
	}
	r.next++
	rec.Reset()
	rec.Scan = r.common
	rec.ID = strconv.Itoa(i + 1)
	rec.SetTime(r.times[i], r.unit)
	if i < len(r.windowMin) && i < len(r.windowMax) {
		rec.Window = ms.Range{Min: r.windowMin[i], Max: r.windowMax[i]}
	}
	if err := r.readPoints(rec, r.firsts[i], r.sizes[i], i < len(r.totals) && r.totals[i] > 0); err != nil {
		return fmt.Errorf("%s: %w", rec.Place(), err)
	}
	return nil
}

func (r *Reader) readPoints(rec *packed.Record, first, size float64, hasSignal bool) error {
	if size == 0 {
		return nil
	}
	stored := min(r.mz.length, r.intensity.length)
	if fits := size > 0 && size <= packed.MaxPoints && first >= 0 && first+size <= float64(stored); !fits {
		return fmt.Errorf("it declares %.0f points from number %.0f on, but the file has %d in all", size, first, stored)
	}
	if err := r.c.read(r.mz, int64(first), int(size), &rec.X); err != nil {
		return err
	}
	if err := r.c.read(r.intensity, int64(first), int(size), &rec.Y); err != nil {
		return err
	}
	// The format has no checksum, and a copy that was broken off may end in zeros.
	zero := func(data []byte) bool { return len(bytes.TrimLeft(data, "\x00")) == 0 }
	if rec.X.Shift == 0 && zero(rec.X.Data[len(rec.X.Data)-rec.X.Type.Size():]) || hasSignal && size > 1 && zero(rec.Y.Data) {
		return errors.New("it holds zeros where its masses or intensities should be")
	}
	return nil
}
