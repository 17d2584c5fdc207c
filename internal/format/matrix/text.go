package matrix

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/suggest"
)

// ReadText reads a table of numbers. It returns the names of its columns, if a header gives them.
// A first column that is headed scan or time, or not at all, numbers the rows and is left out.
func ReadText(path string) (m dsp.Matrix, names []string, err error) {
	names, rows, err := table.ReadNumbers(path)
	if err != nil {
		return m, nil, err
	}
	skip := 0
	if len(names) > 1 && numbersRows(names[0]) {
		names, skip = names[1:], 1
	}
	m = dsp.NewMatrix(len(rows), len(rows[0])-skip)
	for i, row := range rows {
		for j, v := range row[skip:] {
			if math.Abs(v) > mostIntensity {
				return m, nil, fmt.Errorf("%s, scan %d: %g cannot be an intensity", path, i+1, v)
			}
			m.Row(i)[j] = float32(v)
		}
	}
	return m, names, nil
}

func numbersRows(header string) bool {
	begins := func(word string) bool { return strings.HasPrefix(suggest.Fold(header), word) }
	return header == "" || slices.ContainsFunc([]string{"scan", "time", "rt", "index"}, begins)
}
