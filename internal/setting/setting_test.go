package setting

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

type example struct {
	Height float64 `setting:"min-height" measured:"" range:"0,"`
	Inner  struct {
		Window int    `setting:"window"`
		Kind   string `setting:"kind" choices:"area|area-top"`
		On     bool   `setting:"on"`
		Text   string `setting:"text"`
		Sheet  string `setting:"sheet" path:""`
	} `group:"Inner"`
}

func TestFileRoundTrip(t *testing.T) {
	var written, read example
	written.Height, written.Inner.Window, written.Inner.Kind, written.Inner.On = 1234567.125, 7, "area-top", true
	written.Inner.Text = "it's \"C:\\x\"\nwindow = 3"
	var b strings.Builder
	WriteTOML(&b, List(&written), []string{"min-height"})
	if err := ReadTOML(List(&read), "s.toml", b.String()); err != nil || read != written {
		t.Errorf("got %+v, %v from\n%s", read, err, &b)
	}
}

func TestFileAsPeopleTypeIt(t *testing.T) {
	var got example
	err := ReadTOML(List(&got), filepath.Join("study", "s.toml"), "Min_Height = 'auto'\r[any]\rkind = 'AreaTop'\rwindow = 5.0\rsheet = 'a.csv'")
	if err != nil || !math.IsNaN(got.Height) || got.Inner.Kind != "area-top" || got.Inner.Window != 5 || got.Inner.Sheet != filepath.Join("study", "a.csv") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFaultsNameTheLineAndTheFix(t *testing.T) {
	for text, want := range map[string]string{
		"\nmin-heigth = 5":               `s.toml, line 2: there is no setting "min-heigth"; did you mean "min-height"?`,
		"min-height = -1":                "at least 0",
		"min-height = nan":               "must be a number",
		"min-height = '1,5'":             "decimal point",
		"min-height = 1,5":               "line 1, column",
		"window = 2.5":                   "whole number",
		"window = [1]":                   "one value",
		"kind = 'aera'":                  `did you mean "area"`,
		"on = 'perhaps'":                 "true or false",
		"min-height = 1\nmin_height = 2": "set twice",
	} {
		if err := ReadTOML(List(new(example)), "s.toml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
