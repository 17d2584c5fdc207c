package cli

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/testenv"
)

// byKey returns a column of a long table, under the other columns' texts with bars between them.
func byKey(table *score.Table, column string, keys ...string) map[string]float64 {
	names := make([]string, len(table.Rows))
	for _, key := range keys {
		for i, text := range table.Texts(key) {
			names[i] += "|" + text
		}
	}
	values := map[string]float64{}
	for i, x := range table.Numbers(column) {
		values[names[i][1:]] = x
	}
	return values
}

func fractions(t *testing.T, path ...string) map[string]float64 {
	t.Helper()
	return byKey(readTable(t, path...), "fraction", "compound", "isotope", "sample")
}

func corrected(t *testing.T, table string, flags ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.csv")
	must(t, append([]string{"correct", table, "-o", out}, flags...)...)
	return out
}

func TestAccuCorsTablesAreReproduced(t *testing.T) {
	for _, c := range [][4]string{
		{"C_Sample_Input_Simple.csv", "13C", "0.99", "100000"}, {"C_Sample_Input_Simple.xlsx", "13C", "0.99", "100000"},
		{"D_Sample_Input_Simple.xlsx", "2H", "0.98", "100000"}, {"N_Sample_Input_Simple.xlsx", "15N", "0.99", "140000"},
		{"alanine_three_peak_groups.csv", "13C", "0.99", "140000"}, {"elmaven_d2_export.csv", "2H", "0.98", "140000"},
		{"elmaven_export.csv", "13C", "0.99", "140000"}, {"elmaven_export.xlsx", "13C", "0.99", "140000"},
	} {
		path := testenv.Data(t, "isotope-correction/accucor/"+c[0])
		got := fractions(t, corrected(t, path, "--tracer", c[1], "--purity", c[2], "--resolution", c[3]))
		book, err := excelize.OpenFile(strings.TrimSuffix(path, filepath.Ext(path)) + "_corrected.xlsx")
		if err != nil {
			t.Fatal(err)
		}
		rows, _ := book.GetRows("Normalized", excelize.Options{RawCellValue: true})
		groups, worst := map[string]int{}, 0.0
		for _, row := range rows[1:] {
			name, isotope := row[0], c[1]+row[1]
			if row[1] == "0" {
				isotope = "M0"
				groups[name]++
			}
			if groups[name] > 1 {
				name += fmt.Sprintf(" (%d)", groups[name])
			}
			for i, cell := range row[2:] {
				ours, found := got[name+"|"+isotope+"|"+rows[0][i+2]]
				if want, err := strconv.ParseFloat(cell, 64); !found || err == nil && !(math.Abs(ours-want) <= 0.0005) {
					t.Errorf("%s: %s %s in %s is %v, want %s", c[0], name, isotope, rows[0][i+2], ours, cell)
				} else if err == nil {
					worst = max(worst, math.Abs(ours-want))
				}
			}
		}
		t.Logf("%s: the largest difference is %.1g", c[0], worst)
	}
}

func TestIsoCorrectoRsTablesAreReproduced(t *testing.T) {
	name := func(counts ...string) string {
		return map[bool]string{false: strings.TrimSpace(regexp.MustCompile(`\S+[CN]0\b`).ReplaceAllString(strings.Join(counts, " "), "")), true: "M0"}[strings.Count(strings.Join(counts, " ")+" ", "0 ") == len(counts)]
	}
	for purity, word := range map[string]string{"1": "FALSE", "0.99": "TRUE"} {
		for kind, flags := range map[string][]string{"high": {"--tracer", "13C,15N", "--resolution", "infinite"}, "normal": {"--tracer", "13C", "--resolution", "unit"}} {
			dir := testenv.Data(t, "isotope-correction/isocorrector/"+kind+"_resolution")
			out := corrected(t, filepath.Join(dir, "MeasurementFile.csv"), append(flags, "--purity", purity, "--correct-core=false")...)
			got, stem, results := fractions(t, out), strings.TrimSuffix(out, ".csv"), filepath.Join(dir, "results", "core-FALSE_purity-"+word)
			if kind == "normal" {
				got = byKey(readTable(t, stem+"_transitions.csv"), "fraction", "compound", "isotope", "product_isotope", "sample")
			}
			compare := func(file string, got map[string]float64, key func(molecule, suffix, sample string) string) {
				want := readTable(t, results, file)
				for _, sample := range want.Header[1:] {
					for i, x := range want.Numbers(sample) {
						molecule, suffix, _ := strings.Cut(want.Rows[i][0], "_")
						if ours, found := got[key(molecule, suffix, sample)]; !found || !(math.Abs(ours-x) <= 0.0002) {
							t.Fatalf("%s: %s is %v, want %v", results, key(molecule, suffix, sample), ours, x)
						}
					}
				}
			}
			compare("CorrectedFractions.csv", got, func(molecule, suffix, sample string) string {
				a, b, _ := strings.Cut(suffix, ".")
				if kind == "high" {
					return molecule + "|" + name("13"+a, "15"+b) + "|" + sample
				}
				return molecule + "|" + name("13C"+a) + "|" + name("13C"+b) + "|" + sample
			})
			compare("MeanEnrichment.csv", byKey(readTable(t, stem+"_enrichment.csv"), "mean_enrichment", "compound", "tracer", "sample"),
				func(molecule, element, sample string) string {
					return molecule + "|" + map[bool]string{true: "15N", false: "13C"}[element == "N"] + "|" + sample
				})
		}
	}
}

