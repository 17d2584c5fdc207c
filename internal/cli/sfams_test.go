package cli

import (
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/elute-ms/elute/internal/testenv"
)

func TestMicdataAlignsAndKeepsItsPeaks(t *testing.T) {
	t.Parallel()
	// Before: as the authors' program has it, after its airPLS baseline.
	for sample, want := range map[string][2]float64{"b3": {0.5801, 0.63}, "b4": {0.4640, 0.78}} {
		out := t.TempDir()
		must(t, "sfams", testenv.Data(t, "sfams/Micdata.mat"), "--reference", "b2", "--sample", sample, "--max-shift", "30", "-o", out)
		traces := readTable(t, out, "traces.csv")
		reference, raw, aligned := traces.Numbers("reference"), traces.Numbers("sample"), traces.Numbers("aligned")
		if before, after := stat.Correlation(reference, raw, nil), stat.Correlation(reference, aligned, nil); math.Abs(before-want[0]) > 1e-4 || after < want[1] {
			t.Errorf("%s goes from %.4f to %.4f", sample, before, after)
		}
		last, moved := -1, 0
		for _, r := range rowsOf(t, out, "shifts.csv") {
			if r["shift"] == "" {
				continue
			}
			start, end, shift := int(r.number("start"))-1, int(r.number("end")), int(r.number("shift"))
			if moved++; start+shift < last || max(shift, -shift) > 30 || !slices.Equal(raw[start:end], aligned[start+shift:end+shift]) {
				t.Errorf("%s: this region has collided or changed: %v", sample, r)
			}
			last = end + shift
		}
		if _, err := png.Decode(strings.NewReader(contents(t, out, "alignment.png"))); err != nil || moved < 30 {
			t.Errorf("%d regions moved; the picture: %v", moved, err)
		}
	}
}

// matrixOf writes 400 scans of 12 channels. Each peak is a scan, a height, and the first of its three channels.
func matrixOf(t *testing.T, peaks ...[3]int) string {
	t.Helper()
	r := rand.New(rand.NewPCG(uint64(peaks[0][0]), 1))
	var b strings.Builder
	for scan := range 400 {
		cells := make([]string, 12)
		for channel := range cells {
			y := 10 + r.Float64()
			for _, p := range peaks {
				if k := channel - p[2]; k >= 0 && k < 3 {
					y += float64(p[1]*(k+1)) * math.Exp(-math.Pow(float64(scan-p[0])/3, 2)/2)
				}
			}
			cells[channel] = fmt.Sprint(y)
		}
		b.WriteString(strings.Join(cells, ",") + "\n")
	}
	return put(t, b.String(), t.TempDir(), "m.csv")
}

func TestSpectraAndNotTheTraceChooseTheShift(t *testing.T) {
	t.Parallel()
	// At 205 a taller, nearer peak of another compound tempts the second. The last is not in the reference.
	reference := matrixOf(t, [3]int{99, 500, 0}, [3]int{182, 300, 3}, [3]int{205, 900, 6}, [3]int{300, 500, 0})
	sample, out := matrixOf(t, [3]int{100, 500, 0}, [3]int{200, 900, 3}, [3]int{303, 500, 9}), t.TempDir()
	must(t, "sfams", "--reference", reference, "--sample", sample, "-o", out).expect(t, 0, "2 of 3 regions moved")
	if got := readTable(t, out, "shifts.csv").Texts("shift"); !slices.Equal(got, []string{"-1", "-18", ""}) {
		t.Errorf("got %q", got)
	}
	if got := readTable(t, out, "aligned.csv").Numbers("6"); slices.Index(got, slices.Max(got)) != 182 || math.Abs(got[182]-2710.5) > 0.6 {
		t.Errorf("the sixth channel has %g at its apex", got[182])
	}
	must(t, "sfams", "--reference", reference, "--sample", sample, "--channel", "10", "-o", out).expect(t, 0, "no region was moved", "0 of 1 region")
	call(t.Context(), "sfams", "--reference", reference, "--sample", sample, "--transpose", "-o", out).expect(t, 1, "12 scans")
	call(t.Context(), "sfams", "--reference", reference, "--sample", sample, "--channel", "13", "-o", out).expect(t, 2, "no channel 13")
}
