package library

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"math"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/testenv"
)

// The counts are those of grep, and the values are read off the files.
func TestEveryDialect(t *testing.T) {
	for _, c := range []struct {
		file         string
		entries, bad int
		name         string
		precursor    float64
		polarity     ms.Polarity
		points       int
	}{
		{"MoNA_CASMI_2016.msp", 622, 0, "1,2,3-Triazole", 70.04, 0, 1}, {"fraghub.msp", 1, 0, "Ochratoxin B ethyl ester", 398.1593, 1, 24},
		{"massbank_eu_nist_for_mse.msp", 3, 0, "Caffeine", 195.0877, 1, 9}, {"massbank_nist_for_tests.msp", 2, 0, "Tris(2-butoxyethyl) phosphate", 399.2512, 1, 14},
		{"mzmine.msp", 2, 2, "quercetin", 303.0499, 1, 50}, {"phenolics_6545_Neg20.msp", 56, 0, "(-)-Epicatechin", 289.0712, -1, 53},
		{"riken.msp", 3, 0, "1-NITROPYRENE; EI-B; MS", 0, 1, 75}, {"test_NISTLibrary.msp", 10, 0, "NAD-20.0,50.0,100.0", 662.1018, -1, 22},
		{"gnps_cleaned.mgf", 3, 2, "sibiricaxanthone B M+H", 539.14, 1, 1}, {"matchms_cleaned.mgf", 3, 0, "AKOS034072661", 277.101, 1, 22},
		{"mzmine.mgf", 3, 0, "(S)-quinacrine", 398.20046, -1, 8}, {"test_Mascot.mgf", 10, 0, "HMDB:HMDB04095-2361 5-Methoxytryptamine M-H", 189.103, -1, 6},
	} {
		all, warnings, err := Read(testenv.Data(t, "libraries/"+c.file))
		if err != nil || len(all) != c.entries || len(warnings) != c.bad {
			t.Errorf("%s: got %d entries, %v, %v", c.file, len(all), warnings, err)
			continue
		}
		if r := all[0]; r.Name != c.name || math.Abs(r.Precursor-c.precursor) > 1e-4 || r.Polarity != c.polarity || len(r.Points) != c.points {
			t.Errorf("%s: got %q at %v, polarity %d, %d points", c.file, r.Name, r.Precursor, r.Polarity, len(r.Points))
		}
	}
}

func TestWaysToWriteFragments(t *testing.T) {
	for _, fragments := range []string{
		"60.5 10\n50 20\n70 30", "60.5\t10\t\"a; 1 2\"\r\n50\t20 C3H6+\r\n70 30\r\n", "60.5 10; 50 20; 70 30;", "60.5 10 50 20 70 30", "(60.5 10) (50 20)\n(70 30)", "60,5 10\r50 20\r70 30", "60.5:10\n\n50:20\n70:30",
	} {
		all, warnings, err := Parse("x", strings.NewReader("Name: a\nNum Peaks: 3\n"+fragments+"\nName: b\n99 1"))
		if err != nil || warnings != nil || len(all) != 2 || len(all[0].Points) != 3 || all[0].Points[1] != (ms.Point{MZ: 60.5, Intensity: 10}) {
			t.Errorf("%q: got %v, %v, %v", fragments, all, warnings, err)
		}
	}
}

func TestACutEntryIsLeftOutAndToldOf(t *testing.T) {
	for _, text := range []string{"Name: a\n50 1\n\nName: b\nNum Peaks: 3\n50 1\n60 1", "BEGIN IONS\n50 1\nEND IONS\nBEGIN IONS\nNAME=b\n50 1\n"} {
		if all, warnings, _ := Parse("x", strings.NewReader(text)); len(all) != 1 || len(warnings) != 1 || !strings.Contains(warnings[0], `"b"`) {
			t.Errorf("got %v, %v", all, warnings)
		}
	}
}

func TestANameCannotBeginALine(t *testing.T) {
	var b strings.Builder
	w := bufio.NewWriter(&b)
	WriteMGF(w, &ms.Reference{Name: "a\nPEPMASS=5\rEND IONS", Precursor: 100, Points: []ms.Point{{MZ: 50, Intensity: 1}}})
	_ = w.Flush()
	if all, _, _ := Parse("x", strings.NewReader(b.String())); len(all) != 1 || all[0].Precursor != 100 {
		t.Errorf("got %v", all)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("Name: a\nMW: 1.5\nFormula: CH4\nIonmode: P\nNum Peaks: 1\n50 1\n\nBEGIN IONS\nPEPMASS=5 6\n1,5 2\nEND IONS")
	f.Fuzz(func(_ *testing.T, text string) { _, _, _ = Parse("x", strings.NewReader(text)) })
}

// The m/z of glucose's ions are those of any table of adducts.
func TestAPrecursorThatIsNotStatedFollowsFromTheOtherKeys(t *testing.T) {
	for keys, want := range map[string]float64{
		"":                         181.0707,
		"Precursor_type: N/A":      181.0707,
		"Precursor_type: M+H":      181.0707,
		"Precursor_type: M+Na":     203.0526,
		"Precursor_type: [M+NH4]":  198.0972,
		"Precursor_type: [M+Cat]+": 0,
		"PrecursorMZ: nan\nComment: Parent=163.06": 163.06,
		"PrecursorMZ: 163.06\nPrecursor: unknown":  163.06,
		"MSLevel: MS1\nSpectrumType: Centroid":     0,
	} {
		all, _, err := Parse("x", strings.NewReader("Name: glucose\nFormula: C6H12O6\nIon_mode: P\n"+keys+"\n85 1\n"))
		if err != nil || !(math.Abs(all[0].Precursor-want) < 1e-4) {
			t.Errorf("%q: got %v, %v", keys, all, err)
		}
	}
}

func TestUTF16IsReadInsideGzipToo(t *testing.T) {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	for _, c := range []byte("Name: a\r\n50 1\r\n") {
		_, _ = z.Write([]byte{c, 0})
	}
	_ = z.Close()
	if all, _, err := Parse("x", &packed); err != nil || all[0].Name != "a" {
		t.Errorf("got %v, %v", all, err)
	}
}
