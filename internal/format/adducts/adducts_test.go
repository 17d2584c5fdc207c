package adducts

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/testenv"
)

func TestElMavensListAgreesWithOurReadingOfItsNames(t *testing.T) {
	list, _, err := Read(testenv.Data(t, "libraries/ADDUCTS.csv"))
	agree := 0
	for _, a := range list {
		if named, err := chem.ParseAdduct(a.Name); err == nil && math.Abs(named.MZ(300)-a.MZ(300)) < 6e-4 {
			agree++
		}
	}
	// A few of its names are malformed, or at odds with their numbers.
	if err != nil || len(list) < 60 || agree < len(list)-10 {
		t.Errorf("%d of %d agree, %v", agree, len(list), err)
	}
}

func TestNumbersOrNames(t *testing.T) {
	for contents, want := range map[string]string{
		"Adduct\n[M+2H]2+\n":                      "51.0073",
		"name;nmol;charge;mass\nours;2;-1;-1,5\n": "198.5000",
		"name,mass\n[M+H]+,2.5\n":                 "102.5000 row 2, column 1 (name): [M+H]+ stands for",
		"name,mass\nours,2.5\n":                   "is not an adduct",
		"name,charge,mass\nours,0,2.5\n":          "column 2 (charge)",
		"name\n":                                  "lists no adduct",
	} {
		path := filepath.Join(t.TempDir(), "a.csv")
		if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
		list, warnings, err := Read(path)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%.4f %s", list[0].MZ(100), strings.ReplaceAll(strings.Join(warnings, ""), path+", ", ""))
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", contents, got, want)
		}
	}
}
