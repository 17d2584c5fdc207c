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
		// A saturated, protonated molecule has the most hydrogens.
		part[hydrogen] = int(math.Round(left / each))
		if h := part[hydrogen]; h >= 0 && h <= min(f[hydrogen], 2*(part.Count("C")+part.Count("Si"))+part.Count("N")+part.Count("P")+3) && math.Abs(left-float64(h)*each) < least && allowed(part) {
			best, least = part, math.Abs(left-float64(h)*each)
		}
	}
	extend(0, mz)
	return best
}
