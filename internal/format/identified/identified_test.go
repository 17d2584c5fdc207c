package identified

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// example is a file with the runs that it gives, or else a part of its error.
type example struct{ name, text, want, warning, err string }

func check(t *testing.T, format string, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			all, warnings, err := read("in", strings.NewReader(e.text))
			if e.err != "" {
				if err == nil || !strings.HasPrefix(err.Error(), "in") || !strings.Contains(err.Error(), e.err) {
					t.Fatalf("got %v and the error %v, want %q", all, err, e.err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			var runs []string
			for _, s := range all {
				if runs = append(runs, s.Run+":"+strings.Join(s.IDs, ",")); s.File != "in" || s.Format != format {
					t.Errorf("got the file %q and the format %q", s.File, s.Format)
				}
			}
			if got := strings.Join(runs, "; "); got != e.want {
				t.Errorf("got %q, want %q", got, e.want)
			}
			if got := strings.Join(warnings, "\n"); (got == "") != (e.warning == "") || !strings.Contains(got, e.warning) {
				t.Errorf("got the warnings %q, want %q", got, e.warning)
			}
		})
	}
}

func zipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(text))
	_ = z.Close()
	return b.String()
}

func utf16(text string) string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return wide
}

func mzid(location string, results ...string) string {
	return `<?xml version="1.0"?><MzIdentML version="1.2.0"><SequenceCollection>
<PeptideEvidence id="T"/><PeptideEvidence id="D" isDecoy="true"/></SequenceCollection>
<DataCollection><Inputs><SpectraData id="S" location="` + location + `"></SpectraData></Inputs>
<AnalysisData><SpectrumIdentificationList>` + strings.Join(results, "\n") + `</SpectrumIdentificationList></AnalysisData></DataCollection></MzIdentML>`
}

func result(id string, children ...string) string {
	return `<SpectrumIdentificationResult id="R" spectraData_ref="S" spectrumID="` + id + `">` + strings.Join(children, "") + `</SpectrumIdentificationResult>`
}

func item(rank int, passes string, evidence ...string) string {
	text := fmt.Sprintf(`<SpectrumIdentificationItem id="I" rank="%d" passThreshold="%s">`, rank, passes)
	for _, id := range evidence {
		text += `<PeptideEvidenceRef peptideEvidence_ref="` + id + `"/>`
	}
	return text + `</SpectrumIdentificationItem>`
}

func term(accession, value string) string {
	return `<cvParam accession="` + accession + `" value="` + value + `"/>`
}

var (
	hit       = item(1, "true", "T")
	smallMzid = mzid("a.mzML", result("scan=5", hit))
)

