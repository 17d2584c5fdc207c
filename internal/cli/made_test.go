package cli

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/ms"
)

// This file makes small runs by hand, for what the simulator does not draw.

// bell is a Gaussian peak of a sigma of 2 s.
type bell struct{ mz, rt, height float64 }

const (
	sigma       = 2.0 / 60
	madeCycles  = 480 // of half a second
	bellSeconds = 2 * 2.5066283
)

func (b bell) at(rt float64) float64 { return b.height * math.Exp(-math.Pow((rt-b.rt)/sigma, 2)/2) }

// method is one scan of a cycle, and what it shows.
type method struct {
	ms.Scan
	bells []bell
	// exact keeps each m/z as it is, and lists it in every scan, as SRM does.
	exact bool
	when  ms.Range // zero is always
}

func survey(bells ...bell) method {
	return method{Scan: ms.Scan{Level: 1, Polarity: ms.Positive}, bells: bells}
}

func fragmenting(mz, width, energy float64, bells ...bell) method {
	p := ms.Precursor{MZ: mz, Isolation: ms.Range{Min: mz - width/2, Max: mz + width/2}, Energy: energy}
	return method{Scan: ms.Scan{Level: 2, Polarity: ms.Positive, Precursor: p}, bells: bells}
}

// makeRun writes the run "s", with 2 % of noise, 1 ppm of scatter and a floor of 100.
func makeRun(t *testing.T, dir string, cycle ...method) string {
	t.Helper()
	r := rand.New(rand.NewPCG(115, 3))
	var b bytes.Buffer
	w := mzml.NewWriter(&b, 0)
	for i := range madeCycles {
		for k, m := range cycle {
			s := ms.Spectrum{Scan: m.Scan}
			if s.RT, s.Shape = (float64(i)+float64(k)/float64(len(cycle)))/120, ms.Centroid; m.when != (ms.Range{}) && !m.when.Contains(s.RT) {
				continue
			}
			heights := map[float64]float64{}
			for _, p := range m.bells {
				heights[p.mz] += p.at(s.RT)
			}
			var points [][2]float64
			for _, mz := range slices.Sorted(maps.Keys(heights)) {
				if y := heights[mz] * (1 + 0.02*r.NormFloat64()); m.exact {
					points = append(points, [2]float64{mz, y + 100*r.Float64()})
				} else if y >= 100 {
					points = append(points, [2]float64{mz * (1 + 1e-6*r.NormFloat64()), y})
				}
			}
			for j := 0; j < 10 && !m.exact; j++ {
				points = append(points, [2]float64{50 + 450*r.Float64(), 100 + 50*r.Float64()})
			}
			slices.SortFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
			for _, p := range points {
				s.MZ, s.Intensity = append(s.MZ, p[0]), append(s.Intensity, p[1])
			}
			w.Write(&s)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return put(t, b.String(), dir, "s.mzML")
}

// makeChromatograms writes a run of transitions: each method's precursor, with the m/z of its first bell.
func makeChromatograms(t *testing.T, dir string, transitions ...method) string {
	t.Helper()
	r := rand.New(rand.NewPCG(5, 3))
	array := func(term string, values []float64) string {
		data, _ := binary.Append(nil, binary.LittleEndian, values)
		return `<binaryDataArray><cvParam accession="MS:1000523"/><cvParam ` + term + `/><binary>` + base64.StdEncoding.EncodeToString(data) + `</binary></binaryDataArray>`
	}
	var b strings.Builder
	for _, m := range transitions {
		var rt, y []float64
		for i := range madeCycles {
			if time := float64(i) / 120; m.when == (ms.Range{}) || m.when.Contains(time) {
				sum := 100 * r.Float64()
				for _, p := range m.bells {
					sum += p.at(time) * (1 + 0.02*r.NormFloat64())
				}
				rt, y = append(rt, time), append(y, sum)
			}
		}
		fmt.Fprintf(&b, `<chromatogram id="+ SRM SIC Q1=%g Q3=%g CE=%g" defaultArrayLength="%d">%s%s</chromatogram>`, m.Precursor.MZ, m.bells[0].mz, m.Precursor.Energy, len(rt),
			array(`accession="MS:1000595" unitName="minute"`, rt), array(`accession="MS:1000515"`, y))
	}
	return put(t, "<mzML><run><chromatogramList>"+b.String()+"</chromatogramList></run></mzML>", dir, "s.mzML")
}

// row is a row of a table, by column.
type row map[string]string

func rowsOf(t *testing.T, path ...string) (rows []row) {
	t.Helper()
	table := readTable(t, path...)
	for _, cells := range table.Rows {
		r := row{}
		for i, name := range table.Header {
			r[name] = cells[i]
		}
		rows = append(rows, r)
	}
	return rows
}

func (r row) number(column string) (x float64) {
	if _, err := fmt.Sscan(r[column], &x); err != nil {
		return math.NaN()
	}
	return x
}

// expect checks a row's compound, its status, its time, and the area of a bell of a height.
func (r row) expect(t *testing.T, compound, status string, rt, height float64) {
	t.Helper()
	if r["compound"] != compound || r["status"] != status || rt > 0 && !(math.Abs(r.number("rt")-rt) < 0.01) ||
		!(math.Abs(r.number("s")-height*bellSeconds) <= 0.04*height*bellSeconds) {
		t.Errorf("got %v\nwant %s, %s, at %v min, with an area of %.0f", r, compound, status, rt, height*bellSeconds)
	}
}

func featuresOf(t *testing.T, count int, args ...string) []row {
	t.Helper()
	rows := rowsOf(t, analysed(t, args...), "features.csv")
	if len(rows) != count {
		t.Fatalf("got %d rows, want %d: %v", len(rows), count, rows)
	}
	return rows
}
