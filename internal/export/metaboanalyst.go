package export

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/result"
)

var notWord = regexp.MustCompile(`[^A-Za-z0-9_]+`)

// words hands out distinct names of letters, digits and underscores, which is all that MetaboAnalyst takes.
type words map[string]bool

func (taken words) add(text string) string {
	stem := cmp.Or(strings.Trim(notWord.ReplaceAllString(text, "_"), "_"), "x")
	name := stem
	for n := 2; taken[name] || name == "NA"; n++ {
		name = fmt.Sprint(stem, "_", n)
	}
	taken[name] = true
	return name
}

func (s *Source) metaboAnalystNames() (samples, classes, features []string) {
	sampleWords, classWords, featureWords, ofClass := words{}, words{}, words{}, map[string]string{}
	for i := range s.Columns {
		class := Class(&s.Columns[i])
		if ofClass[class] == "" {
			ofClass[class] = classWords.add(class)
		}
		samples, classes = append(samples, sampleWords.add(s.Columns[i].Name)), append(classes, ofClass[class])
	}
	for i := range s.Features {
		features = append(features, featureWords.add(fmt.Sprint("F", s.Features[i].ID, " ", Title(&s.Features[i]))))
	}
	return samples, classes, features
}

func writeMetaboAnalyst(w *bufio.Writer, s *Source) error {
	out := table.NewWriter(w)
	samples, classes, features := s.metaboAnalystNames()
	if lack := lackOfReplicates(classes); lack != "" {
		s.Warn("MetaboAnalyst compares two labels or more, with three samples each, and " + lack + "; edit the table, or the sets of the run's sample sheet")
	}
	out.Text("Sample").Text(samples...).End()
	out.Text("Label").Text(classes...).End()
	return s.eachRow(func(_ *result.Feature, values []float64) error {
		for i, v := range values {
			if v <= 0 { // it takes positive values only, and imputes the rest
				values[i] = math.NaN()
			}
		}
		out.Text(features[0]).Number(values...).End()
		features = features[1:]
		return nil
	})
}

func lackOfReplicates(classes []string) string {
	const least = 3
	counts := map[string]int{}
	for _, class := range classes {
		counts[class]++
	}
	if len(counts) == 1 {
		return "all are labelled " + classes[0]
	}
	if i := slices.IndexFunc(classes, func(class string) bool { return counts[class] < least }); i >= 0 {
		return fmt.Sprintf("%s has %d", classes[i], counts[classes[i]])
	}
	return ""
}

func writeMetaboAnalystKey(w *bufio.Writer, s *Source) error {
	out := table.NewWriter(w)
	samples, _, features := s.metaboAnalystNames()
	out.Text("kind", "name", "original", "id", "mz", "rt").End()
	for i, name := range samples {
		out.Text("sample", name, s.Columns[i].Name, "", "", "").End()
	}
	for i, name := range features {
		f := &s.Features[i]
		out.Text("feature", name, f.Compound).Int(f.ID).MZ(f.MZ).Number(f.RT).End()
	}
	return nil
}
