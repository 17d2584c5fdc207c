// Package ms holds the words of the field that every other package shares:
// scans, samples, tolerances, warps and features. Times are minutes.
package ms

import (
	"cmp"
	"math"
)

// Polarity is the sign of the ions that a scan records.
type Polarity int8

// The polarities. A file need not state one.
const (
	Negative        Polarity = -1
	UnknownPolarity Polarity = 0
	Positive        Polarity = 1
)

// String returns "+", "-", or nothing when the polarity is unknown.
func (p Polarity) String() string {
	return [...]string{"-", "", "+"}[p+1]
}

// Word returns the polarity as it stands in a sentence.
func (p Polarity) Word() string {
	return [...]string{"negative", "unknown", "positive"}[p+1]
}

// Shape says how a spectrum's points are meant.
type Shape int8

// The shapes. Older formats often leave the shape unstated.
const (
	UnknownShape Shape = iota
	Centroid
	Profile
)

// Range is a closed interval of m/z or time. The zero Range means "not given".
type Range struct{ Min, Max float64 }

// Width returns the length of the interval.
func (r Range) Width() float64 { return r.Max - r.Min }

// Contains reports whether x lies in the interval.
func (r Range) Contains(x float64) bool { return x >= r.Min && x <= r.Max }

// Overlap returns the length that two intervals share.
func (r Range) Overlap(o Range) float64 {
	return max(0, min(r.Max, o.Max)-max(r.Min, o.Min))
}

// Scan describes one spectrum, without its points.
type Scan struct {
	ID       string
	Level    int     // 1 for a survey scan, 2 for MS/MS
	RT       float64 // NaN when the file gives no time
	Polarity Polarity
	Shape    Shape
	Window   Range  // the m/z range that the file says was scanned
	Filter   string // Thermo's filter line
	// Mode tells apart scans that share a polarity and window but not a
	// method: a Waters function, a collision energy, a FAIMS voltage.
	Mode string
	// Precursor is what an MS2 scan fragments.
	Precursor Precursor
	Stated    Stated
}

// Stated is what quality control needs of a scan just as its file states it. What that does not say is zero.
type Stated struct {
	// Seconds is the time, where the file has it so. Going through minutes would change its last bit.
	Seconds      float64
	HasPrecursor bool
	// These are of the first selected ion of the first precursor.
	MZ, Intensity float64
	Charge        int
}

// Totals describe a spectrum's points as they are stored, before centroiding or any limit.
type Totals struct {
	Place         int // among the file's spectra, from 0
	All, Positive Points
	// Below is the intensity below the precursor's m/z, where its charge is unknown.
	Below float64
}

// Points sums up some points of a spectrum.
type Points struct {
	Count     int
	Intensity float64
	MZ        Range
}

// Precursor is what was isolated for a scan. What the file does not say is zero.
type Precursor struct {
	MZ        float64
	Isolation Range
	Energy    float64 // of collision, without a sign
}

// LongestRun is a year, in minutes. A time beyond it would wreck every scale built on it.
const LongestRun = 365 * 24 * 60

// Calibration is the Mode of a lock-mass scan.
const Calibration = "calibration"

// HasTime reports whether the file gave the scan a time.
func (s *Scan) HasTime() bool { return !math.IsNaN(s.RT) }

// Spectrum is a scan with its points, in ascending m/z.
type Spectrum struct {
	Scan
	MZ, Intensity []float64
	Totals        Totals
}

// Transition is a precursor and product pair that an instrument monitored.
type Transition struct {
	Q1, Q3 float64
	Energy float64 // 0 if the file does not say
}

// Chromatogram is the trace of one transition, as the instrument stored it.
type Chromatogram struct {
	ID       string
	Polarity Polarity
	Transition
	RT, Intensity []float64
}

// AppendPoints appends the points above zero, at an m/z.
func (c *Chromatogram) AppendPoints(dst []Point, mz float64) []Point {
	for i, y := range c.Intensity {
		if y := float32(y); y > 0 {
			dst = append(dst, Point{mz, y, int32(i)})
		}
	}
	return dst
}

// Reference is an MS2 spectrum with what is known of it: a library's, or one to search for.
type Reference struct {
	Name, ID, Formula, Adduct string
	Precursor                 float64 // 0 if there is none
	Polarity                  Polarity
	Line                      int     // where it begins in its file
	Points                    []Point // in ascending m/z
}

// Point is one centroid of a stream.
type Point struct {
	MZ        float64
	Intensity float32
	Scan      int32 // the position of its scan in the stream, in time order
}

// ByMZ orders points by m/z.
func ByMZ(a, b Point) int { return cmp.Compare(a.MZ, b.MZ) }

// SearchMZ returns the position of the first point at or above mz, among
// points in ascending m/z.
func SearchMZ(points []Point, mz float64) int {
	lo, hi := 0, len(points)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); points[mid].MZ < mz {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

// SearchNear is SearchMZ for a place that is likely to be near another.
func SearchNear(points []Point, mz float64, near int) int {
	const growth = 8
	lo := min(near, len(points))
	hi := lo
	for step := growth; lo > 0 && points[lo-1].MZ >= mz; step *= growth {
		lo, hi = max(0, lo-step), lo
	}
	for step := growth; hi < len(points) && points[hi].MZ < mz; step *= growth {
		lo, hi = hi, min(len(points), hi+step)
	}
	return lo + SearchMZ(points[lo:hi], mz)
}

// Within returns the points whose m/z lies in r, among points in ascending m/z.
func Within(points []Point, r Range) []Point {
	points = points[SearchMZ(points, r.Min):]
	// Windows are short, so a walk beats a second search.
	n := 0
	for n < len(points) && points[n].MZ <= r.Max {
		n++
	}
	return points[:n]
}
