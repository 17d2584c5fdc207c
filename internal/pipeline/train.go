package pipeline

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/suggest"
	"github.com/elute-ms/elute/internal/whole"
)

// leastMarks is the fewest marks of each kind that say anything in five folds.
const leastMarks = 10

// Training is what fitting a model to a user's marks gave.
type Training struct {
	Good, Bad        int
	Shipped, Trained quality.Performance // the latter by cross-validation
	Warnings         []string
}

// readModel returns the model that the settings name.
func readModel(path string) (quality.Model, error) {
	if path == "" {
		return quality.Shipped(), nil
	}
	text, err := table.ReadText(path)
	if err != nil {
		return nil, err
	}
	model, err := quality.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}

// Train fits a model to the marks on the features in a folder of results, and writes it to a file if one is named.
// The marks are those of a table or, without one, those of the study.
func Train(results, marks, path string) (t Training, err error) {
	rows, err := readRated(results)
	if err != nil {
		return t, err
	}
	if len(rows) == 0 {
		return t, fmt.Errorf("%s: it holds no peaks to learn from, as the table is empty or of flow injection", results)
	}
	if _, err := os.Stat(path); err == nil {
		old, _ := readModel(path)
		if _, ours := old.(*quality.Network); !ours {
			return t, fmt.Errorf("%s: it exists and is not a model of elute's, so it is left alone; choose another name", path)
		}
	}
	var examples []quality.Example
	if marks != "" {
		examples, err = t.readMarks(marks, rows)
	} else {
		marks = store.PathOf(results)
		examples, err = t.takeMarks(results, rows)
	}
	if err != nil {
		return t, err
	}
	if min(t.Good, t.Bad) < leastMarks {
		return t, fmt.Errorf("%s: it marks %d features as good and %d as bad; mark about 100 in all, and at least %d of each kind (--min-quality 0 lists more bad ones)",
			marks, t.Good, t.Bad, leastMarks)
	}
	shipped := quality.Shipped()
	t.Shipped, t.Trained = shipped.CrossValidate(examples)
	if path == "" {
		return t, nil
	}
	text, err := shipped.Adapt(examples).Marshal()
	if err != nil {
		return t, err
	}
	return t, whole.WriteFile(path, text)
}

func (t *Training) add(examples []quality.Example, row *rated, good bool) []quality.Example {
	if good {
		t.Good++
	} else {
		t.Bad++
	}
	return append(examples, quality.Example{Values: row.inputs, Good: good, Weight: 1})
}

// rated is a feature of an earlier run.
type rated struct {
	mz, rt, rtMin, rtMax float64
	inputs               quality.Values
}

// readRated reads a run's features, whose ids count from 1.
func readRated(results string) ([]rated, error) {
	names := []string{"id"}
	for _, input := range quality.Inputs() {
		names = append(names, input.Name)
	}
	features, err := table.ReadOwn(filepath.Join(results, FeaturesFile), []string{"id", "mz", "rt", "rt_min", "rt_max"})
	if err != nil {
		return nil, err
	}
	inputs, err := table.ReadOwn(filepath.Join(results, inputsFile), names)
	if err != nil {
		return nil, err
	}
	rows := make([]rated, len(inputs))
	for i, row := range inputs {
		rows[i].inputs = quality.Values(row[1:])
	}
	// The user may have sorted or thinned features.csv while marking it.
	for _, f := range features {
		if id := int(f[0]); id >= 1 && id <= len(rows) {
			rows[id-1].mz, rows[id-1].rt, rows[id-1].rtMin, rows[id-1].rtMax = f[1], f[2], f[3], f[4]
		}
	}
	return rows, nil
}

func (t *Training) readMarks(path string, rows []rated) (examples []quality.Example, err error) {
	marks, err := table.Read(path, table.Schema{Columns: []table.Column{
		{Names: []string{"label", "mark", "marks", "verdict", "class", "good"}, Key: true},
		{Names: []string{"id", "feature", "feature id"}, Numeric: true},
		{Names: []string{"mz", "medMz", "mzmed"}, Numeric: true},
		{Names: []string{"rt", "medRt", "retention time"}, Numeric: true},
	}})
	if err != nil {
		return nil, err
	}
	if !marks.Has("id") && (!marks.Has("mz") || !marks.Has("rt")) {
		return nil, fmt.Errorf("%s: it needs a column id, or the columns mz and rt, to say which feature a mark is for", path)
	}
	t.Warnings = marks.Warnings
	marked := map[int]bool{}
	var unmatched []error
	for _, row := range marks.Rows {
		word := suggest.Fold(row.Text("label"))
		good := slices.Contains([]string{"good", "g", "yes", "y", "true", "1", "ok"}, word)
		switch {
		case table.IsMissing(row.Text("label")):
			continue
		case !good && !slices.Contains([]string{"bad", "b", "no", "n", "false", "0", "noise"}, word):
			return nil, row.Errorf("label", "%q is no mark; write good or bad, or leave the cell empty", row.Text("label"))
		}
		i, err := findMarked(row, rows)
		if err != nil {
			return nil, err
		}
		if i < 0 {
			unmatched = append(unmatched, row.Errorf("mz", "no feature lies there"))
		} else if before, seen := marked[i]; seen && before != good {
			return nil, row.Errorf("label", "feature %d is marked both good and bad", i+1)
		} else if marked[i] = good; !seen {
			examples = t.add(examples, &rows[i], good)
		}
	}
	if len(unmatched) > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s left out, the first at %v", Count(len(unmatched), "mark"), unmatched[0]))
	}
	return examples, nil
}

// findMarked returns the feature that a row means, or -1. Ids change with the
// settings, so a row's m/z and time count for more where it has them.
func findMarked(row table.Row, rows []rated) (int, error) {
	id, idErr := row.Float("id")
	mz, mzErr := row.Float("mz")
	rt, rtErr := row.Float("rt")
	if err := errors.Join(idErr, mzErr, rtErr); err != nil {
		return 0, err
	}
	if math.IsNaN(mz) || math.IsNaN(rt) {
		if !(id >= 1 && id <= float64(len(rows))) || id != math.Trunc(id) {
			return 0, row.Errorf("label", "the mark is for no feature: ids go from 1 to %d", len(rows))
		}
		return int(id) - 1, nil
	}
	// Wide enough for another program's m/z, and for one rounded to three decimals.
	window, found, least := max(20e-6*mz, 0.002), -1, math.Inf(1)
	for i := range rows {
		f := &rows[i]
		if distance := math.Abs(f.mz-mz)/window + math.Abs(f.rt-rt)/(f.rtMax-f.rtMin); math.Abs(f.mz-mz) <= window && rt >= f.rtMin && rt <= f.rtMax && distance < least {
			found, least = i, distance
		}
	}
	return found, nil
}
