package ms

import (
	"fmt"
	"strconv"
)

// Tolerance is the half-width of an m/z window. Where both parts are set, the
// wider one holds: a TOF is often limited in ppm at high m/z and in mDa at low.
type Tolerance struct {
	PPM, MDa float64
}

// At returns the half-width, in Da, at an m/z.
func (t Tolerance) At(mz float64) float64 {
	return max(t.PPM*1e-6*mz, t.MDa*1e-3)
}

// Window returns the range within the tolerance of an m/z.
func (t Tolerance) Window(mz float64) Range {
	w := t.At(mz)
	return Range{mz - w, mz + w}
}

// UnitResolution is the tolerance, in Da, from which an instrument is taken
// to be a quadrupole or ion trap, whose error does not grow with m/z.
const UnitResolution = 0.08

// IsUnit reports whether the tolerance is that of an instrument that parts only nominal masses.
func (t Tolerance) IsUnit() bool { return t.At(300) > UnitResolution }

// Scale returns the tolerance multiplied by a factor.
func (t Tolerance) Scale(factor float64) Tolerance {
	return Tolerance{t.PPM * factor, t.MDa * factor}
}

func (t Tolerance) String() string {
	ppm := strconv.FormatFloat(t.PPM, 'f', -1, 64) + " ppm"
	mda := strconv.FormatFloat(t.MDa, 'f', -1, 64) + " mDa"
	switch {
	case t.MDa == 0:
		return ppm
	case t.PPM == 0:
		return mda
	}
	return fmt.Sprintf("%s, at least %s", ppm, mda)
}

// Offset is a run's systematic m/z error, as against the other runs.
type Offset struct {
	PPM, MDa float64
}

// Correct returns the m/z with the error taken out.
func (o Offset) Correct(mz float64) float64 {
	return mz*(1-o.PPM*1e-6) - o.MDa*1e-3
}

// Restore is the inverse of Correct.
func (o Offset) Restore(mz float64) float64 {
	return (mz + o.MDa*1e-3) / (1 - o.PPM*1e-6)
}
