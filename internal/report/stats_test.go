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

func TestPicturesOfAFeatureThatCouldNotBeTested(t *testing.T) {
	view := &result.View{Features: []result.Feature{{ID: 1}}, Quantities: func(int) ([]float64, error) { return []float64{0, 0, 0, math.NaN()}, nil }}
	view.Columns = make([]result.Column, 4)
	for i := range view.Columns {
		view.Columns[i].Name, view.Columns[i].Set = fmt.Sprint(i), fmt.Sprint(i%2)
	}
	settings := stats.Defaults()
	settings.Sets = "0,1"
	c, err := stats.Compare(t.Context(), view, view.Features, settings)
	if err != nil {
		t.Fatal(err)
	}
	for i, picture := range []func(io.Writer, *stats.Comparison) error{Volcano, MeansScatter, SampleScores, HeatMap} {
		var b bytes.Buffer
		if err := picture(&b, c); err != nil {
			t.Error(i, err)
		} else if _, err := png.DecodeConfig(&b); err != nil {
			t.Error(i, err)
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
