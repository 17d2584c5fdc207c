package cli

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv"
)

func TestPeakdetectorFindsElMavensGroups(t *testing.T) {
	results, out := testenv.Data(t, "elmaven/results"), t.TempDir()
	orbitrap, _ := filepath.Glob(filepath.Join(testenv.Data(t, "orbitrap-dda"), "*.mzML.gz"))
	srm, _ := filepath.Glob(filepath.Join(testenv.Data(t, "srm-vendors"), "ms2test*"))
	for name, args := range map[string][]string{
		"untargeted": append([]string{"-e", "1", "-i", "1000000"}, orbitrap...),
		"targeted":   append([]string{"-d", filepath.Join(results, "targets.csv"), "-c", "0.2", "-a", "1", "-f", "0"}, orbitrap...),
		"srm":        append([]string{"-d", filepath.Join(results, "srm_list.csv")}, srm...),
	} {
		must(t, append([]string{"peakdetector", "-o", out}, args...)...)
		theirs, ours := readTable(t, results, name+".csv"), readTable(t, out, "compounds.csv")
		if !slices.Equal(theirs.Header, ours.Header) {
			t.Fatalf("%s: the header is %v", name, ours.Header)
		}
		var targets []score.Target
		for i, mz := range theirs.Numbers("medMz") {
			targets = append(targets, score.Target{MZ: mz, RT: theirs.Numbers("medRt")[i], MZWindow: 10e-6 * mz, RTWindow: 3.0 / 60})
		}
		ours.Header[slices.Index(ours.Header, "medMz")], ours.Header[slices.Index(ours.Header, "medRt")] = "mz", "rt"
		var differences []float64
		found := 0
		for i, row := range score.Match(targets, ours) {
			if row < 0 {
				continue
			}
			found++
			for _, sample := range theirs.After("parent") {
				if want := theirs.Numbers(sample)[i]; want > 0 {
					differences = append(differences, 100*math.Abs(ours.Numbers(sample)[row]/want-1))
				}
			}
		}
		median := score.Quantile(differences, 0.5)
		t.Logf("%s: %d of %d groups, among %d; AreaTop differs by a median of %.3f %%, 90th percentile %.2f %%, most %.1f %%",
			name, found, len(targets), len(ours.Rows), median, score.Quantile(differences, 0.9), score.Quantile(differences, 1))
		if 100*found < 95*len(targets) || !(median < 5) {
			t.Errorf("%s: too far from El-MAVEN", name)
		}
	}
}

func TestPeakdetectorWritesAreasInElMavensUnits(t *testing.T) {
	out := t.TempDir()
	args := []string{"peakdetector", "-o", out, "-d", testenv.Data(t, "elmaven/results/srm_list.csv"), "-j", "1", "-s", "1", "-s", filepath.Join(out, "p")}
	o := must(t, append(args, testenv.Data(t, "srm-vendors/ms2test2.mzML"))...)
	o.expect(t, 0, "compounds.mzroll", "p.emDB")
	var got struct {
		Groups []struct {
			Peaks []struct {
				RTMin, RTMax, PeakAreaNotCorrected float64
				EIC                                struct{ RT, Intensity []float64 }
			}
		}
	}
	if err := json.Unmarshal([]byte(contents(t, out, "compounds.json")), &got); err != nil {
		t.Fatal(err)
	}
	p, sum := got.Groups[0].Peaks[0], 0.0
	for i, rt := range p.EIC.RT {
		if rt > p.RTMin-1e-4 && rt < p.RTMax+1e-4 {
			sum += p.EIC.Intensity[i]
		}
	}
	if !(math.Abs(p.PeakAreaNotCorrected/sum-1) < 0.02) {
		t.Errorf("the area is %g, and its scans add up to %g", p.PeakAreaNotCorrected, sum)
	}
}

func TestPeakdetectorFollowsThreeLabels(t *testing.T) {
	study, out := simulated(t, "--runs", "2", "--scans", "300", "--compounds", "8", "--tracer", "15N"), t.TempDir()
	summary := func(labels string) map[string]float64 {
		must(t, "peakdetector", "-d", filepath.Join(study, "compounds.csv"), "-n", "1", "-f", labels, "--resolution", "infinite", "-o", out, study)
		table, cells := readTable(t, out, "compounds.csv"), map[string]float64{}
		for i, tag := range table.Texts("isotopeLabel") {
			cells[table.Texts("compound")[i]+" "+tag] += table.Numbers(table.Header[len(table.Header)-1])[i]
		}
		return cells
	}
	summary("0111")
	must(t, "mark", filepath.Join(out, "elute"), "1", "--table", "features-13C-15N", "--good")
	three := summary("0111")
	must(t, "export", filepath.Join(out, "elute"), "--table", "features-13C-15N", "-o", filepath.Join(out, "pass.csv"))
	if pass := readTable(t, out, "pass.csv"); !slices.Contains(pass.Texts("isotope"), "15N1") || pass.Texts("mark")[0] != "good" {
		t.Errorf("the second pass has the isotopes %v and the marks %q", pass.Texts("isotope"), pass.Texts("mark"))
	}
	alone := summary("0100")
	var differences []float64
	for key, want := range alone {
		if want > 1e4 && strings.Contains(key, "N15-label") {
			differences = append(differences, math.Abs(three[key]/want-1))
		}
	}
	if worst := score.Quantile(differences, 1); !(worst < 0.05) {
		t.Errorf("15N among three labels differs from 15N alone by %v", differences)
	}
	must(t, "correct", filepath.Join(out, "compounds.csv"), "--tracer", "15N", "--resolution", "140000", "-o", filepath.Join(out, "corrected.csv"))
}

func TestPeakdetectorSaysWhatIsWrong(t *testing.T) {
	run := testenv.Data(t, "srm-vendors/ms2test1.mzML")
	t.Chdir(t.TempDir())
	put(t, "compound,precursorMz,productMz\nnone,500,400\n", "compounds.csv")
	put(t, "<Arguments>\n<PeaksDialogArguments>", "cut.xml")
	put(t, "<Settings><minGroupQuality>0,5</minGroupQuality></Settings>", "comma.xml")
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"-h", 0, "-C, --compoundPPMWindow"},
		{"-d compounds.csv -o a/b", 0, "no compound was found"},
		{"-d compounds.csv -o .", 2, "would replace the input"},
		{"-d compounds.csv -o cut.xml/out", 1, "cut.xml"},
		{"-d missing.csv", 1, "missing.csv"},
		{"-i -e 1", 2, "-i needs a value"},
		{"-f 16", 2, "four digits"},
		{"--minQualty 1", 2, "did you mean --minQuality"},
		{"-j 1", 2, "nothing to look for"},
		{"a.mzML -e 1", 2, "put all options first"},
		{"-x cut.xml", 2, "line 2"},
		{"-x comma.xml", 2, "decimal point"},
	} {
		call(t.Context(), append(strings.Fields("peakdetector "+c.line), run)...).expect(t, c.status, c.want)
	}
}
