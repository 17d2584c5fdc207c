package ms

import (
	"slices"
	"testing"
)

func TestSearchNearIsRightFromAnyStart(t *testing.T) {
	points := make([]Point, 200)
	for i := range points {
		points[i].MZ = float64(i / 3)
	}
	for mz := -1.0; mz < 70; mz += 0.5 {
		want := len(slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.MZ >= mz }))
		for near := range len(points) + 5 {
			if got := SearchNear(points, mz, near); got != want {
				t.Fatalf("%g from %d: got %d, want %d", mz, near, got, want)
			}
		}
	}
}
