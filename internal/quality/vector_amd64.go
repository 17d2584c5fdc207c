package quality

// weighAVX2 adds to each of ten units its weighted inputs.
//
//go:noescape
func weighAVX2(units *[10]float64, weights *[len(Values{})][10]float64, x []float64)

// missesAVX2 returns each bell's sum of squares. bells is the first of a row for each of sides.
//
//go:noescape
func missesAVX2(sums *[24]float64, sides [][2]float64, bells *[24]float64)