// With one silicon and one carbon, M+1 over M0 is 0.04685/0.92223 + 0.0107/0.9893 = 0.061617.
func TestIsoCorsTableWithADerivative(t *testing.T) {
	dir := t.TempDir()
	put(t, "name\tformula\tcharge\tinchi\nX\tC\t-1\t\n", dir, "Metabolites.dat")
	put(t, "name\tformula\nD\tSi\n", dir, "Derivatives.dat")
	table := put(t, "sample\tmetabolite\tderivative\tisotopologue\tarea\ns\tX\tD\t0\t1000000\ns\tX\tD\t1\t61617\ns\tX\t\t0\t0\ns\tX\t\t1\t5\n", dir, "areas.tsv")
	got := fractions(t, corrected(t, table, "--tracer", "13C", "--resolution", "unit", "--purity", "1"))
	if math.Abs(got["X D|M0|s"]-1) > 1e-5 || got["X|13C1|s"] != 1 {
		t.Errorf("got %v", got)
	}
}

func TestCorrectRefusesWhatItCannotKnow(t *testing.T) {
	dir := t.TempDir()
	for text, want := range map[string]string{
		"a,C2H4,N15-label-1,5": "which --tracer does not name", "a,C2H4,C13-label-3,5": "has more 13C than a has atoms", "a,,C12 PARENT,5": `the formula of "a" is not known`,
		"a,C2H4,C13-label-1,5\na,C2H4,C13-label-1,6": "row 3, column 3", "a,C2H4,heavy,5": "no isotope label", "a,C2H4,C12 PARENT,lots": "no samples", "a,C2H4,C12 PARENT,5\na,C2H4,M+1,lots": "not a number",
	} {
		table := put(t, "Compound,Formula,IsotopeLabel,s\n"+text, dir, "in.csv")
		call(t.Context(), "correct", table, "--tracer", "13C", "--resolution", "unit", "-o", filepath.Join(dir, "out.csv")).expect(t, 1, want)
	}
	table := put(t, "Compound,Formula,IsotopeLabel,s\na,C2H4,C12 PARENT,5", dir, "in.csv")
	call(t.Context(), "correct", table, "--tracer", "13C", "-o", filepath.Join(dir, "out.csv")).expect(t, 2, "--resolution")
	call(t.Context(), "correct", table, "--tracer", "13C", "--resolution", "unit", "-o", table).expect(t, 2, "would be written over")
}

func TestAnEmptyCellIsNotMeasuredAndAMissingRowIsZero(t *testing.T) {
	table := put(t, "Compound,Formula,IsotopeLabel,s,Remark\na,C2H4,C12 PARENT,5,checked\na,C2H4,C13-label-1,NA", t.TempDir(), "in.csv")
	rows := rowsOf(t, corrected(t, table, "--tracer", "13C", "--resolution", "unit"))
	if len(rows) != 2 || rows[1]["isotope"] != "13C2" || rows[1]["fraction"] != "0" {
		t.Errorf("got %v", rows)
	}
}

func TestAFormulasChargeCountsInEveryKindOfTable(t *testing.T) {
	dir, flags := t.TempDir(), []string{"--tracer", "13C", "--resolution", "30000"}
	maven := func(formula string) map[string]float64 {
		text := fmt.Sprintf("compound,formula,isotopeLabel,s\nx,%s,C12 PARENT,1000\nx,%[1]s,C13-label-1,300\nx,%[1]s,C13-label-2,200\n", formula)
		return fractions(t, corrected(t, put(t, text, dir, "maven.csv"), flags...))
	}
	const ion = "C2H4N8O6-3"
	text := fmt.Sprintf("sample,metabolite,formula,isotopologue,area\ns,x,%s,0,1000\ns,x,%[1]s,1,300\ns,x,%[1]s,2,200\n", ion)
	want := fractions(t, corrected(t, put(t, text, dir, "isocor.csv"), flags...))["x|13C1|s"]
	if got, single := maven(ion)["x|13C1|s"], maven("C2H4N8O6")["x|13C1|s"]; got != want || single == want {
		t.Errorf("got %v, and %v without the charge; IsoCor's table gives %v", got, single, want)
	}
}
