package report

import (
	"image/color"
	"math"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
)

// This file holds the colours and the ticks of all pictures.

var (
	blue      = color.RGBA{0, 114, 178, 255}
	vermilion = color.RGBA{213, 94, 0, 255}
)

const paletteSize = 12

// nthColour begins with those of Okabe and Ito, which the colour-blind tell apart too.
func nthColour(n int) color.RGBA {
	return [paletteSize]color.RGBA{
		blue, vermilion, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
		{40, 40, 40, 255}, {136, 34, 85, 255}, {153, 153, 51, 255}, {51, 34, 136, 255}, {140, 86, 75, 255}, {130, 130, 130, 255},
	}[n%paletteSize]
}

// roundTicks parts a range into at most so many steps, of 1, 2 or 5 times a power of ten.
func roundTicks(r ms.Range, steps int) (ticks []float64) {
	step := math.Pow(10, math.Floor(math.Log10(r.Width()/float64(steps))))
	for _, factor := range []float64{2, 2.5, 2} {
		if r.Width()/step > float64(steps) {
			step *= factor
		}
	}
	for i := range steps + 1 {
		if at := (math.Ceil(r.Min/step) + float64(i)) * step; at <= r.Max {
			ticks = append(ticks, at)
		}
	}
	return ticks
}

// shortExponent turns 1e+06 into 1e6.
func shortExponent(number string) string {
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(number)
}
