package sheet

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTimesAreMinutesUnlessTheySayOtherwise(t *testing.T) {
	for _, c := range []struct{ sheet, want, warning string }{
		{"sample,time\na,0\nb,2.5\n", "0 2.5", ""},
		{"sample;Time point (h)\na;0,5\nb;30 s\n", "30 0.5", ""},
		{"sample,time_s\na,90\nb,NA\n", "1.5 -", ""},
		{"sample,Labeling time [hours]\na,2\nb,1d\n", "120 1440", ""},
		{"sample,Time points\na,90\nb,3\n", "90 3", ""},
		{"sample,time_hrs\na,2\nb,3\n", "120 180", ""},
		{"sample,hours\na,-1\nb,5MIN\n", "-60 5", ""},
		{"sample,time\na,5\nb,14:30\n", "- -", `row 3, column 2 (time): "14:30" is no time`},
		{"sample,time\na,T1\nb,T2\n", "- -", "so the column is not used"},
		{"sample,time (weeks)\na,1\nb,2\n", "- -", "its unit is none of"},
		{"sample,time\na,1\nb,\"1,440\"\n", "- -", "is no time"},
		{"sample,time\na,20240101\nb,20240102\n", "- -", "is no time"},
	} {
		path, samples := filepath.Join(t.TempDir(), "sheet.csv"), Samples([]string{"a.mzML", "b.mzML"}, nil)
		if err := os.WriteFile(path, []byte(c.sheet), 0o600); err != nil {
			t.Fatal(err)
		}
		warnings, err := Apply(path, samples)
		var times []string
		for _, s := range samples {
			times = append(times, map[bool]string{true: fmt.Sprint(s.Time), false: "-"}[s.Timed])
		}
		if got, warned := strings.Join(times, " "), strings.Join(warnings, ""); got != c.want || err != nil || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%q: got %s, %q and %v", c.sheet, got, warned, err)
		}
	}
}
