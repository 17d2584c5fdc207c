package peakdetector

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

func TestOptionsBecomeSettings(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"l.csv":  "compound,formula\nmethionine,C5H11NO2S\n",
		"mz.csv": "compound,mz\nunknown,150.0583\n",
		"config.xml": `<Arguments><PeaksDialogArguments><minQuality value="0.7"/><Db value="0"/><charge value="2"/><minScanRt value="3"/>
			<quantitationType value="2"/></PeaksDialogArguments></Arguments>`,
		"desktop.xml": `<Settings><eicSmoothingWindow>4</eicSmoothingWindow><eic_smoothingAlgorithm>0</eic_smoothingAlgorithm><compoundRtWindow>2</compoundRtWindow>
			<matchRt>1</matchRt><N15LabelBPE>1</N15LabelBPE><massCutoffType>mDa</massCutoffType><useOverlap>1</useOverlap></Settings>`,
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct{ line, want, warning string }{
		{"-d l.csv", "tracer=13C quantity=area-top align=none match-rt=false compound-ppm=5 candidates=10 min-height=5000 baseline=quantile", ""},
		{"-d mz.csv", "tracer=", ""},
		{"-dl.csv -a1 --matchRtFlag=0.3 --minPeakWidth 5 -v -1 -f 0", "align=obiwarp rt-window=0.3 match-rt=true min-width=5 tracer=", "without them: -v"},
		{"-d l.csv -k 2 --resolution 140000 --skip-bad", "adduct=[M+2H]2+,[M-2H]2- resolution=140000 skip-bad=true", ""},
		{"-d l.csv -p 15 -e 1", "compounds= tracer= ppm=15", "list is not used"},
		{"-d l.csv -q 0.2 -x config.xml", "min-quality=0.7 compounds=l.csv adduct= min-rt=0 quantity=height", "<charge> belongs in <OptionsDialogArguments>"},
		{"-x -q 0.2 -e 1", "min-quality=0.2 min-rt=3", "<charge>"},
		{"-d l.csv -x desktop.xml", "smoothing-window=9 rt-window=2 tracer=13C,15N mda=5 compound-ppm=0", "useOverlap"},
		{"-d l.csv -f 0100", "tracer=15N", ""},
		{"-d l.csv -f 4", "tracer=15N", ""},
		{"-d l.csv -f 1000", "tracer=2H", ""},
		{"-d l.csv -f 0010", "tracer=34S", "bit mask 10: 34S, 2H"},
		{"-d l.csv -f 10", "tracer=34S,2H", "write 0010 for 34S"},
		{"-d l.csv -f 1111", "tracer=13C,34S", "digits: 13C, 34S, 15N, 2H"},
	} {
		got, err := Parse(strings.Fields(c.line + " a.mzML"))
		if err != nil {
			t.Fatal(c.line, err)
		}
		for pair := range strings.FieldsSeq(c.want) {
			if name, want, _ := strings.Cut(pair, "="); find(&got.Passes[0], name).String() != want {
				t.Errorf("%s: %s is %s, want %s", c.line, name, find(&got.Passes[0], name), want)
			}
		}
		if warnings := strings.Join(got.Warnings, "\n"); !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: the warnings are %q, want %q", c.line, warnings, c.warning)
		}
	}
}

// A misspelt name of a setting would show only when someone used its key.
func TestEveryOptionNamesASetting(t *testing.T) {
	for _, o := range options() {
		if err := newCommand().set(&o, "", "1"); err != nil && o.keys != "massCutoffType" {
			t.Errorf("%s%s: %v", o.flag, o.keys, err)
		}
	}
}

func TestTemplateIsElMavens(t *testing.T) {
	want, err := os.ReadFile(testenv.Data(t, "elmaven/results/config_template.xml"))
	path := filepath.Join(t.TempDir(), "config.xml")
	if err != nil || WriteTemplate(path) != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(path); string(got) != string(want) {
		t.Errorf("got\n%s", got)
	}
	if c, err := Parse([]string{"-x", path, "-e", "1"}); err != nil || c.Out != "reports" || len(c.Samples) != 3 {
		t.Errorf("reading it gave %v", err)
	}
	if err := os.WriteFile(path, []byte("edited"), 0o600); err != nil || WriteTemplate(path) == nil {
		t.Error("an edited config was replaced")
	}
}
