package detect

//go:noescape
func addEvenAVX2(sum, moment, tallest *float64, part, y, ownMoment, steps *float32, n int)
