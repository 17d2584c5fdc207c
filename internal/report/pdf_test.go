package report

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/testenv"
)

// pdfSource has an ion and its isotopologue, which is a third as strong, and a compound that was not found.
func pdfSource(samples int) *export.Source {
	none := math.NaN()
	v := &result.View{Table: result.Table{Quantity: "area"}, Features: []result.Feature{
		{ID: 1, Cluster: 1, Isotope: "M0", MZ: 145.0142, RT: 2, RTMin: 1.9, RTMax: 2.1, Compound: "α-(-)-epicatechin\t<b>x\n=1+1 😀", Note: `) Tj \`},
		{ID: 2, Cluster: 1, Isotope: "13C1", MZ: 146.0176, RT: 2, RTMin: 1.9, RTMax: 2.1},
		{ID: 3, Cluster: 3, MZ: none, RT: none, RTMin: none, RTMax: none},
	}}
	for i := range samples {
		sample := ms.Sample{Name: fmt.Sprint("-80C_rep", i+1), Set: fmt.Sprint("set ", i%3), Scaling: 1}
		v.Columns = append(v.Columns, result.Column{Sample: result.Sample{Sample: sample}})
	}
	v.Quantities = func(id int) (areas []float64, _ error) {
		for i := range samples {
			areas = append(areas, []float64{3, 1, none}[id-1]*float64(100+i))
		}
		return areas, nil
	}
	v.Peaks = func(id int) (peaks []ms.Peak, _ error) {
		if id == 3 {
			return make([]ms.Peak, samples), nil
		}
		for i := range samples {
			peaks = append(peaks, ms.Peak{Origin: ms.Filled + ms.Origin(i%7%3), RTMin: 1.9, RTMax: 2.1})
		}
		return peaks, nil
	}
	traces := func(column int, _ *result.Feature, times ms.Range) (t result.Trace, _ error) {
		for rt := times.Min; rt < times.Max; rt += 0.01 {
			t.RT, t.Intensity = append(t.RT, rt), append(t.Intensity, float64(100+column)*math.Exp(-400*(rt-2)*(rt-2)))
		}
		return t, nil
	}
	v.Whole = v.Features
	return &export.Source{View: v, Traces: traces}
}

func pdfBytes(t *testing.T, s *export.Source) []byte {
	t.Helper()
	var b bytes.Buffer
	w := bufio.NewWriter(&b)
	if err := errors.Join(writePDF(w, s), w.Flush()); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

// pdfSays reads a document with poppler.
func pdfSays(t *testing.T, s *export.Source, parts ...string) {
	t.Helper()
	path := filepath.Join(t.ArtifactDir(), "features.pdf")
	if err := os.WriteFile(path, pdfBytes(t, s), 0o600); err != nil {
		t.Fatal(err)
	}
	text, err := exec.CommandContext(t.Context(), testenv.Tool(t, "pdftotext"), "-raw", path, "-").Output()
	for _, part := range parts {
		if !strings.Contains(string(text), part) {
			t.Errorf("no %q in %s (%v)", part, text, err)
		}
	}
}

func TestPDFKeepsUsersTextAsText(t *testing.T) {
	pdfSays(t, pdfSource(4), "α-(-)-epicatechin <b>x =1+1 ?", `) Tj \`, "-80C_rep4", "M0 75.0 %", "13C1 25.0 %", "No peak was found")
}

func TestPDFOfManySamples(t *testing.T) {
	pdfSays(t, pdfSource(200), "M0 75.0 %", "set 0 (67)", "set 2 (66)")
}

func TestPDFOfPeaksWithoutTimes(t *testing.T) {
	s := pdfSource(4)
	s.Features[0].RTMin = math.NaN()
	pdfSays(t, s, "The peaks have no times")
}

// In the made study the first sample's cells are filled, and the others' are not.
func TestPDFPalesTheIsotopesOfASampleWithoutAPeak(t *testing.T) {
	for samples, wantDark := range map[int]bool{1: false, 2: true} {
		s := pdfSource(samples)
		r := &pdfReport{Source: s, pdfCanvas: newPDFCanvas()}
		r.arrange()
		r.doc.SetCompression(false)
		r.doc.AddPage()
		var b bytes.Buffer
		if err := errors.Join(r.drawIsotopes(pdfFrame{top: 100, bottom: 200}, s.Isotopologues()[1]), r.doc.Output(&b)); err != nil {
			t.Fatal(err)
		}
		// The key has the colour of M0 once.
		if n := strings.Count(b.String(), "0.188 0.071 0.349 rg"); n > 1 != wantDark {
			t.Errorf("with %d samples, M0's full colour is used %d times", samples, n)
		}
	}
}

func TestPDFWithoutRawFiles(t *testing.T) {
	s, warnings := pdfSource(4), []string{}
	s.Traces = func(int, *result.Feature, ms.Range) (result.Trace, error) { return result.Trace{}, os.ErrNotExist }
	s.Warn = func(message string) { warnings = append(warnings, message) }
	pdfSays(t, s, "the raw files cannot be read", "M0 75.0 %", "By sample")
	if len(warnings) != 1 {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestPDFIsReproducible(t *testing.T) {
	if first := pdfBytes(t, pdfSource(4)); !bytes.Equal(first, pdfBytes(t, pdfSource(4))) {
		t.Error("two documents of one study differ")
	}
}

func TestPDFNamesSamplesByWhatTellsThemApart(t *testing.T) {
	s := pdfSource(6)
	for i := range s.Columns {
		s.Columns[i].Name = fmt.Sprintf("SW620_24h_%s_R%d_PIM_SIM_01", []string{"12Glc", "UGln", "cold"}[i/2], 1+i%2)
	}
	pdfSays(t, s, "12Glc_R1", "12Glc_R2", "UGln_R1", "cold_R2")
}
