package chem

import "math"

// Fragment returns the part of a formula whose mass is nearest to an m/z, within
// half a unit, among those that a test allows. It is zero if there is none.
func (f Formula) Fragment(mz float64, allowed func(Formula) bool) (best Formula) {
	// Enough for a lipid or a cofactor, and it bounds the work on anything larger.
	const mostTrials = 2_000_000
	hydrogen, least, trials := indexOf("H"), 0.5, 0
	each := elements[hydrogen].isotopes[0].mass
	var part Formula
	var extend func(i int, left float64)
	extend = func(i int, left float64) {
		for i < len(f) && (f[i] <= 0 || i == hydrogen) {
			i++
		}
		if trials++; i < len(f) {
			for n := 0; n <= f[i] && left > -1 && trials < mostTrials; n, left = n+1, left-elements[i].isotopes[0].mass {
				part[i] = n
				extend(i+1, left)
			}
			part[i] = 0
			return
		}
		h := int(math.Round(left / each))
		part[hydrogen] = h
		if miss := math.Abs(left - float64(h)*each); h >= 0 && h <= f[hydrogen] && miss < least && h <= part.mostHydrogens() && allowed(part) {
			best, least = part, miss
		}
	}
	extend(0, mz)
	return best
}

// mostHydrogens returns those of a saturated, protonated molecule with the formula's other atoms.
func (f Formula) mostHydrogens() int {
	return 2*(f.Count("C")+f.Count("Si")) + f.Count("N") + f.Count("P") + 3
}