func TestMzIdentML(t *testing.T) {
	edit := func(old, text string) string { return strings.Replace(smallMzid, old, text, 1) }
	check(t, "mzIdentML", []example{
		{name: "ranks and thresholds", want: "a.mzML:scan=1,scan=2,scan=5,scan=6", text: mzid("a.mzML",
			result("scan=2", item(0, "1", "T")), result("scan=1", hit), result("scan=1", hit), result("scan=3", item(1, "false", "T"), item(2, "true", "T")),
			result("scan=4", item(1, "0", "D")), result("scan=5", item(1, "true", "D", "T")), result("scan=6", item(1, "true")))},
		{name: "decoy", text: mzid("a.mzML", result("scan=1", item(1, "true", "D"), item(2, "true", "T"))), want: "a.mzML:", warning: "may be unfiltered"},
		{name: "no threshold", want: "a.mzML:scan=5", warning: "declares no threshold",
			text: edit("<DataC", "<SpectrumIdentificationProtocol>"+term(termNoThreshold, "")+"</SpectrumIdentificationProtocol><DataC")},
		{name: "no result", text: mzid("a.mzML"), want: "a.mzML:", warning: "no accepted"},
		{name: "second run", text: edit("</Inputs>", `<SpectraData id="B" location="b.mzML"/></Inputs>`), want: "a.mzML:scan=5; b.mzML:"},
		{name: "combined", text: edit("scan=5", "scan=5,scan=7"), want: "a.mzML:scan=5,scan=7"},
		{name: "gzip", text: zipped(smallMzid), want: "a.mzML:scan=5"},
		{name: "UTF-16", text: utf16(smallMzid), want: "a.mzML:scan=5"},
		{name: "scan term", text: mzid("a.mgf", result("index=0", hit, term(termScanNumbers, "17"))), want: "a.mgf:17"},
		{name: "title", text: mzid("a.mgf", result("query=1", hit, term(termTitle, "a.17.17.2")), result("query=2", item(1, "false"))), want: "a.mgf:17"},
		{name: "peak list by term", err: `at id "R": "index=5" counts spectra in a.mzML`,
			text: strings.Replace(edit("scan=5", "index=5"), "</SpectraData>", term("MS:1001062", "")+"</SpectraData>", 1)},
		{name: "merged peak list", err: `both "a" and "b"`,
			text: mzid("all.mgf", result("index=0", hit, term(termTitle, "a.5.5.2")), result("index=1", hit, term(termTitle, "b.6.6.2")))},
		{name: "unknown run", text: edit(`_ref="S"`, `_ref="X"`), err: `spectraData_ref is "X"`},
		{name: "unknown evidence", text: edit(`_ref="T"`, `_ref="X"`), err: `peptideEvidence_ref is "X"`},
		{name: "no verdict", text: edit(`passThreshold="true"`, ""), err: "passThreshold is"},
		{name: "bad rank", text: edit(`rank="1"`, `rank="-1"`), err: "rank is"},
		{name: "joined", text: smallMzid + smallMzid, err: "second document"},
		{name: "version 1.0", text: "<mzIdentML/>", err: "1.1 or later"},
		{name: "idXML", text: "<IdXML/>", err: "IDFileConverter"},
		{name: "pepXML", text: "<msms_pipeline_analysis/>", err: "idconvert"},
		{name: "raw file", text: "<mzML/>", err: "another kind"},
	})
}

func TestScanOfSpectrum(t *testing.T) {
	const thermo, waters = "controllerType=0 controllerNumber=1 scan=9", "function=2 process=0 scan=9"
	for _, c := range []struct {
		location string
		s        spectrum
		want     string // empty if refused
	}{
		{"a.mzML", spectrum{id: "index=4"}, "index=4"},
		{"a.mzML", spectrum{id: "spectrum=4"}, "spectrum=4"},
		{"a.mzML", spectrum{id: "mzMLid=" + thermo}, thermo},
		{"a.mzXML", spectrum{id: "index=4 scan=5"}, "5"},
		{"a.mzML", spectrum{id: "query=4"}, ""},
		{"a.raw", spectrum{id: "index=4"}, ""},
		{"", spectrum{id: "index=4"}, ""},
		{"a.MGF.gz", spectrum{id: "index=4"}, ""},
		{"a.mgf", spectrum{id: "4"}, ""},
		{"a.pkl", spectrum{id: "spectrum=4"}, ""},
		{"a.ms2", spectrum{id: "scan=4"}, "scan=4"},
		{"a.dta", spectrum{id: "file=a.0007.0009.2.dta"}, "7,9"},
		{"a.mgf", spectrum{id: "index=4", scans: "7, 9"}, "7,9"},
		{"a.mgf", spectrum{id: "index=4", scans: "-1"}, ""},
		{"a.mgf", spectrum{id: "index=4", scans: "-1", title: "a.1.9.9."}, "9"},
		{"a.mgf", spectrum{id: "index=4", title: "a scan=9"}, "9"},
		{"a.mgf", spectrum{id: "index=4", title: "scan: 9.52 min"}, ""},
		{"a.mgf", spectrum{id: "index=4", scans: "9", title: `a.9.9.2 File:"a.raw", NativeID:"` + waters + `"`}, waters},
		{"a.mgf", spectrum{id: "index=4", title: "Locus:1.1.1.250.3"}, ""},
		{"a.mgf", spectrum{id: "index=4", title: "Locus:1.1.1.1.3"}, ""},
	} {
		var found results
		err := found.at(c.location).add(c.s)
		all, _ := found.finish("", "")
		if got := strings.Join(all[0].IDs, ","); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%+v in %q: got %q and %v, want %q", c.s, c.location, got, err, c.want)
		}
	}
}

