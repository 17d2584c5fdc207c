package table

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

func schema(known ...string) Schema {
	return Schema{Known: known, Columns: []Column{{Names: []string{"name", "sample"}, Key: true}, {Names: []string{"factor"}, Numeric: true}}}
}

func parse(contents string, known ...string) (got string, warnings []string, err error) {
	t, err := Parse("t.csv", []byte(contents), schema(known...))
	if err != nil {
		return "", nil, err
	}
	for _, row := range t.Rows {
		x, err := row.Float("factor")
		if err != nil {
			return "", nil, err
		}
		got += fmt.Sprintf("%s=%g|", row.Text("name"), x)
	}
	return got, t.Warnings, nil
}

func encode(e encoding.Encoding, text string) string {
	encoded, _ := e.NewEncoder().String(text)
	return encoded
}

func workbook(t *testing.T) string {
	book := excelize.NewFile()
	_ = book.SetCellValue("Sheet1", "A1", "Notes on the study")
	_, _ = book.NewSheet("Runs")
	for i, row := range [][]any{{"My runs"}, {}, {nil, "Name", "Factor"}, {nil, "µ 1", 1.5}, {nil, "b", 1234.25}} {
		_ = book.SetSheetRow("Runs", fmt.Sprint("A", i+1), &row)
	}
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 3})
	_ = book.SetCellStyle("Runs", "C4", "C5", rounded)
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.String()
}

func TestEveryDialectReadsAsTheCleanFile(t *testing.T) {
	const clean = "name,factor\nµ 1,1.5\nb,1234.25\n"
	for name, contents := range map[string]string{
		"clean":            clean,
		"CRLF and mark":    "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"tabs in UTF-16":   encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, ",", "\t")),
		"bare UTF-16":      encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":     encode(charmap.Windows1252, clean),
		"European":         "sep=;\nName;Factor\nµ 1;1,5\nb;1.234,25\n",
		"quoted commas":    "name,factor\n\"µ 1\",\"1,5\"\nb,\"1 234,25\"\n",
		"title and notes":  "Sample\n# it's \"odd\n\n,,\nFACTOR (x) , Sample ,Other\n 1.5 , \"µ\u00a01\" \n# b is next\n,,\n\"1,234.25\",b,\"two\nlines\"",
		"commented header": "#name,factor\nµ 1,1.5\n#name,factor\nb,1.23425e3,,\n\x1a",
		"xlsx":             workbook(t),
	} {
		if got, warnings, err := parse(contents, "µ 1"); got != "µ 1=1.5|b=1234.25|" || warnings != nil || err != nil {
			t.Errorf("%s: got %q, %v, %v", name, got, warnings, err)
		}
	}
}

func TestCodePageIsToldByKnownNamesOrWarnedOf(t *testing.T) {
	for name, page := range map[string]encoding.Encoding{"печень": charmap.Windows1251, "肝臓": japanese.ShiftJIS, "wątroba": charmap.Windows1250} {
		contents := encode(page, "name,factor\n"+name+",2\n")
		if got, warnings, _ := parse(contents, name); got != name+"=2|" || warnings != nil {
			t.Errorf("got %q, %v", got, warnings)
		}
		if _, warnings, _ := parse(contents); len(warnings) != 1 || !strings.Contains(warnings[0], "row 2, column 1") {
			t.Errorf("%s unknown: got %v", name, warnings)
		}
	}
}

func TestDoubtfulTablesNameThePlace(t *testing.T) {
	for contents, want := range map[string]string{
		"name,factor\na,\"1,234\"\n":       `t.csv, row 2, column 2 (factor): "1,234" may mean 1234 or 1.234`,
		"name;factor\na;0,5\nb;1.234\n":    `row 3, column 2 (factor): "1.234" may mean`,
		"name,factor\na,1,5\n":             "row 2, column 3: the row has more cells",
		"name,factor\n\na,2 mg\n":          `row 3, column 2 (factor): "2 mg" is not a number`,
		"name,factor\na,0x10\n":            "is not a number",
		"name,factor\n\"a,2\nb,3\n":        "row 2, column 1: a quote is opened",
		"name,factor,Factor\na,1,2\n":      "columns 2 and 3 are both called",
		"a,1\nb,2\n":                       `no row is a header with the column "name"`,
		"set,role,order\nx,sample,1\n":     "no row is a header",
		" \n":                              "the table is empty",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "save it as xlsx",
		"PK\x03\x04 torn":                  "not a readable xlsx",
	} {
		if got, _, err := parse(contents); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %q, %v; want %q", contents, got, err, want)
		}
	}
	if _, warnings, _ := parse("name,facter\na,2\n"); len(warnings) != 1 || !strings.Contains(warnings[0], `did you mean "factor"`) {
		t.Errorf("a mistyped column gave %v", warnings)
	}
}

func TestWriterKeepsTextAsText(t *testing.T) {
	var b strings.Builder
	buffered := bufio.NewWriter(&b)
	w := NewWriter(buffered)
	w.Text("=1+1", "@x", "-cmd|'/c'!A0", "-80C_rep1", "(-)-epicatechin", "-", `a,"b"`).End()
	w.Number(0, 1.23456789, 123456789.4, -2e-9, math.NaN()).MZ(100.1234567).End()
	_ = buffered.Flush()
	if want := "'=1+1,'@x,'-cmd|'/c'!A0,-80C_rep1,(-)-epicatechin,-,\"a,\"\"b\"\"\"\n0,1.234568,123456789,-2e-09,,100.123457\n"; b.String() != want {
		t.Errorf("got %q", b.String())
	}
}

func FuzzParse(f *testing.F) {
	f.Add("title\nname;factor\n\"a\"\"b\";1.234,5\n# c\n")
	f.Add("\xff\xfen\x00a\x00m\x00e\x00\n\x00")
	f.Fuzz(func(t *testing.T, contents string) {
		if _, _, err := parse(contents, "é"); err != nil && !strings.HasPrefix(err.Error(), "t.csv") {
			t.Errorf("an error that names no file: %v", err)
		}
	})
}

func TestACommaInAMatrixIsDecimalOnlyIfTheFileShowsIt(t *testing.T) {
	for text, want := range map[string]float64{
		"1,234\t567\n8\t9":   0, // refused
		"\"1,234\",567\n8,9": 0,
		"1,234\t5.5\n8\t9":   0,
		"1,234\t567\n8,5\t9": 1.234,
		"1,234;567\n8;9":     1.234,
		"1.234\t567\n8\t9":   1.234,
	} {
		path := filepath.Join(t.TempDir(), "matrix.txt")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, rows, err := ReadNumbers(path); (err != nil) != (want == 0) || err == nil && rows[0][0] != want {
			t.Errorf("%q: got %v, %v", text, rows, err)
		}
	}
}
