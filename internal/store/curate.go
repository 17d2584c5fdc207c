package store

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// This file holds what a person changes: marks, notes, bounds and bookmarks.

// SetMark marks features of a table.
func (s *Study) SetMark(table string, ids []int, mark result.Mark) error {
	return s.update(table, ids, "mark", string(mark))
}

// SetNote gives features of a table a note.
func (s *Study) SetNote(table string, ids []int, note string) error {
	return s.update(table, ids, "note", note)
}

func (s *Study) update(table string, ids []int, column, value string) error {
	return s.change(func(tx *sql.Tx) error {
		t, err := s.table(tx, table)
		for i := 0; i < len(ids) && err == nil; i++ {
			if _, err = t.blob(tx, "x''", ids[i]); err == nil {
				_, err = tx.Exec(`UPDATE features SET `+column+` = ? WHERE table_id = ? AND id = ?`, value, t.id, ids[i])
			}
		}
		return err
	})
}

// SetEdits puts peaks that were drawn by hand in force, by sample. A nil one takes an edit back.
func (s *Study) SetEdits(table string, id int, peaks map[string]*ms.Peak) error {
	return s.change(func(tx *sql.Tx) error {
		t, err := s.table(tx, table)
		if err == nil {
			_, err = t.blob(tx, "x''", id)
		}
		for sample, p := range peaks {
			if err != nil {
				break
			}
			switch place := t.placeOf(sample); {
			case place < 0:
				err = fmt.Errorf("its table %q has no sample %q", t.Name, sample)
			case p == nil:
				_, err = tx.Exec(`DELETE FROM edits WHERE table_id = ? AND feature_id = ? AND place = ?`, t.id, id, place)
			default:
				edited := *p
				edited.Origin = ms.Edited
				_, err = tx.Exec(`INSERT OR REPLACE INTO edits VALUES (?, ?, ?, ?)`, t.id, id, place, appendPeaks(nil, edited))
			}
		}
		return err
	})
}

func (t *table) placeOf(sample string) int {
	return slices.IndexFunc(t.Columns, func(c result.Column) bool { return c.Name == sample })
}

// Bookmark copies features of a table, as they are now, to the end of the bookmarks. Those of one cluster stay together.
func (s *Study) Bookmark(table string, ids []int) error {
	return s.change(func(tx *sql.Tx) error {
		from, err := s.table(tx, table)
		if err != nil {
			return err
		}
		to, err := s.bookmarksFor(tx, from)
		clusters := map[int]int{}
		for i := 0; i < len(ids) && err == nil; i++ {
			err = copyFeature(tx, from, to, ids[i], clusters)
		}
		return err
	})
}

// bookmarksFor returns the bookmarks, with a column for each of a table's.
func (s *Study) bookmarksFor(tx *sql.Tx, from *table) (*table, error) {
	_, err := tx.Exec(`INSERT OR IGNORE INTO tables VALUES (NULL, ?, ?, ?, ?, ?)`, result.Bookmarks, from.Program, from.Settings, from.Quantity, from.ScanSums)
	if err != nil {
		return nil, err
	}
	to, err := s.table(tx, result.Bookmarks)
	if err == nil && to.ScanSums != from.ScanSums {
		err = fmt.Errorf("the areas of %q are in another unit than those of the bookmarks, so the two cannot be mixed", from.Name)
	}
	for i := 0; i < len(from.Columns) && err == nil; i++ {
		if c := from.Columns[i]; to.placeOf(c.Name) < 0 {
			err, to.Columns = s.insertColumn(tx, to.id, len(to.Columns), &c), append(to.Columns, c)
		} else if theirs := to.Columns[to.placeOf(c.Name)].SHA256; theirs != c.SHA256 && theirs != "" && c.SHA256 != "" {
			err = fmt.Errorf("the sample %s of %q is another raw file than that of the bookmarks, so the two cannot be mixed", c.Name, from.Name)
		}
	}
	return to, err
}

// copyFeature notes the bookmark that heads each cluster.
func copyFeature(tx *sql.Tx, from, to *table, id int, clusters map[int]int) error {
	own, err := from.peaks(tx, id)
	if err != nil {
		return err
	}
	features, err := readFeatures(tx, from.id, "id = ?", id)
	if err != nil || len(features) == 0 {
		return errDamaged
	}
	peaks, f := make([]ms.Peak, len(to.Columns)), &features[0]
	for i, p := range own {
		// The bookmarks have the warps of the first table that a sample came from.
		place := to.placeOf(from.Columns[i].Name)
		for _, rt := range []*float64{&p.RT, &p.RTMin, &p.RTMax, &p.Centre} {
			if *rt != 0 {
				*rt = to.Columns[place].Warp.Apply(from.Columns[i].Warp.Inverse().Apply(*rt))
			}
		}
		peaks[place] = p
	}
	if err := tx.QueryRow(`SELECT 1 + coalesce(max(id), 0) FROM features WHERE table_id = ?`, to.id).Scan(&f.ID); err != nil {
		return err
	}
	clusters[f.Cluster] = cmp.Or(clusters[f.Cluster], f.ID)
	f.Cluster = clusters[f.Cluster]
	if _, err := tx.Exec(`INSERT INTO cells VALUES (?, ?, ?, ?)`, to.id, f.ID, appendQuantities(nil, peaks, to.Quantity), appendPeaks(nil, peaks...)); err != nil {
		return err
	}
	return insertFeatures(tx, to.id, features)
}
