package annotate

import (
	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

// Relative is a point of a scan that may be another ion of the same compound.
type Relative struct {
	ms.Point
	Name string
}

// Relatives returns the points of one scan that lie where an ion's isotopes and adducts would, were it a given adduct.
// One scan cannot show that they elute together, so these are only leads.
func Relatives(scan []ms.Point, mz float64, as chem.Adduct, tolerance ms.Tolerance) (found []Relative) {
	look := func(name string, at float64) {
		if p := Tallest(scan, tolerance.Window(at)); p.Intensity > 0 && !tolerance.Window(mz).Contains(p.MZ) {
			found = append(found, Relative{p, name})
		}
	}
	look("one 13C less", mz-chem.CarbonStep/as.Charges())
	look("13C1", mz+chem.CarbonStep/as.Charges())
	look("13C2", mz+2*chem.CarbonStep/as.Charges())
	for _, isotope := range []string{"15N", "34S", "37Cl"} {
		if !tolerance.IsUnit() {
			look(isotope+"1", mz+chem.Shift(isotope)/as.Charges())
		}
	}
	for _, a := range chem.Adducts(as.Charge) {
		look(a.Name, a.MZ(as.Neutral(mz)))
	}
	return found
}

// Tallest returns the tallest point of a scan in a window, or the zero one.
func Tallest(scan []ms.Point, window ms.Range) (tallest ms.Point) {
	for _, p := range ms.Within(scan, window) {
		if p.Intensity > tallest.Intensity {
			tallest = p
		}
	}
	return tallest
}
