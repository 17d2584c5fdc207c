package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/elute-ms/elute/internal/testenv"
)

// checkMzQC holds qc.mzqc to the schema and to the specification's further rules. It returns the first run's number of input files.
func checkMzQC(t *testing.T, out string) int {
	t.Helper()
	compiler, text := jsonschema.NewCompiler(), contents(t, out, "qc.mzqc")
	compiler.AssertFormat()
	instance, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err == nil {
		err = compiler.MustCompile(testenv.Data(t, "qc/mzqc_schema.json")).Validate(instance)
	}
	var file struct {
		MzQC struct {
			RunQualities []struct {
				Metadata struct {
					Label      string
					InputFiles []any
				}
				QualityMetrics []struct {
					Accession, Name string
					Value           any
					Unit            struct{ Accession, Name string }
				}
			}
		}
	}
	if err != nil || json.Unmarshal([]byte(text), &file) != nil {
		t.Fatal(err)
	}
	terms, seen := map[string][]string{}, map[string]bool{}
	for line := range strings.Lines(contents(t, testenv.Data(t, "qc/psi-ms-qc-terms.tsv"))) {
		cells := strings.Split(line, "\t")
		terms[cells[0]] = cells
	}
	shapes := map[string]string{"float64": "single value", "[]interface {}": "n-tuple", "map[string]interface {}": "table"}
	for _, run := range file.MzQC.RunQualities {
		for _, m := range run.QualityMetrics {
			term, key := terms[m.Accession], run.Metadata.Label+m.Accession
			if !slices.Equal([]string{m.Name, shapes[fmt.Sprintf("%T", m.Value)], m.Unit.Accession, m.Unit.Name, "false"}, slices.Concat(term[1:3], term[4:7])) || seen[key] ||
				strings.HasPrefix(term[3], "xsd:int") && strings.Contains(fmt.Sprint(m.Value), ".") || strings.Contains(m.Name, "identified") && len(run.Metadata.InputFiles) < 2 {
				t.Errorf("%s: %+v is there twice, or is not %q", run.Metadata.Label, m, term)
			}
			seen[key] = true
		}
	}
	return len(file.MzQC.RunQualities[0].Metadata.InputFiles)
}

func TestMzQCOfRealRunsIsValid(t *testing.T) {
	t.Parallel()
	for _, folder := range []string{"polarity-switching", "dda", "srm-vendors", "formats"} {
		for _, definitions := range []string{"psi", "msquality"} {
			checkMzQC(t, controlled(t, testenv.Data(t, folder), "--definitions", definitions))
		}
	}
}
