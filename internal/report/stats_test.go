package report

import (
	"bytes"
	"fmt"
	"image/png"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/stats"
)

// comparisonOf compares the first half of the columns with the second.
func comparisonOf(t *testing.T, rows ...[]float64) *stats.Comparison {
	t.Helper()
	view := &result.View{Quantities: func(id int) ([]float64, error) { return slices.Clone(rows[id-1]), nil }}
	view.Columns = make([]result.Column, len(rows[0]))
	for i := range view.Columns {
		view.Columns[i].Name, view.Columns[i].Set = fmt.Sprint(i), fmt.Sprint(2*i/len(view.Columns))
	}
	for i := range rows {
		view.Features = append(view.Features, result.Feature{ID: i + 1})
	}
	view.Whole = view.Features
	settings := stats.Defaults()
	settings.Sets = "0,1"
	c, err := stats.Compare(t.Context(), view, view.Features, settings)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// firstInk returns the leftmost place at which a picture is mostly vermilion, and likewise blue. It is -1 if there is none.
func firstInk(t *testing.T, picture func(io.Writer, *stats.Comparison) error, c *stats.Comparison) (warm, cold int) {
	t.Helper()
	var b bytes.Buffer
	if err := picture(&b, c); err != nil {
		t.Fatal(err)
	}
	drawn, err := png.Decode(&b)
	if err != nil {
		t.Fatal(err)
	}
	warm, cold = -1, -1
	const side = 850 // pixels, left of the legend
	for x := side; x >= 0; x-- {
		for y := range drawn.Bounds().Dy() {
			if red, _, blue, _ := drawn.At(x, y).RGBA(); red > blue+0x4000 {
				warm = x
			} else if blue > red+0x4000 {
				cold = x
			}
		}
	}
	return warm, cold
}

func TestPicturesPutEachColourOnItsSide(t *testing.T) {
	rise, fall, level := []float64{10, 11, 12, 40, 44, 47}, []float64{400, 410, 440, 200, 210, 220}, []float64{900, 1000, 1100, 950, 1000, 1090}
	both, rising := comparisonOf(t, rise, fall, level, []float64{1, 50, 9, 2, 900, 7000}), comparisonOf(t, rise)
	if warm, cold := firstInk(t, Volcano, both); cold < 0 || cold >= warm {
		t.Errorf("the volcano has the fall at %d and the rise at %d", cold, warm)
	}
	if warm, cold := firstInk(t, MeansScatter, both); warm < 0 || warm >= cold {
		t.Errorf("the scatter has the weak feature at %d and the strong at %d", warm, cold)
	}
	if warm, cold := firstInk(t, HeatMap, rising); cold < 0 || cold >= warm {
		t.Errorf("the heat map has the low set at %d and the high at %d", cold, warm)
	}
	// Whichever way PC1 points, one set lies left and the other far right.
	if warm, cold := firstInk(t, SampleScores, both); min(warm, cold) < 0 || max(warm-cold, cold-warm) < 300 {
		t.Errorf("the sets begin at %d and %d", cold, warm)
	}
}

func TestPicturesOfAFeatureThatCouldNotBeTestedAreEmpty(t *testing.T) {
	c := comparisonOf(t, []float64{0, 0, 0, math.NaN()})
	for i, picture := range []func(io.Writer, *stats.Comparison) error{Volcano, MeansScatter, SampleScores, HeatMap} {
		if warm, cold := firstInk(t, picture, c); warm >= 0 || cold >= 0 {
			t.Errorf("picture %d has colour at %d and %d", i, warm, cold)
		}
	}
}

func TestTicksAreRoundAndDistinct(t *testing.T) {
	var labels []string
	for _, tick := range plotTicks(-0.13, 0.21) {
		labels = append(labels, tick.Label)
	}
	if want := []string{"-0.1", "-0.05", "0", "0.05", "0.1", "0.15", "0.2"}; !slices.Equal(labels, want) {
		t.Errorf("got %v, want %v", labels, want)
	}
}
