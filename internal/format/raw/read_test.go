package raw

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/testenv"
)

func write(t testing.TB, name, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func readAll(t testing.TB, path string, settings Settings, workers int) (spectra []ms.Spectrum, err error) {
	_, err = Read(t.Context(), path, Job{Settings: settings, Workers: workers, Spectrum: func(s *ms.Spectrum) error {
		spectra = append(spectra, ms.Spectrum{Scan: s.Scan, MZ: slices.Clone(s.MZ), Intensity: slices.Clone(s.Intensity)})
		return nil
	}})
	return spectra, err
}

func isSmallRun(spectra []ms.Spectrum) bool {
	return slices.EqualFunc(spectra, smallRun(), func(got ms.Spectrum, want scan) bool {
		return got.RT == want.seconds/60 && got.Polarity == ms.Negative && got.Level == 1 &&
			slices.Equal(got.MZ, want.mz) && slices.Equal(got.Intensity, want.intensity)
	})
}

func TestEveryEncodingGivesTheSameRun(t *testing.T) {
	for name, contents := range encodings() {
		for _, workers := range []int{1, 3} {
			// The extension is wrong on purpose.
			if got, err := readAll(t, write(t, "run.RAW", contents), Defaults(), workers); err != nil || !isSmallRun(got) {
				t.Errorf("%s: got %v, %v", name, got, err)
			}
		}
	}
}

func TestCutOffFileIsNeverTakenForWhole(t *testing.T) {
	all := encodings()
	for _, name := range []string{"mzML", "gzipped", "mzXML 2, nested", "mzData", "netCDF", "netCDF 64-bit offset", "netCDF gzipped"} {
		for cut := len(all[name]) - 1; cut >= 0; cut -= 7 {
			path := write(t, "cut", all[name][:cut])
			var fault *FileError
			if _, err := readAll(t, path, Defaults(), 2); !errors.As(err, &fault) || !strings.Contains(err.Error(), path) {
				t.Fatalf("%s cut at %d: got %v", name, cut, err)
			}
		}
	}
}

func TestFlippedBitInGzipIsNeverMisread(t *testing.T) {
	contents := encodings()["gzipped"]
	for i := range len(contents) {
		broken := []byte(contents)
		broken[i] ^= 0x10
		if got, err := readAll(t, write(t, "flipped", string(broken)), Defaults(), 1); err == nil && !isSmallRun(got) {
			t.Errorf("byte %d: got %v", i, got)
		}
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	plain, records := mzML(usualArrays), netCDF(1, true, 0)
	for _, c := range []struct{ name, contents, want string }{
		{"a.mzML", "", "the file is empty"},
		{"a.mzML", "sample,set\n", "no format that elute knows"},
		{"a.mzML", "<html></html>", `another kind ("html")`},
		{"a.mzML", "PK\x03\x04", "archive"},
		{"a.mzML", "\x01\xa1F\x00i\x00n\x00n\x00", "Thermo's own .raw format is not supported. Convert it with ProteoWizard: msconvert "},
		{"a.wiff", "\xd0\xcf\x11\xe0", "msconvert"},
		{"a.cdf", "\x89HDF\r\n\x1a\n", "netCDF-4"},
		{"a.mzML", strings.Replace(plain, `Length="2"`, `Length="4000000000000"`, 1), `scan "scan=3": it declares "4000000000000" points`},
		{"a.mzML", strings.Replace(plain, `Length="2"`, `Length="3"`, 1), `scan "scan=3": an array holds 2 values but declares 3`},
		{"a.mzML", strings.Replace(plain, `value="45"`, `value="soon"`, 1), `scan "scan=2": the scan time "soon" is not a number`},
		{"a.mzML", strings.Replace(plain, "UO:0000010", "UO:0000033", 1), "unknown unit"},
		{"a.mzML", strings.Replace(plain, "<binary>eJ", "<binary>*J", 1), "not valid base64"},
		{"a.mzML", strings.Replace(plain, "<binary>eJ", "<binary>AA", 1), "compressed array is corrupt"},
		{"a.mzML", strings.Replace(plain, cv("1000523"), "", 1), "what type"},
		{"a.mzML", strings.Replace(plain, cv("1000515"), "", 1), "lacks its intensity array"},
		{"a.mzML", strings.Replace(plain, cv("1000129"), `<referenceableParamGroupRef ref="gone"/>`, 1), `parameter group "gone"`},
		{"a.mzML", strings.Replace(plain, cv("1000576"), `<cvParam accession="MS:1009999" name="new compression"/>`, 1), `"MS:1009999 new compression" is not supported`},
		{"a.mzML", strings.Replace(plain, "<scan>", `<scan><cvParam accession="MS:1002476" value="3.2"/>`, 1), "ion mobility is not supported"},
		{"a.mzML", strings.Replace(plain, "</binaryDataArrayList>", array(cv("1003006"), nil)+"</binaryDataArrayList>", 1), "--combineIonMobilitySpectra"},
		{"a.mzML", strings.Replace(plain, "<spectrum ", strings.Repeat("\x00", 4096)+"<spectrum ", 1), "zero bytes"},
		{"a.mzML", strings.Replace(plain, "MS:1000129", "&negative;", 1), "XML entity"},
		{"a.cdf", records[:len(records)-8] + strings.Repeat("\x00", 8), `scan "3": it holds zeros`},
		{"a.mzXML", mzXML(false, func(float64) string { return "P1Y" }), "not a duration"},
	} {
		path := write(t, c.name, c.contents)
		if _, err := readAll(t, path, Defaults(), 1); err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestImportFilters(t *testing.T) {
	path := write(t, "a.mzML", strings.Replace(mzML(usualArrays), "<scan>", `<scan><cvParam accession="MS:1000512" value="FTMS - p ESI"/>`, 1))
	for want, change := range map[string]func(*Settings){
		"[[10 2000 30] [] [5 7]]": func(s *Settings) { s.Polarity, s.Level = "negative", 1 },
		"[]":                      func(s *Settings) { s.Polarity = "positive" },
		"[] ":                     func(s *Settings) { s.Level = 2 },
		"[[10 2000 30]]":          func(s *Settings) { s.FilterLine = "FTMS" },
		"[[10 2000 30] [] [7]]":   func(s *Settings) { s.MinIntensity = 7 },
		"[[2000 30] [] [7]]":      func(s *Settings) { s.DropPercentWeak = 40 },
	} {
		settings := Defaults()
		change(&settings)
		spectra, err := readAll(t, path, settings, 1)
		var got [][]float64
		for _, s := range spectra {
			got = append(got, s.Intensity)
		}
		if err != nil || fmt.Sprint(got) != strings.TrimSpace(want) {
			t.Errorf("%+v: got %v, %v; want %s", settings, got, err, want)
		}
	}
}

func TestAnyNumberOfWorkersGivesTheSameSpectra(t *testing.T) {
	path := testenv.Data(t, "dda/FK180310_DDApos100.mzML.gz")
	one, err := readAll(t, path, Defaults(), 1)
	many, _ := readAll(t, path, Defaults(), 5)
	same := slices.EqualFunc(one, many, func(a, b ms.Spectrum) bool {
		return a.Scan == b.Scan && slices.Equal(a.MZ, b.MZ) && slices.Equal(a.Intensity, b.Intensity)
	})
	if err != nil || len(one) != 1437 || !same {
		t.Errorf("%d and %d spectra, the same: %v, %v", len(one), len(many), same, err)
	}
}

func TestRealProfileIsCentroidedUnlessDeclined(t *testing.T) {
	path := testenv.Data(t, "profile/FeatureFinderMetaboIdent_1_input.mzML.gz")
	declined := Defaults()
	declined.Centroid = false
	profile, _ := readAll(t, path, declined, 1)
	centroids, err := readAll(t, path, Defaults(), 1)
	before, after := 0, 0
	for i := range profile {
		before, after = before+len(profile[i].MZ), after+len(centroids[i].MZ)
		if len(profile[i].MZ) == 0 {
			continue
		}
		top := slices.Index(profile[i].Intensity, slices.Max(profile[i].Intensity))
		got := slices.Index(centroids[i].Intensity, profile[i].Intensity[top])
		if got < 0 || math.Abs(centroids[i].MZ[got]/profile[i].MZ[top]-1) > 10e-6 {
			t.Fatalf("scan %d has lost its base peak", i)
		}
	}
	if err != nil || before != 117992 || 3*after > before {
		t.Errorf("%d points became %d: %v", before, after, err)
	}
}

func TestThinnedProfileKeepsItsPoints(t *testing.T) {
	spectra, err := readAll(t, testenv.Data(t, "polarity-switching/S30657.mzML.gz"), Defaults(), 1)
	points := 0
	for _, s := range spectra {
		points += len(s.MZ)
	}
	if err != nil || points != 32786 {
		t.Errorf("%d points of 32786, %v", points, err)
	}
}

func TestList(t *testing.T) {
	dir := t.TempDir()
	for name, contents := range map[string]string{
		"s10.MZML": "", "s2.mzXML.gz": "", "misnamed.xml": mzData(), "s2.raw": "x", "lone.wiff": "x",
		"samples.csv": mzData(), "._s10.MZML": "", "s10.MZML.bak": mzData(), "method.xml": "<method/>",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	files, err := List([]string{filepath.Join(dir, "s1*.MZML"), dir})
	for i := range files {
		files[i] = filepath.Base(files[i])
	}
	if want := []string{"lone.wiff", "misnamed.xml", "s2.mzXML.gz", "s10.MZML"}; err != nil || !reflect.DeepEqual(files, want) {
		t.Errorf("got %v, %v", files, err)
	}
	if _, err := List([]string{t.TempDir(), "nowhere"}); err == nil || !strings.Contains(err.Error(), "holds no mzML") || !strings.Contains(err.Error(), "nowhere") {
		t.Errorf("got %v", err)
	}
}

func TestNameKeepsOtherDots(t *testing.T) {
	for path, want := range map[string]string{"a/1.5 µM.v2.mzML.GZ": "1.5 µM.v2", "x.raw.mzXML": "x", "ko15.CDF": "ko15", "dose_0.5": "dose_0.5", "vit.D.mzML": "vit.D"} {
		if got := Name(path); got != want {
			t.Errorf("%s: got %q, want %q", path, got, want)
		}
	}
}

func fuzzFormat(f *testing.F, seeds ...string) {
	for _, name := range seeds {
		f.Add(encodings()[name])
	}
	path := write(f, "fuzz", "")
	f.Fuzz(func(t *testing.T, contents string) {
		if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
		spectra, err := readAll(t, path, Defaults(), 1)
		if fault := new(FileError); err != nil && !errors.As(err, &fault) {
			t.Errorf("an error that names no file: %v", err)
		}
		var splitter ms.Splitter
		for _, s := range spectra {
			if !slices.IsSorted(s.MZ) || len(s.MZ) != len(s.Intensity) || slices.ContainsFunc(s.MZ, math.IsNaN) {
				t.Errorf("a malformed spectrum: %v", s)
			}
			_, _ = splitter.Add(&s)
		}
		splitter.Streams()
	})
}

func FuzzMzML(f *testing.F) {
	fuzzFormat(f, "mzML", "parameter groups", "integer, extra and swapped arrays", "UV mixed in")
}
func FuzzMzXML(f *testing.F)  { fuzzFormat(f, "mzXML 3", "mzXML 2, nested") }
func FuzzMzData(f *testing.F) { fuzzFormat(f, "mzData") }
func FuzzNetCDF(f *testing.F) { fuzzFormat(f, "netCDF", "netCDF 64-bit offset", "netCDF 64-bit data") }

// Windows and macOS take both spellings for one file. Elsewhere a link stands in for that.
func TestAFileSpeltInTwoCasesIsListedOnce(t *testing.T) {
	path := write(t, "a.mzML", "")
	other := filepath.Join(filepath.Dir(path), "A.mzML")
	if err := os.Link(path, other); err != nil && !errors.Is(err, os.ErrExist) {
		t.Skip(err)
	}
	if files, err := List([]string{path, other}); err != nil || len(files) != 1 {
		t.Errorf("got %v, %v", files, err)
	}
}

// msconvert's help wants peakPicking before any other filter.
func TestPeakPickingIsTheFirstFilterAdvised(t *testing.T) {
	err := &FileError{"a.mzML", &packed.UnsupportedError{What: "ion mobility", Options: `--filter "scanSumming"`}}
	if !strings.Contains(err.Error(), `--zlib --filter "peakPicking true 1-" --filter "scanSumming" -o`) {
		t.Error(err)
	}
}
