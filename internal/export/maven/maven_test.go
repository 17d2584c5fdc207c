package maven

import (
	"bufio"
	"bytes"
	"database/sql"
	"encoding/json"
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// example has a sample that is scanned every 2 s and scaled by 3, and a blank.
func example() *result.View {
	peak := ms.Peak{
		Origin: ms.Detected, RT: 5, RTMin: 4.9, RTMax: 5.1, Height: 500, Baseline: 20, Area: 1000, AreaNotCorrected: 1200,
		AreaTop: 400, AreaTopNotCorrected: 420, Points: 7, Quality: 0.9,
	}
	ion := func(id int, mz float64, isotope, adduct string) result.Feature {
		return result.Feature{
			ID: id, MZ: mz, RT: 5, RTMin: 4.9, RTMax: 5.1, Quality: 0.9, Cluster: 1, Compound: `=a<"b`, Formula: "C2H5NO2", Isotope: isotope, Adduct: adduct,
		}
	}
	v := &result.View{
		Table: result.Table{Quantity: "area", Columns: []result.Column{
			{Sample: result.Sample{Sample: ms.Sample{Name: "-80C", Scaling: 3}}, Interval: 2.0 / 60},
			{Sample: result.Sample{Sample: ms.Sample{Name: "blank", Scaling: 1, Role: ms.RoleBlank}}},
		}},
		Features: []result.Feature{
			ion(1, 100.0002, "M0", "[M+H]+"), ion(2, 103, "13C2 2H1", "[M+H]+"), ion(3, 122, "M0", "[M+Na]+"), ion(4, 123, "15N1", "[M+Na]+"),
			{ID: 5, Cluster: 5, Compound: "not found", RT: math.NaN()},
			{ID: 6, Cluster: 6, MZ: 200, RT: 5, Quality: 0.7, Isotope: "M0", Mark: result.Bad},
		},
		Peaks: func(id int) ([]ms.Peak, error) {
			return []ms.Peak{peak, map[int]ms.Peak{1: {Origin: ms.Absent}, 6: peak}[id]}, nil
		},
	}
	v.Features[0].ExpectedMZ, v.Features[0].ExpectedRT = 100, 5.25
	return v
}

func written(t *testing.T, write func(*bufio.Writer, *result.View) error, v *result.View) string {
	t.Helper()
	var b bytes.Buffer
	w := bufio.NewWriter(&b)
	if err := write(w, v); err != nil || w.Flush() != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestSummary(t *testing.T) {
	const name = `"'=a<""b","'=a<""b",C2H5NO2`
	want := `label,metaGroupId,groupId,goodPeakCount,medMz,medRt,maxQuality,adductName,isotopeLabel,compound,compoundId,formula,expectedRtDiff,ppmDiff,parent,-80C,blank
,1,1,1,100.000200,5.000,0.900000,[M+H]+,C12 PARENT,` + name + `,0.250000,2.000000,100.000200,1500.00,0.00
,1,2,1,103.000000,5.000,0.900000,,C13D2-label-2-1,` + name + `,NA,NA,100.000200,1500.00,NA
,3,3,1,122.000000,5.000,0.900000,[M+Na]+,C12 PARENT,` + name + `,NA,NA,122.000000,1500.00,NA
,3,4,1,123.000000,5.000,0.900000,,N15-label-1,` + name + `,NA,NA,122.000000,1500.00,NA
b,6,6,2,200.000000,5.000,0.700000,,,200.000000@5.000000,200.000000@5.000000,,NA,NA,200.000000,1500.00,NA
`
	if got := written(t, WriteSummary, example()); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	v := example()
	v.Features, v.ScanSums = v.Features[1:2], true
	if got := written(t, WriteSummary, v); !strings.HasSuffix(got, ",NA,NA,NA,3000.00,NA\n") {
		t.Errorf("without its parent, and in sums over scans:\n%s", got)
	}
}

// traceOf has five points, of which the first lies before the peak and the third is a gap.
func traceOf(_ int, _ *result.Feature, times ms.Range) (t result.Trace, _ error) {
	for _, p := range [][3]float64{{4, 900, 90}, {4.9, 2, 100}, {4.95, 0, 0}, {5, 500, 105}, {5.1, 50, 101}} {
		if times.Contains(p[0]) {
			t.RT, t.Intensity, t.MZ = append(t.RT, p[0]), append(t.Intensity, p[1]), append(t.MZ, p[2])
		}
	}
	return t, nil
}

func TestPeakDetail(t *testing.T) {
	lines := strings.Split(written(t, func(w *bufio.Writer, v *result.View) error { return WritePeaks(w, v, traceOf) }, example()), "\n")
	for line, want := range map[int]string{
		// The height of 500 is ten times the trace at its right bound.
		1: ",-80C,[M+H]+,C12 PARENT,105.000000,100.000000,105.000000,5.000,4.900,5.100,0.900,1500.00,1800.00,NA,1260.00,1500.00,1200.00,7,10.00,0",
		2: ",blank,[M+H]+,C12 PARENT,NA,NA,NA,NA,NA,NA,0.000,0.00,0.00,0.00,0.00,0.00,0.00,0,0.00,NA",
		4: "label-2-1" + strings.Repeat(",NA", 16),
	} {
		if !strings.HasSuffix(lines[line], want) {
			t.Errorf("got %s, want %s", lines[line], want)
		}
	}
}

func TestImportedPeakTakesNothingFromAnotherTrace(t *testing.T) {
	trace, _ := traceOf(0, nil, ms.Range{Max: 9})
	for height, isSame := range map[float64]bool{500: true, 700: false} {
		s := shapeOf(&ms.Peak{MZ: 104, RTMin: 4.91, RTMax: 5.09, Height: height}, new(result.Column), &trace)
		if s.apexMZ != 104 || isNumber(s.lowMZ) != isSame || (s.signalToBaseline == 10) != isSame {
			t.Errorf("a height of %g gave %+v", height, s)
		}
	}
}

func TestJSONTakesTheMassFromTheTrace(t *testing.T) {
	text := written(t, func(w *bufio.Writer, v *result.View) error { return WriteJSON(w, v, traceOf) }, example())
	var got struct {
		Groups []struct{ Peaks []map[string]any }
	}
	if err := json.Unmarshal([]byte(text), &got); err != nil || len(got.Groups) != 5 {
		t.Fatal(err, text)
	}
	peaks := got.Groups[0].Peaks
	for key, want := range map[string]float64{"peakMz": 105, "medianMz": 101, "baseMz": 102, "mzmin": 100, "signalBaselineRatio": 10, "peakArea": 1500, "peakAreaNotCorrected": 1800} {
		if peaks[0][key] != want || peaks[1][key] != "NA" {
			t.Errorf("%s is %v and %v, want %v and NA", key, peaks[0][key], peaks[1][key], want)
		}
	}
}

func TestProjectsNestIsotopologues(t *testing.T) {
	var roll struct {
		Groups []struct {
			Name     string     `xml:"compoundName,attr"`
			Label    int        `xml:"label,attr"`
			Children []struct{} `xml:"children>PeakGroup"`
		} `xml:"PeakGroups>PeakGroup"`
	}
	err := xml.Unmarshal([]byte(written(t, WriteMzroll, example())), &roll)
	if g := roll.Groups; err != nil || len(g) != 3 || g[0].Name != `=a<"b` || len(g[0].Children) != 1 || g[2].Label != 98 {
		t.Errorf("got %+v, %v", g, err)
	}
	path := filepath.Join(t.TempDir(), "p.emDB")
	if err := os.WriteFile(path, []byte(written(t, WriteEmDB, example())), 0o600); err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	var got string
	err = db.QueryRow(`SELECT concat_ws(' ', parent_group_id, isotope_c13_count, isotope_h2_count, round(peak_area_corrected), norml_const, symmetry)
		FROM peakgroups JOIN peaks USING (group_id) JOIN samples USING (sample_id) WHERE group_id = 2`).Scan(&got)
	if want := "1 2 1 1500.0 3.0"; got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
