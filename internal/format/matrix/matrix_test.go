package matrix

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const values = "{2 3 [1 2 3 4 5 100]}"

// The files were written by SciPy's savemat.
func TestMatricesOfEveryTypeAreRead(t *testing.T) {
	for _, file := range []string{"testdata/plain.mat", "testdata/compressed.mat"} {
		for name := range strings.FieldsSeq("int8 uint8 int16 uint16 int32 uint32 int64 uint64 float32 float64 last") {
			if m, err := ReadMAT(file, name); err != nil || fmt.Sprint(m) != values {
				t.Errorf("%s of %s: got %v, %v", name, file, m, err)
			}
		}
		for name, want := range map[string]string{
			"text": "not a full", "complex": "not a full", "cube": "not a full", "sparse": "not a full", "gap": "value 2 is NaN", "other": "but int8, uint8",
		} {
			if _, err := ReadMAT(file, name); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s of %s: got %v", name, file, err)
			}
		}
	}
}

func TestCutOrDamagedFileIsNotMisread(t *testing.T) {
	data, _ := os.ReadFile("testdata/compressed.mat")
	for i := range data {
		if m, err := parseMAT(data[:i], "last"); err == nil {
			t.Errorf("cut at %d: got %v", i, m)
		}
		data[i] ^= 0x10
		if m, err := parseMAT(data, "last"); err == nil && fmt.Sprint(m) != values {
			t.Errorf("damaged at %d: got %v", i, m)
		}
		data[i] ^= 0x10
	}
}

func FuzzMAT(f *testing.F) {
	data, _ := os.ReadFile("testdata/plain.mat")
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := parseMAT(data, "int16"); err == nil && len(m.Values) != m.Rows*m.Columns {
			t.Errorf("got %v", m)
		}
	})
}

func TestTablesOfNumbers(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.csv")
	for text, want := range map[string]string{
		"1,2,3\n4,5,100\n":                    values + " [] <nil>",
		"scan;a;b;c\n1;1,0;2;3\n2;4;5;1e2\n":  values + " [a b c] <nil>",
		",50,51,52\n0,1,2,3\n1,4,5,100\n":     values + " [50 51 52] <nil>",
		"a\tb\tc\r\n1\t2\t3\r\n4\t5\t100\r\n": values + " [a b c] <nil>",
		"a,b,c\n1,2,3\n4,5\n":                 "row 3",
		"a,b,c\n1,2,3\n4,five,6\n":            "row 3",
		"a,b,c\n":                             "m.csv",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if m, names, err := ReadText(path); !strings.Contains(fmt.Sprint(m, names, err), want) {
			t.Errorf("%q: got %v, %v, %v", text, m, names, err)
		}
	}
}
