package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// Listing sums up a table. Its Edits count the cells, and the rows that a person added or deleted.
type Listing struct {
	Name, Program                              string
	Samples, Features, Good, Bad, Notes, Edits int
}

// Tables lists the tables, the oldest first.
func (s *Study) Tables() (tables []Listing, err error) {
	tables, err = listTables(s.db)
	return tables, s.explain(err)
}

func listTables(q querier) (tables []Listing, err error) {
	err = each(q, func(rows *sql.Rows) error {
		var l Listing
		err := rows.Scan(&l.Name, &l.Program, &l.Samples, &l.Edits, &l.Features, &l.Good, &l.Bad, &l.Notes)
		tables = append(tables, l)
		return err
	}, `SELECT name, program, (SELECT count(*) FROM columns WHERE table_id = t.id), 
		coalesce(sum(iif(deleted OR place > 0, 1, edited)), 0), count(iif(NOT deleted, 1, NULL)),
		count(iif(mark = 'good' AND NOT deleted, 1, NULL)), count(iif(mark = 'bad' AND NOT deleted, 1, NULL)), count(iif(note != '' AND NOT deleted, 1, NULL))
		FROM tables t LEFT JOIN features f ON table_id = t.id GROUP BY t.id ORDER BY t.id`)
	return tables, err
}

// table is a table with its key.
type table struct {
	result.Table
	id int64
}

// table finds one by name. Without a name it is that of the last run, or else the first.
func (s *Study) table(q querier, name string) (*table, error) {
	t, err := tableHead(q, name)
	if err != nil {
		return nil, err
	}
	return t, s.readColumns(q, t)
}

// tableHead is table without the columns.
func tableHead(q querier, name string) (*table, error) {
	t := new(table)
	err := q.QueryRow(`SELECT id, name, program, settings, quantity, scan_sums FROM tables WHERE ?1 IN (name, '') ORDER BY name = ?2 DESC, name = ?4, name = ?3, id`,
		name, result.Features, result.Bookmarks, result.Trial).Scan(&t.id, &t.Name, &t.Program, &t.Settings, &t.Quantity, &t.ScanSums)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, fmt.Errorf("it has no table %q; elute tables lists them", name)
	}
	return t, err
}

func (s *Study) readColumns(q querier, t *table) error {
	return each(q, func(rows *sql.Rows) error {
		var c result.Column
		var warp, offsets []byte
		if err := s.scanSample(rows, &c.Sample, &warp, &offsets, &c.Interval, &c.Scaling); err != nil {
			return err
		}
		if json.Unmarshal(warp, &c.Warp) != nil || json.Unmarshal(offsets, &c.Offsets) != nil || len(c.Warp.Raw) != len(c.Warp.Aligned) {
			return errDamaged
		}
		t.Columns = append(t.Columns, c)
		return nil
	}, `SELECT `+sampleColumns+`, warp, offsets, scan_interval, columns.scaling FROM columns JOIN samples ON samples.id = sample_id WHERE table_id = ? ORDER BY place`, t.id)
}

// Table returns a table without reading its rows. An empty name chooses as in a Choice.
func (s *Study) Table(name string) (*result.Table, error) {
	t, err := s.table(s.db, name)
	if err != nil {
		return nil, s.explain(err)
	}
	return &t.Table, nil
}

// Peaks returns those of some features: with hand edits in force, and as they were before any.
func (s *Study) Peaks(table string, ids []int) (now, first [][]ms.Peak, err error) {
	t, err := s.table(s.db, table)
	now, first = make([][]ms.Peak, len(ids)), make([][]ms.Peak, len(ids))
	for k := 0; k < len(ids) && err == nil; k++ {
		if now[k], err = t.peaks(s.db, ids[k]); err == nil {
			first[k], err = t.firstPeaks(s.db, ids[k])
		}
	}
	return now, first, s.explain(err)
}

