package report

import (
	"bufio"
	"bytes"
	"fmt"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/elute-ms/elute/internal/format/pathways"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pathway"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/testenv"
)

// figureOf gives each metabolite a pool in each of two samples.
func figureOf(t *testing.T, m *result.Map, settings pathway.Settings, pools func(metabolite int) []float64) *Figure {
	t.Helper()
	v := &result.View{Quantities: func(id int) ([]float64, error) { return pools(id - 1), nil }}
	for _, name := range []string{"a", "b"} {
		v.Columns = append(v.Columns, result.Column{Sample: result.Sample{Sample: ms.Sample{Name: name, Role: ms.RoleSample, Scaling: 1}}})
	}
	for i, metabolite := range m.Metabolites {
		v.Whole = append(v.Whole, result.Feature{ID: i + 1, Compound: metabolite.Name, Status: "ambiguous"})
	}
	chart, err := pathway.NewChart(m, &pathway.Source{View: v, Part: func(int, result.Part) (bool, error) { return false, nil }}, nil, settings)
	if err != nil {
		t.Fatal(err)
	}
	return NewFigure(chart, nil, false)
}

// collisions walks along each line in small steps. It returns the texts that lines cross apart from the rest.
func collisions(f *Figure) (found, crossed []string) {
	type box struct {
		text                     string
		left, top, right, bottom float64
	}
	var boxes []box
	var points [][2]float64
	for _, s := range f.Shapes {
		if width := f.ruler.width(s.Text, s.Size); s.Text != "" {
			left := s.Points[0] - s.Before*width
			boxes = append(boxes, box{s.Text, left, s.Points[1] - s.Size/2, left + width, s.Points[1] + s.Size/2})
		}
		for i := 2; i < len(s.Points) && s.Stroke != ""; i += 2 {
			dx, dy := s.Points[i]-s.Points[i-2], s.Points[i+1]-s.Points[i-1]
			for share := 0.0; share <= 1; share += 1 / math.Hypot(dx, dy) {
				points = append(points, [2]float64{s.Points[i-2] + share*dx, s.Points[i-1] + share*dy})
			}
		}
	}
	for _, d := range f.Discs {
		radius := max(d.Looks[0].Radius, d.Looks[1].Radius)
		for _, p := range points {
			if math.Hypot(p[0]-d.X, p[1]-d.Y) < radius {
				found = append(found, "an arrow on "+d.Key)
				break
			}
		}
		for _, b := range boxes {
			if math.Hypot(d.X-min(max(d.X, b.left), b.right), d.Y-min(max(d.Y, b.top), b.bottom)) < radius {
				found = append(found, b.text+" on the disc "+d.Key)
			}
		}
	}
	for i, a := range boxes {
		for _, b := range boxes[:i] {
			if a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom {
				found = append(found, a.text+" on "+b.text)
			}
		}
		for _, p := range points {
			if p[0] > a.left && p[0] < a.right && p[1] > a.top && p[1] < a.bottom {
				crossed = append(crossed, a.text)
				break
			}
		}
	}
	return found, crossed
}

// expectClear tries a map with its discs at their largest, not measured, and mixed.
func expectClear(t *testing.T, m *result.Map, mostCrossed int) {
	t.Helper()
	for i, pools := range []func(int) []float64{
		func(int) []float64 { return []float64{1e6, 1e6} },
		func(int) []float64 { return []float64{math.NaN(), math.NaN()} },
		func(i int) []float64 { return []float64{0, math.Pow10(i*7%5) * float64(i%6)} },
	} {
		if found, crossed := collisions(figureOf(t, m, pathway.Defaults(), pools)); found != nil || len(crossed) > mostCrossed {
			t.Errorf("%s, with the pools %d: %q, and lines through %q", m.Name, i, found, crossed)
		}
	}
}

func TestNothingOverlapsOnOurMaps(t *testing.T) {
	for _, name := range pathways.Names() {
		expectClear(t, pathways.Own(name), 0)
	}
}

func TestNothingOverlapsOnAnEscherMap(t *testing.T) {
	m, _, err := pipeline.ReadMap(testenv.Data(t, "pathways/escher_map.json"), "")
	if err != nil {
		t.Fatal(err)
	}
	expectClear(t, m, 3)
}

func TestNothingOverlapsOnTablesThatAreLaidOut(t *testing.T) {
	for _, name := range pathways.Names() {
		own, text := pathways.Own(name), "enzyme\tfrom\tto\n"
		for _, r := range own.Reactions {
			text += r.Enzyme
			for _, side := range [][]int{r.From, r.To} {
				text += "\t"
				for _, node := range side {
					text += own.Metabolites[own.Nodes[node].Metabolite].Name + ";"
				}
			}
			text += "\n"
		}
		path := filepath.Join(t.TempDir(), name+".tsv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		m, _, err := pipeline.ReadMap(path, "")
		if err != nil {
			t.Fatal(err)
		}
		expectClear(t, m, 3)
	}
}

func TestZeroAndUnmeasuredLookDifferentAndSizesInterpolate(t *testing.T) {
	f := figureOf(t, pathways.Own("urea"), pathway.Defaults(), func(i int) []float64 { return [][]float64{{0, math.NaN()}, {1e2, 1e4}}[min(i, 1)] })
	// From a hundred to ten thousand the radius goes from 0.36 of the largest, 26, to all of it.
	if got := fmt.Sprintf("%.4v %.4v", f.Discs[0].Looks, f.Discs[1].at(0.25).Radius); got != "[{4.16 [] #141} {9.36 [] }] 13.52" {
		t.Errorf("got %s", got)
	}
}

func TestAnimationEndsAtItsLastPicture(t *testing.T) {
	page := figureOf(t, pathways.Own("urea"), pathway.Defaults(), func(int) []float64 { return []float64{1e2, 1e4} }).Page(-1)
	var file bytes.Buffer
	w := bufio.NewWriter(&file)
	if err := page.Write(t.Context(), w, "gif", 0); err != nil || w.Flush() != nil {
		t.Fatal(err)
	}
	film, err := gif.DecodeAll(&file)
	if err != nil || len(film.Image) != framesPerStep+1 {
		t.Fatal(err, len(film.Image))
	}
	want, wrong := newRaster(&page.Drawing, 1.5, longestSide), 0
	want.paint(page.At(1).Shapes)
	for i := range film.Image[0].Pix {
		k := len(film.Image) - 1
		for film.Image[k].Pix[i] == 0 {
			k--
		}
		if red, _, _, _ := film.Image[k].Palette[film.Image[k].Pix[i]].RGBA(); math.Abs(float64(red>>8)-float64(want.pixels.Pix[4*i])) > 30 {
			wrong++
		}
	}
	if wrong > 0 {
		t.Errorf("%d pixels are wrong", wrong)
	}
}
