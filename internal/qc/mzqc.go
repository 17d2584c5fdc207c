package qc

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"time"

	"github.com/elute-ms/elute/internal/whole"
)

// Writing mzQC 1.0 (https://hupo-psi.github.io/mzQC/), run by run. Its schema and
// specification allow no empty list, no term twice in a run, and only the vocabulary's terms.

const mzQCStart = `{"mzQC":{"version":"1.0.0","creationDate":%q,
"controlledVocabularies":[
{"name":"Proteomics Standards Initiative Mass Spectrometry Ontology","version":%[2]q,"uri":"https://github.com/HUPO-PSI/psi-ms-CV/releases/download/v%[2]s/psi-ms.obo"},
{"name":"Unit Ontology","version":"v2023-05-23","uri":"https://raw.githubusercontent.com/bio-ontology-research-group/unit-ontology/v2023-05-23/unit-ontology.obo"}],
"runQualities":[`

var fileFormats = map[string]param{
	"mzML":      {Accession: "MS:1000584", Name: "mzML format"},
	"mzXML":     {Accession: "MS:1000566", Name: "ISB mzXML format"},
	"mzData":    {Accession: "MS:1000564", Name: "PSI mzData format"},
	"netCDF":    {Accession: "MS:1002441", Name: "Andi-MS format"},
	"mzIdentML": {Accession: "MS:1002073", Name: "mzIdentML format"},
	"mzTab":     {Accession: "MS:1002601", Name: "mzTab"},
}

var otherFormat = param{Accession: "MS:1001459", Name: "file format"}

// Input is a file that a run's metrics come from. Its path is absolute.
type Input struct{ Path, Format string }

type inputFile struct {
	Name     string `json:"name"`
	Location string `json:"location"`
	Format   param  `json:"fileFormat"`
}

type runQuality struct {
	Metadata struct {
		Label    string      `json:"label"`
		Inputs   []inputFile `json:"inputFiles"`
		Software []param     `json:"analysisSoftware"`
	} `json:"metadata"`
	Metrics []param `json:"qualityMetrics"`
}

// RunQuality returns a run's part of an mzQC file. The values must be by the vocabulary's
// definitions. Those that are not finite are left out, as JSON has no such numbers.
func RunQuality(label, version string, inputs []Input, values []Value) ([]byte, error) {
	var q runQuality
	q.Metadata.Label = label
	q.Metadata.Software = []param{{Accession: "MS:1000799", Name: "custom unreleased software tool", Value: "elute", Version: version}}
	for _, input := range inputs {
		format, known := fileFormats[input.Format]
		if !known {
			format = otherFormat
		}
		q.Metadata.Inputs = append(q.Metadata.Inputs, inputFile{filepath.Base(input.Path), whole.URL(input.Path, ""), format})
	}
	for _, v := range values {
		if v.Term == none || slices.ContainsFunc(v.Numbers, func(x float64) bool { return !isFinite(x) }) {
			continue
		}
		metric := param{Accession: v.Term.String(), Name: vocabulary[v.Term].name, Unit: vocabulary[v.Term].unit, Value: v.Numbers}
		switch {
		case v.Elements == nil:
			metric.Value = v.Numbers[0]
		case v.Term == 63 || v.Term == 64: // tables of charge and fraction; the last charge stands for those above it too
			metric.Value = map[string][]float64{"MS:1000041": []float64{1, 2, 3, 4, 5, 6}[:len(v.Numbers)], fraction.Accession: v.Numbers}
		}
		q.Metrics = append(q.Metrics, metric)
	}
	if q.Metrics == nil {
		return nil, nil
	}
	return json.Marshal(q)
}

// MzQC writes an mzQC file. Errors are left to its writer.
type MzQC struct {
	Date time.Time
	W    io.Writer
	Runs int // written so far
}

// Add writes what RunQuality returned.
func (m *MzQC) Add(run []byte) {
	if run == nil {
		return
	}
	if m.Runs++; m.Runs == 1 {
		fmt.Fprintf(m.W, mzQCStart, m.Date.UTC().Format(time.RFC3339), vocabularyVersion)
	} else {
		fmt.Fprint(m.W, ",")
	}
	fmt.Fprintf(m.W, "\n%s", run)
}

// End ends the file.
func (m *MzQC) End() {
	if m.Runs == 0 {
		return
	}
	fmt.Fprint(m.W, "]}}\n")
}
