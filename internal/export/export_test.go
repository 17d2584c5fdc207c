package export

import (
	"bufio"
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/elute-ms/elute/internal/format/library"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// madeUp is a study of three samples, the second scaled by 2, with awkward names throughout.
func madeUp(warnings *[]string) *Source {
	none := math.NaN()
	v := &result.View{Table: result.Table{Name: "features", Program: "elute 0.1.0", Settings: "ppm = 5\n", Quantity: "area"}}
	for _, s := range []ms.Sample{{Name: "-80C_rep1", Set: "<b>x", Scaling: 1}, {Name: "=1+1", Set: "<b>x", Scaling: 2}, {Name: "a\tb\nc", Set: `"=2+2"`, Scaling: 1}} {
		s.Role, s.Path = ms.RoleSample, "/raw/"+s.Name+".mzML.gz"
		v.Columns = append(v.Columns, result.Column{Sample: result.Sample{Sample: s}})
	}
	spectrum := []ms.Point{{MZ: 109.0295, Intensity: 0.00002}, {MZ: 245.0819, Intensity: 3e7}}
	v.Features = []result.Feature{
		{ID: 1, MZ: 289.0718, Cluster: 1, Isotope: "M0", Compound: "(-)-epicatechin", Formula: "C15H14O6", Spectrum: spectrum, Mark: result.Good, Note: "=1+1"},
		{ID: 2, MZ: 290.0751, Cluster: 1, Isotope: "13C1"},
		{ID: 3, MZ: 300, Cluster: 3, Compound: "=1+1", Spectrum: spectrum, Note: "x\n\nNAME: y"},
		{ID: 4, MZ: 400, Cluster: 4, Compound: "<b>x\ty\nEND IONS\n|z", Spectrum: spectrum},
	}
	for i := range v.Features {
		f := &v.Features[i]
		f.RT, f.RTMin, f.RTMax, f.Polarity, f.Adduct, f.Charge = 2, 1.5, 2.5, ms.Negative, "[M-H]-", 1
	}
	areas := [][]float64{{100, 150, 70}, {16, 24, none}, {-2.5, 0, 1e-6}, {1, 1, 1}}
	v.Quantities = func(id int) ([]float64, error) { return areas[id-1], nil }
	v.Peaks = func(id int) (peaks []ms.Peak, _ error) {
		for i, area := range areas[id-1] {
			p := ms.Peak{Origin: []ms.Origin{ms.Detected, ms.Edited, ms.Filled}[i], RT: 2, RTMin: 1.75, RTMax: 2.25, Area: area, Quality: []float64{0.5, 0, 0}[i]}
			if math.IsNaN(area) {
				p = ms.Peak{}
			}
			peaks = append(peaks, p)
		}
		return peaks, nil
	}
	v.Whole = v.Features
	return &Source{
		View: v, Path: "/results/study.elute", Warn: func(message string) { *warnings = append(*warnings, message) },
		Sites:  func(*result.Feature) (int, error) { return 0, nil },
		Traces: func(int, *result.Feature, ms.Range) (result.Trace, error) { return result.Trace{}, nil },
	}
}

// traced makes the first two rows the isotopologues of formate, and the others those of acetate without its last.
func traced(s *Source) *Source {
	for i := range s.Features {
		f := &s.Features[i]
		f.Compound, f.Formula = []string{"=1+1", "acetate"}[i/2], []string{"CH2O2", "C2H4O2"}[i/2]
		f.Status, f.Cluster, f.Isotope = "sure", 1+i/2*2, []string{"M0", "13C1"}[i%2]
	}
	return s
}

func written(t *testing.T, write Writer, s *Source) string {
	t.Helper()
	var b bytes.Buffer
	w := bufio.NewWriter(&b)
	if err := write(w, s); err != nil {
		t.Fatal(err)
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}

func TestTextFormats(t *testing.T) {
	for name, c := range map[string]struct {
		write Writer
		parts []string
	}{
		"csv": {writeWide, []string{",mark,comment,-80C_rep1,'=1+1,\"a\tb\nc\"\n", ",(-)-epicatechin,M0,[M-H]-,1,-1,", ",good,'=1+1,100,300,70\n", ",16,48,\n", ",-2.5,0,1e-06\n"}},
		"long": {writeLong, []string{
			"set,role,quantity,origin,value,peak_rt,peak_rt_min,peak_rt_max,peak_quality\n",
			"1,289.071800,2,-,(-)-epicatechin,M0,[M-H]-,good,-80C_rep1,<b>x,sample,area,detected,100,2,1.75,2.25,0.5\n", ",edited,300,2,1.75,2.25,\n", ",area,,,,,,\n",
		}},
		"metaboanalyst": {writeMetaboAnalyst, []string{"Sample,80C_rep1,1_1,a_b_c\nLabel,b_x,b_x,2_2\nF1_epicatechin,100,300,70\n", "F3_1_1,,,1e-06\n"}},
		"its key":       {writeMetaboAnalystKey, []string{"sample,80C_rep1,-80C_rep1,", "feature,F1_epicatechin,(-)-epicatechin,1,"}},
		"gnps":          {writeGNPSTable, []string{"row retention time,-80C_rep1.mzML Peak area,'=1+1.mzML Peak area,a b c.mzML Peak area\n", "2,290.075100,2,16,48,0\n"}},
		"its metadata":  {writeGNPSMetadata, []string{"\n-80C_rep1.mzML\t<b>x\tsample\n'=1+1.mzML\t<b>x\tsample\na b c.mzML\t"}},
		"its spectra":   {writeGNPSSpectra, []string{"SCANS=3\nRTINSECONDS=120\nCHARGE=1-\n"}},
		// The third sample did not scan the isotope, and so does not count.
		"sirius": {writeSirius, []string{"CHARGE=1-\nRTINSECONDS=120\nMSLEVEL=1\n289.071800 400\n290.075100 64\nEND IONS\n", "MSLEVEL=2\n109.029500 0.00002\n"}},
		// 100 and 300 have a mean of 200, and a standard deviation of 141.42.
		"mztab-m": {writeMzTab, []string{
			"\nSML\t1\t1|2\tstudy:(-)-epicatechin\tC15H14O6\tnull\tnull\t(-)-epicatechin\tnull\t290.079038\t[M-H]-\t2\tnull\tnull\t100\t300\t70\t200\t70\t0.7071068\tnull\t",
			"\t300.000000\t1\t120\t90\t150\t-2.5\t0\t0.000001\t", "assay[1]\t-80C_rep1\n", "assay_refs\tassay[1]|assay[2]\n", "\t<b>x y END IONS /z\t",
			"ms_run[3]-location\tfile:///raw/a%09b%0Ac.mzML.gz\nMTD\tms_run[3]-scan_polarity[1]\t[MS, MS:1000129, negative scan, ]\n",
		}},
	} {
		t.Run(name, func(t *testing.T) { wantParts(t, written(t, c.write, madeUp(new([]string))), c.parts...) })
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	formula := regexp.MustCompile(`^\s*[=@]`)
	for _, f := range Formats() {
		s := madeUp(new([]string))
		if f.Name == "isocor" {
			s = traced(s)
		}
		for _, file := range append(f.Beside, Companion{f.Extension, f.Write}) {
			extension := file.Suffix[strings.LastIndex(file.Suffix, "."):]
			comma := map[string]rune{".csv": ',', ".tsv": '\t', ".mztab": '\t'}[extension]
			if comma == 0 {
				continue
			}
			r := csv.NewReader(strings.NewReader(written(t, file.Write, s)))
			if r.Comma = comma; extension == ".mztab" {
				r.FieldsPerRecord = -1
			}
			rows, err := r.ReadAll()
			if err != nil || slices.ContainsFunc(slices.Concat(rows...), formula.MatchString) {
				t.Errorf("%s%s: %v, or a formula in %q", f.Name, file.Suffix, err, rows)
			}
		}
	}
}

func TestMetaboAnalystsReplicatesAreChecked(t *testing.T) {
	for classes, want := range map[string]string{"aaabbb": "", "aaa": "all are labelled a", "aaabb": "b has 2"} {
		if got := lackOfReplicates(strings.Split(classes, "")); got != want {
			t.Errorf("%s: got %q, want %q", classes, got, want)
		}
	}
}

func TestSpectraReadBack(t *testing.T) {
	for _, write := range []Writer{writeMSP, writeGNPSSpectra, writeSirius} {
		s := madeUp(nil)
		spectra, _, err := library.Parse("", strings.NewReader(written(t, write, s)))
		spectra = slices.DeleteFunc(spectra, func(r ms.Reference) bool { return r.Points[0].MZ == r.Precursor }) // an isotope pattern
		if err != nil || len(spectra) != 3 {
			t.Fatal(err, spectra)
		}
		for i, name := range []string{"(-)-epicatechin", "=1+1", "<b>x y END IONS |z"} {
			if r := spectra[i]; r.Name != name || r.Polarity != ms.Negative || !slices.Equal(r.Points, s.Features[0].Spectrum) {
				t.Errorf("%s came back as %+v", name, r)
			}
		}
	}
}

func TestPatternTakesRowsThatWereNotChosen(t *testing.T) {
	s := madeUp(nil)
	s.Features = s.Features[:1]
	wantParts(t, written(t, writeSirius, s), "290.075100 64\n")
	if s.Whole[1].Mark = result.Bad; strings.Contains(written(t, writeSirius, s), "MSLEVEL=1") {
		t.Error("an isotope that is marked bad is in the pattern")
	}
}

func TestIsoCorLeavesOutWhatIsIncomplete(t *testing.T) {
	var warnings []string
	const want = "sample\tmetabolite\tderivative\tisotopologue\tarea\n" +
		"-80C_rep1\t'=1+1\t\t0\t100\n-80C_rep1\t'=1+1\t\t1\t16\n'=1+1\t'=1+1\t\t0\t300\n'=1+1\t'=1+1\t\t1\t48\n"
	if got := written(t, writeIsoCor, traced(madeUp(&warnings))); got != want {
		t.Errorf("got\n%s", got)
	}
	wantParts(t, strings.Join(warnings, ""), "acetate (feature 3) is left out: its isotopologue M+2 was not measured")
}

func TestPeakDetailDoesWithoutARawFile(t *testing.T) {
	var warnings []string
	s := madeUp(&warnings)
	s.ScanSums, s.Traces = true, func(column int, _ *result.Feature, _ ms.Range) (result.Trace, error) {
		if column == 1 {
			return result.Trace{}, errors.New("it is gone")
		}
		return result.Trace{RT: []float64{2}, Intensity: []float64{9}, MZ: []float64{289.5}}, nil
	}
	wantParts(t, written(t, writePeakDetail, s), ",-80C_rep1,[M-H]-,C12 PARENT,289.500000,", ",'=1+1,[M-H]-,C12 PARENT,NA,NA,NA,2.000,")
	wantParts(t, strings.Join(warnings, ""), "is NA for 1 sample; it is gone")
	s.Traces = func(int, *result.Feature, ms.Range) (result.Trace, error) { return result.Trace{}, context.Canceled }
	if err := writePeakDetail(bufio.NewWriter(io.Discard), s); !errors.Is(err, context.Canceled) {
		t.Errorf("being stopped gave %v", err)
	}
}

func TestWorkbookKeepsTextAndNumbers(t *testing.T) {
	book, err := excelize.OpenReader(strings.NewReader(written(t, writeWorkbook, madeUp(nil))))
	if err != nil {
		t.Fatal(err)
	}
	for place, want := range map[string]string{"H2": "(-)-epicatechin", "H4": "=1+1", "Z1": "-80C_rep1", "AB1": "a\tb\nc", "AA2": "300", "Z4": "-2.5", "AB3": ""} {
		got, err := book.GetCellValue("features", place)
		if formula, _ := book.GetCellFormula("features", place); err != nil || got != want || formula != "" {
			t.Errorf("%s is %q, with the formula %q, not %q: %v", place, got, formula, want, err)
		}
	}
}

func TestParquetTellsZeroFromMissing(t *testing.T) {
	file := strings.NewReader(written(t, writeParquet, madeUp(nil)))
	cells, err := parquet.Read[cell](file, file.Size())
	if err != nil || len(cells) != 12 {
		t.Fatal(err, len(cells))
	}
	if *cells[1].Value != 300 || cells[1].Sample != "=1+1" || cells[5].Value != nil || *cells[6].Value != -2.5 || *cells[7].Value != 0 {
		t.Errorf("%+v", cells)
	}
}

func TestFormatsByNameAndFile(t *testing.T) {
	for name, want := range map[string]string{"mzTab": "mztab-m", "El-MAVEN": "elmaven", "AccuCor": "elmaven", "parqet": ""} {
		if f, _ := Formats().Named(name); f.Name != want {
			t.Errorf("%s is %q", name, f.Name)
		}
	}
	for path, want := range map[string]string{"a.CSV": "csv", "a.mzTab": "mztab-m", "a.tsv": "", "a": ""} {
		if f, _ := Formats().ForFile(path); f.Name != want {
			t.Errorf("%s is %q", path, f.Name)
		}
	}
}

func TestNoteIsElutesAndCommentIsThePersons(t *testing.T) {
	s := traced(madeUp(nil))
	s.Features[0].Remark, s.Features[0].Note = "another peak lies near", "mine"
	wantParts(t, written(t, writeWide, s), ",category,note,", ",another peak lies near,", ",mark,comment,", ",good,mine,")
}
