package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
)

// madeUpReport returns runs in sets of 100, or of 8 when there are few. Every eleventh, from the sixth, is flagged.
func madeUpReport(runs int) *qc.Report {
	r := &qc.Report{
		Version: "1.2.3",
		Notes:   []string{"There are too few blanks to judge them."},
		Columns: []qc.Column{
			{Name: "area", Label: "Total signal", Accession: "MS:4000155", Key: true},
			{Name: "width", Label: "Median peak width", Unit: "s", Key: true},
			{Name: "error", Label: "Mass error", Unit: "ppm", Key: true},
			{Name: "scans", Label: "MS1 scans", Key: true},
		},
	}
	for i := len(r.Columns); i < 250; i++ {
		r.Columns = append(r.Columns, qc.Column{Name: fmt.Sprint("other_", i), Label: fmt.Sprint("Other metric ", i)})
	}
	if runs > 3 {
		for _, share := range []float64{0.412, 0.2, 0.07} {
			r.Components = append(r.Components, qc.Component{Share: share, Drivers: []string{"Total signal", "Mass error"}})
		}
	}
	setSize := 100
	if runs < setSize {
		setSize = 8
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range runs {
		run := qc.RunReport{
			Sample: ms.Sample{Name: fmt.Sprint("run_", i+1), Set: fmt.Sprint("plate ", i/setSize+1), Role: ms.RoleSample, Order: i + 1},
			Judged: true,
			Span:   ms.Range{Min: 0.1, Max: 12},
		}
		level := 1 + 0.1*random.NormFloat64()
		switch {
		case i%11 == 5:
			level /= 4
			run.Flags = []qc.Flag{
				{Kind: "low-signal", Reason: "Its total signal is 25% of the median of its kind.", Column: "area"},
				{Kind: "wide-peaks", Reason: "Its peaks are wider than the usual 4.0 s.", Column: "width"},
			}[:1+i%2]
		case i == 0:
			level, run.Role, run.Judged = 0.05, ms.RoleBlank, false
		}
		run.Values = []float64{3e9 * level, 4 + 0.2*random.NormFloat64() + 3*float64(len(run.Flags)/2), random.NormFloat64(), 2400}
		for len(run.Values) < len(r.Columns) {
			run.Values = append(run.Values, random.ExpFloat64())
		}
		for range r.Components {
			run.Scores = append(run.Scores, random.NormFloat64()+5*(level-1))
		}
		run.TIC = madeUpTIC(level, random)
		r.Runs = append(r.Runs, run)
	}
	return r
}

func madeUpTIC(level float64, random *rand.Rand) []float32 {
	tic := make([]float32, 240)
	shift := 0.4 * random.NormFloat64()
	for i := range tic {
		signal := 0.3 + 0.03*random.Float64()
		for _, apex := range []float64{18, 55, 71, 120, 163, 205} {
			signal += (1 + math.Mod(apex, 7)) * math.Exp(-math.Pow(float64(i)-apex-shift, 2)/8)
		}
		tic[i] = float32(1e8 * level * signal)
	}
	return tic
}

func render(t *testing.T, r *qc.Report) []byte {
	t.Helper()
	var html bytes.Buffer
	if err := QualityControl(&html, r); err != nil {
		t.Fatal(err)
	}
	return html.Bytes()
}

func TestQualityControlIsReproducible(t *testing.T) {
	if !bytes.Equal(render(t, madeUpReport(16)), render(t, madeUpReport(16))) {
		t.Error("the same report gave different bytes")
	}
}

func TestQualityControlRoundsAndMarksMissing(t *testing.T) {
	values := []float64{1.23456789, -123456789, 0, math.NaN(), math.Inf(1), math.Inf(-1)}
	html := string(render(t, &qc.Report{Runs: []qc.RunReport{{Values: values}}}))
	_, data, _ := strings.Cut(html, `id="data">`)
	data, _, _ = strings.Cut(data, "</script>")
	if want := `"values":[1.2346,-1.2346e+08,0,null,null,null]`; !json.Valid([]byte(data)) || !strings.Contains(data, want) {
		t.Errorf("got %s, want JSON with %s", data, want)
	}
}

func TestQualityControlReturnsWriteError(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := QualityControl(w, madeUpReport(16)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the writer's error", err)
	}
}

func BenchmarkQualityControl(b *testing.B) {
	for _, runs := range []int{16, 3500} {
		b.Run(fmt.Sprint(runs), func(b *testing.B) {
			r := madeUpReport(runs)
			b.ReportAllocs()
			for b.Loop() {
				if err := QualityControl(io.Discard, r); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