func TestBaseName(t *testing.T) {
	for location, want := range map[string]string{
		"file:///C:/my%20data/a%20b.mzML.gz": "a b.mzML.gz", `D:\data\a+b.raw`: "a+b.raw", "file:a.mzML": "a.mzML",
		"/data/a.d/": "a.d", "10%ACN.mzML": "10%ACN.mzML", "5%.mzML": "5%.mzML", "null": "", "file://UNKNOWN": "",
	} {
		if got := baseName(location); got != want {
			t.Errorf("%q: got %q, want %q", location, got, want)
		}
	}
}

// mztab makes a file of two runs from lines whose cells are parted by semicolons.
func mztab(lines ...string) string {
	return strings.ReplaceAll("COM;a test\nMTD;ms_run[1]-location;file:///a.mzML\nMTD;ms_run[2]-location;b.mgf\n\n"+strings.Join(lines, "\n")+"\n", ";", "\t")
}

const psh = "PSH;sequence;spectra_ref;opt_global_cv_MS:1002217_decoy_peptide"

var smallMzTab = mztab(psh, "PSM;PEPK;ms_run[1]:scan=5;0")

func TestMzTab(t *testing.T) {
	const small = "a.mzML:scan=5; b.mgf:"
	check(t, "mzTab", []example{
		{name: "PSM", want: "a.mzML:index=4,scan=5; b.mgf:scan=6", warning: "decoys (1, beside 3", text: mztab(psh,
			"PSM;PEPK;ms_run[1]:scan=5| ms_run[2]:scan=6;0", "PSM;PEPK;ms_run[1]:index=4;null", "PSM;KPEP;ms_run[1]:scan=7;1",
			"PSM;PEPK;null;0", "PSM;null;ms_run[1]:scan=8;0")},
		{name: "SML", text: mztab("SMH;identifier;spectra_ref", "SML;CHEBI:1;ms_run[1]:scan=5"), want: small},
		{name: "SME", want: small, text: mztab("SMH;SML_ID", "SML;1", "SEH;chemical_name;spectra_ref;ms_level;;",
			`SME;x;ms_run[1]:scan=5;"[MS, MS:1000511, ms level, 2]";;`, "SME;y;ms_run[1]:scan=4;[MS,MS:1000511,ms level,1]", "SME;z;ms_run[2];null")},
		{name: "CRLF and UTF-16", text: utf16(strings.ReplaceAll(smallMzTab, "\n", "\r\n")), want: small},
		{name: "CR and BOM", text: "\ufeff" + strings.ReplaceAll(smallMzTab, "\n", "\r"), want: small},
		{name: "unended", text: strings.TrimSpace(smallMzTab), want: small, warning: "may be cut off"},
		{name: "title", text: mztab("PSH;spectra_ref;opt_global_spectrum_title", "PSM;ms_run[2]:index=0;b.9.9.2"), want: "a.mzML:; b.mgf:9"},
		{name: "peak list", text: mztab(psh, "PSM;PEPK;ms_run[2]:index=0;0"), err: `line 6: "index=0" counts spectra in b.mgf`},
		{name: "peak list by term", text: mztab("MTD;ms_run[1]-format;[MS, MS:1001062, MGF, ]", psh, "PSM;PEPK;ms_run[1]:index=0;0"), err: "counts spectra"},
		{name: "MS-DIAL", text: mztab("SEH;spectra_ref", "SME;ms_run[1]:ms1scanID=3 ms2scanID=4"), err: "own numbering"},
		{name: "only null", text: mztab(psh, "PSM;PEPK;null;0"), err: "names an MS2 scan"},
		{name: "no section", text: mztab(), err: "no PSM, SML or SME"},
		{name: "no header", text: mztab("PSM;PEPK"), err: "before its header"},
		{name: "unknown run", text: mztab(psh, "PSM;PEPK;ms_run[3]:scan=1;0"), err: "ms_run[3]-location"},
		{name: "bad reference", text: mztab(psh, "PSM;PEPK;scan=1;0"), err: "not of the form"},
		{name: "bad decoy", text: mztab(psh, "PSM;PEPK;ms_run[1]:scan=1;maybe"), err: "write 1 or 0"},
		{name: "joined", text: smallMzTab + smallMzTab, err: "given twice"},
		{name: "cut in a row", text: strings.TrimSuffix(smallMzTab, "\t0\n"), err: "cut off"},
		{name: "cut in the scan", text: strings.TrimSuffix(mztab("PSH;spectra_ref", "PSM;ms_run[1]:scan=55"), "5\n"), err: "cut off"},
		{name: "cut in a prefix", text: smallMzTab + "PS", err: "cut off"},
	})
}

