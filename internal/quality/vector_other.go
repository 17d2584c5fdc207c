//go:build !amd64

package quality

func weighAVX2(*[10]float64, *[len(Values{})][10]float64, []float64) {}
func missesAVX2(*[24]float64, [][2]float64, *[24]float64)            {}
