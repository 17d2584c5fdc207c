package table

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
)

// ReadOwn reads columns of numbers from a table that elute wrote. Such a table
// can be far larger than one that a person typed, so it is read as a stream.
func ReadOwn(path string, columns []string) (rows [][]float64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: it cannot be read (%w); name the folder that elute run wrote", path, errors.Unwrap(err))
	}
	defer file.Close()
	r := csv.NewReader(bufio.NewReader(file))
	r.ReuseRecord = true
	changed := func(why any) error {
		return fmt.Errorf("%s: it is not as elute wrote it (%v); keep your own changes in a copy, and run again", path, why)
	}
	header, err := r.Read()
	if err != nil {
		return nil, changed(err)
	}
	header[0] = strings.TrimPrefix(header[0], "\ufeff")
	var places []int
	for _, name := range columns {
		if places = append(places, slices.Index(header, name)); slices.Min(places) < 0 {
			return nil, changed("it has no column " + name)
		}
	}
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		row := make([]float64, len(places))
		for i := 0; i < len(places) && err == nil; i++ {
			row[i], err = strconv.ParseFloat(cmp.Or(cells[places[i]], "NaN"), 64)
		}
		if err != nil {
			return nil, changed(err)
		}
		rows = append(rows, row)
	}
}