// View returns the chosen rows. It is valid while the study is open.
func (s *Study) View(choice result.Choice) (*result.View, error) {
	t, err := s.table(s.db, choice.Table)
	if err != nil {
		return nil, s.explain(err)
	}
	v := &result.View{Table: t.Table}
	if choice.Quantity != "as-run" && choice.Quantity != "" {
		v.Quantity = choice.Quantity
	}
	if v.Whole, err = readFeatures(s.db, t.id, "true"); err == nil {
		v.Features, err = choose(slices.Clone(v.Whole), choice)
	}
	v.Peaks = func(id int) ([]ms.Peak, error) {
		peaks, err := t.peaks(s.db, id)
		return peaks, s.explain(err)
	}
	v.Quantities = func(id int) ([]float64, error) {
		quantities, err := t.quantities(s.db, id, v.Quantity)
		return quantities, s.explain(err)
	}
	return v, s.explain(err)
}

func choose(features []result.Feature, choice result.Choice) ([]result.Feature, error) {
	wanted := map[int]bool{}
	for _, word := range strings.FieldsFunc(choice.IDs, func(c rune) bool { return c == ',' || c == ' ' }) {
		first, last, isRange := strings.Cut(word, "-")
		if !isRange {
			last = first
		}
		from, err := strconv.Atoi(first)
		to, err2 := strconv.Atoi(last)
		if err != nil || err2 != nil {
			return nil, fmt.Errorf("%q is no id of a feature; write them as in 3,7,10-20", word)
		}
		found := false
		for i := range features {
			if id := features[i].ID; id >= from && id <= to {
				wanted[id], found = true, true
			}
		}
		if !found {
			return nil, fmt.Errorf("its table has no feature %s", word)
		}
	}
	if choice.IDs != "" && len(wanted) == 0 {
		return nil, fmt.Errorf("%q names no feature; write their ids as in 3,7,10-20", choice.IDs)
	}
	return slices.DeleteFunc(features, func(f result.Feature) bool {
		return len(wanted) > 0 && !wanted[f.ID] || choice.Marks == "not-bad" && f.Mark == result.Bad ||
			(choice.Marks == "good" || choice.Marks == "bad") && string(f.Mark) != choice.Marks
	}), nil
}

func (t *table) blob(q querier, column string, id int) (b []byte, err error) {
	err = q.QueryRow(`SELECT `+column+` FROM cells WHERE table_id = ? AND feature_id = ?`, t.id, id).Scan(&b)
	if errors.Is(err, sql.ErrNoRows) {
		err = fmt.Errorf("its table %q has no feature %d, or has just been replaced", t.Name, id)
	}
	return b, err
}

func (t *table) eachEdit(q querier, id int, use func(place int, p ms.Peak)) error {
	return each(q, func(rows *sql.Rows) error {
		var place int
		var b []byte
		if err := rows.Scan(&place, &b); err != nil {
			return err
		}
		edited, err := decodePeaks(b, 1)
		if err != nil || place < 0 || place >= len(t.Columns) {
			return errDamaged
		}
		use(place, edited[0])
		return nil
	}, `SELECT place, peak FROM edits WHERE table_id = ? AND feature_id = ?`, t.id, id)
}

func (t *table) firstPeaks(q querier, id int) ([]ms.Peak, error) {
	b, err := t.blob(q, "peaks", id)
	if err != nil {
		return nil, err
	}
	return decodePeaks(b, len(t.Columns))
}

func (t *table) peaks(q querier, id int) ([]ms.Peak, error) {
	peaks, err := t.firstPeaks(q, id)
	if err != nil {
		return nil, err
	}
	return peaks, t.eachEdit(q, id, func(place int, p ms.Peak) { peaks[place] = p })
}

func (t *table) quantities(q querier, id int, quantity string) (quantities []float64, err error) {
	if quantity != t.Quantity {
		peaks, err := t.peaks(q, id)
		for i := range peaks {
			quantities = append(quantities, peaks[i].Quantity(quantity))
		}
		return quantities, err
	}
	b, err := t.blob(q, "quantities", id)
	if err == nil {
		quantities, err = decodeQuantities(b, len(t.Columns))
	}
	if err != nil {
		return nil, err
	}
	return quantities, t.eachEdit(q, id, func(place int, p ms.Peak) { quantities[place] = p.Quantity(quantity) })
}
