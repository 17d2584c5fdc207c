package sheet

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func apply(t *testing.T, contents string, files ...string) (got, warnings string, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sheet.csv")
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	samples := Samples(files, nil)
	list, err := Apply(path, samples)
	for _, s := range samples {
		got += fmt.Sprintf("%s %s %s %d %g|", s.Name, s.Set, s.Role, s.Order, s.Scaling)
	}
	return got, strings.Join(list, "\n"), err
}

func TestSampleNamesAndRoles(t *testing.T) {
	got := ""
	for _, s := range Samples([]string{"x/day1/a.mzML", "x/day2/a.mzML", "blanks/b.mzML", "blanks/b.mzXML", "x/mz.cdf", "x/My_Blank.1.mzML.gz", "x/e\u0301.mzML"}, []string{"mz"}) {
		got += fmt.Sprint(s.Name, " ", s.Role, "|")
	}
	if want := "b.mzML sample|b.mzXML sample|day1/a sample|day2/a sample|My_Blank.1 blank|x/mz sample|é sample|"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestRowsFindTheirRuns(t *testing.T) {
	got, warnings, err := apply(t, "File Name,Group,Sample Type,Injection Order,Scaling Factor\n"+
		"D:\\data\\day1\\A.raw,ctl,Unknown,2,0.5\nday2/a,ctl,Pooled QC,1,1\n#1 肝.mzML,,,,1\nblank_plasma,x,sample,NA,2\n",
		"s/day1/a.mzML", "s/day2/a.mzML", "s/#1 肝.mzML", "s/blank_plasma.mzML")
	if want := "#1 肝  sample 0 1|blank_plasma x sample 0 2|day1/a ctl sample 2 0.5|day2/a ctl qc 1 1|"; got != want || warnings != "" || err != nil {
		t.Errorf("got %s, %s, %v", got, warnings, err)
	}
}

func TestMismatchesComeWithTheNearestName(t *testing.T) {
	_, warnings, err := apply(t, "sample,scaling\nliver_1,n/a\nlivr_2,2\n", "liver_1.mzML", "liver_2.mzML")
	for _, want := range []string{`row 3, column 1 (sample): "livr_2" matches no run; the nearest is "liver_2"`, `"liver_2" has no row`, `but "liver_1" is not`, `nearest name there is "livr_2"`} {
		if err != nil || !strings.Contains(warnings, want) {
			t.Errorf("got %s, %v; want %s", warnings, err, want)
		}
	}
}

func TestFaultySheets(t *testing.T) {
	for contents, want := range map[string]string{
		"sample,role\nb,blnak\n":    `"blnak" is no role`,
		"sample,scaling\nb,0\n":     "must be above 0",
		"sample,order\nb,1.5\n":     "whole number",
		"sample,set\nb,x\nb,y\n":    "row 2 says otherwise",
		"sample,set\na,x\n":         `"a" may mean "1/a" or "2/a"`,
		"sample,set\nsomething,x\n": "no row names one of the runs",
	} {
		if _, _, err := apply(t, contents, "1/a.mzML", "2/a.mzML", "b.mzML"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", contents, err, want)
		}
	}
}
