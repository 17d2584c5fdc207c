package export

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// mzTabRows returns the rows of each table by their columns' names, and the metadata.
func mzTabRows(t *testing.T, text string) (tables map[string][]map[string]string, meta map[string]string) {
	t.Helper()
	tables, meta = map[string][]map[string]string{}, map[string]string{}
	header := []string{"MTD", "key", "value"}
	for line := range strings.Lines(strings.ReplaceAll(text, "\n\n", "\n")) {
		switch cells := strings.Split(strings.TrimSuffix(line, "\n"), "\t"); {
		case strings.HasSuffix(cells[0], "H"):
			header = cells
		case len(cells) != len(header) || slices.Contains(cells, ""):
			t.Fatalf("%q is not %d full cells", line, len(header))
		case cells[0] == "MTD":
			meta[cells[1]] = cells[2]
		default:
			row := map[string]string{}
			for i, name := range header {
				row[name] = cells[i]
			}
			tables[cells[0]] = append(tables[cells[0]], row)
		}
	}
	return tables, meta
}

// The rules are those of the line parsers of jmzTab-M.
func TestMzTabKeepsTheValidatorsRules(t *testing.T) {
	none := math.NaN()
	for name, c := range map[string]struct {
		change func(s *Source)
		rows   [3]int
	}{
		"named":    {func(*Source) {}, [3]int{3, 4, 1}},
		"absent":   {func(s *Source) { s.Features[2].Status, s.Features[2].RT = "absent", none }, [3]int{2, 3, 1}},
		"no times": {func(s *Source) { s.Features[0].RT = none }, [3]int{3, 4, 1}},
		"no m/z":   {func(s *Source) { s.Features = s.Features[3:]; s.Features[0].MZ = none }, [3]int{1, 0, 0}},
		"unnamed":  {func(s *Source) { s.Features = s.Features[:1]; s.Features[0].Compound = "" }, [3]int{1, 1, 0}},
	} {
		s := madeUp(nil)
		c.change(s)
		tables, meta := mzTabRows(t, written(t, writeMzTab, s))
		if got := [3]int{len(tables["SML"]), len(tables["SMF"]), len(tables["SME"])}; got != c.rows {
			t.Errorf("%s: got %v rows, want %v", name, got, c.rows)
		}
		if isNone := strings.Contains(meta["database[1]"], "no database"); isNone != (meta["database[1]-uri"] == "null") || isNone != (meta["database[1]-prefix"] == "null") {
			t.Errorf("%s: the database is %s, at %s", name, meta["database[1]"], meta["database[1]-uri"])
		}
		for _, row := range slices.Concat(tables["SML"], tables["SME"]) {
			described := row["chemical_name"] != "null" || row["chemical_formula"] != "null"
			if described != strings.HasPrefix(row["database_identifier"], meta["database[1]-prefix"]+":") {
				t.Errorf("%s: the identifier does not go with the name: %v", name, row)
			}
		}
		for _, rule := range [][3]string{
			{"SML", "reliability", `^[1-4]$`}, {"SMF", "exp_mass_to_charge", `^[\d.]+$`}, {"SMF", "charge", `^[1-9]\d*$`},
			{"SME", "spectra_ref", `^ms_run\[[1-3]\]:.+`}, {"SME", "theoretical_mass_to_charge", `^[\d.]+$`}, {"SME", "identification_method", `^\[([^,]*,){3}[^,]*\]$`},
		} {
			for _, row := range tables[rule[0]] {
				if !regexp.MustCompile(rule[2]).MatchString(row[rule[1]]) {
					t.Errorf("%s: %s is %q", name, rule[1], row[rule[1]])
				}
			}
		}
	}
}

func TestMzTabOfSamplesThatLittleIsKnownOf(t *testing.T) {
	s := madeUp(nil)
	s.Columns[0].Set, s.Columns[0].Path, s.Settings = "", "a.mzML", `align = "none"`
	_, meta := mzTabRows(t, written(t, writeMzTab, s))
	got := []string{meta["study_variable[1]"], meta["ms_run[1]-location"], meta["software[1]-setting[1]"]}
	if want := []string{"undefined", "null", "align = none"}; !slices.Equal(got, want) || strings.Contains(meta["description"], "'") {
		t.Errorf("got %q and %q, want %q", got, meta["description"], want)
	}
}