func TestTable(t *testing.T) {
	check(t, "table", []example{
		{name: "scans alone", text: "Scan Number\n7\n007\n12.0\nspectrum=3\nindex=4\n", want: ":12,7,index=4,spectrum=3"},
		{name: "runs", text: "Sample\tRaw file\tScanNr\nx\tC:\\d\\a.raw\t5\nx\tb.raw\tNA\n", want: "a.raw:5; b.raw:", warning: "without a scan"},
		{name: "MS2 scan first", text: "scan,MS2 scan\n4,5\n", want: ":5"},
		{name: "namesakes", text: "file,scan\npos/a.mzML,5\nneg/a.mzML,6\n", want: "a.mzML:5; a.mzML:6"},
		{name: "scan before id", text: "#SpecFile\tSpecID\tScanNum\na.mgf\tindex=0\t17\n", want: "a.mgf:17"},
		{name: "titles", text: "Spectrum\na.00005.00005.2\n", want: ":5"},
		{name: "decoys", text: "scan,reverse\n5,\n6,+\n", want: ":5", warning: "decoys"},
		{name: "header alone", text: "scan\n", want: ":", warning: "no accepted"},
		{name: "titles of two runs", text: "Spectrum\na.5.5.2\nb.6.6.2\n", err: "as one run"},
		{name: "peak list", text: "file,scan\na.mgf,index=4\n", err: "row 2, column 2 (scan)"},
		{name: "id in a peak list", text: "file,spectrum id\na.mgf,4\n", err: "counts spectra"},
		{name: "run left out", text: "run,scan\na,5\n,6\n", err: "names no run"},
		{name: "fraction", text: "scan\n5.5\n", err: "no scan number"},
		{name: "thousands", text: "scan\n2.000\n", err: "row 2"},
		{name: "negative", text: "scan\n-1\n", err: "no scan number"},
		{name: "word", text: "scan\nalanine\n", err: "no scan number or native id"},
		{name: "several", text: "scan\nscan=5|scan=6\n", err: "several scans"},
		{name: "no column", text: "name,mz\nx,1\n", err: `the column "scan"`},
		{name: "empty", err: "empty"},
	})
}

func TestEveryCutIsAnError(t *testing.T) {
	for _, text := range []string{smallMzid, zipped(smallMzid), zipped(smallMzTab + strings.Repeat("COM\tx\n", headSize)), zipped("scan\n5\n")} {
		for n := range len(text) {
			if all, _, err := read("in", strings.NewReader(text[:n])); err == nil {
				t.Fatalf("%q gives %v", text[:n], all)
			}
		}
	}
}

func TestFolder(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "holds no .mzid", filepath.Join(dir, "x"): "no such file"} {
		if _, _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for name, text := range map[string]string{"1.mzid.gz": zipped(smallMzid), "2.MZTAB": smallMzTab, "._1.mzid": "junk", "notes.csv": "junk"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want := []Scans{
		{"a.mzML", filepath.Join(dir, "1.mzid.gz"), "mzIdentML", []string{"scan=5"}},
		{"a.mzML", filepath.Join(dir, "2.MZTAB"), "mzTab", []string{"scan=5"}},
		{"b.mgf", filepath.Join(dir, "2.MZTAB"), "mzTab", nil},
	}
	if all, _, err := Read(dir); err != nil || !reflect.DeepEqual(all, want) {
		t.Errorf("got %v and %v, want %v", all, err, want)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{smallMzid, mzid("a.mgf", result("index=0", hit, term(termTitle, "a.5.5.2"))), smallMzTab, zipped(smallMzTab), "run,scan\na,5\n"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		all, _, err := read("in", bytes.NewReader(data))
		if (err == nil) == (len(all) == 0) || err != nil && !strings.HasPrefix(err.Error(), "in") {
			t.Fatalf("got %v and %v", all, err)
		}
		for _, s := range all {
			if !slices.IsSorted(s.IDs) || slices.Contains(s.IDs, "") || strings.ContainsAny(s.Run, `/\`) {
				t.Fatalf("got %q", s)
			}
		}
	})
}
