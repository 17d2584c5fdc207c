package store

import (
	"database/sql"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// Change is one thing that a person does to a study.
type Change struct {
	study *Study
	tx    *sql.Tx
	// outdates says that the files beside the study no longer show its table of features.
	outdates bool
}

// Change makes a change whole or not at all, and as one step of the history. When it returns, the change is on disk.
func (s *Study) Change(what string, apply func(*Change) error) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	var done step
	err := s.transact(func(tx *sql.Tx) (err error) {
		c := &Change{study: s, tx: tx}
		if done, err = s.history.record(tx, what, func() error { return apply(c) }); err == nil && c.outdates {
			err = outdate(tx)
		}
		return err
	})
	if err == nil {
		s.created = false
		s.history.push(done)
	}
	return err
}

func outdate(tx *sql.Tx) error {
	_, err := tx.Exec(`UPDATE revisions SET present = present + 1`)
	return err
}

// Revision says how far the files beside a study show its table features.
type Revision struct {
	Present, Written int
	Size             int64 // of features.csv as it was written
}

// Revision returns the study's.
func (s *Study) Revision() (r Revision, err error) {
	err = s.db.QueryRow(`SELECT present, written, size FROM revisions`).Scan(&r.Present, &r.Written, &r.Size)
	return r, s.explain(err)
}

// SetWritten notes that the files show a revision.
func (s *Study) SetWritten(revision int, size int64) error {
	return s.change(func(tx *sql.Tx) error {
		_, err := tx.Exec(`UPDATE revisions SET written = ?, size = ?`, revision, size)
		return err
	})
}

// SetSetup says how the study will be analysed next.
func (c *Change) SetSetup(setup result.Setup) error { return putPart(c.tx, 0, 0, &setup) }

// TableChange is a change to one table.
type TableChange struct {
	*Change
	*table
}

// Table begins to change a table. An empty name chooses as in a Choice.
func (c *Change) Table(name string) (TableChange, error) {
	t, err := c.study.table(c.tx, name)
	c.outdates = c.outdates || err == nil && t.Name == result.Features
	return TableChange{c, t}, err
}

// ChangeTable is Change for one table.
func (s *Study) ChangeTable(what, table string, apply func(TableChange) error) error {
	return s.Change(what, func(c *Change) error {
		t, err := c.Table(table)
		if err != nil {
			return err
		}
		return apply(t)
	})
}

// Annotate marks features and gives them a note, either of which may be nil. It is a Change, but quicker
// in a large study than one of a table, as it does not read the columns.
func (s *Study) Annotate(what, table string, ids []int, mark *result.Mark, note *string) error {
	return s.Change(what, func(c *Change) error {
		t, err := tableHead(c.tx, table)
		if c.outdates = err == nil && t.Name == result.Features; err == nil && mark != nil {
			err = TableChange{c, t}.Mark(ids, *mark)
		}
		if err == nil && note != nil {
			err = TableChange{c, t}.Note(ids, *note)
		}
		return err
	})
}

// Mark marks features.
func (c TableChange) Mark(ids []int, mark result.Mark) error {
	return c.update(ids, "mark = ?", string(mark))
}

// Note gives features a note.
func (c TableChange) Note(ids []int, note string) error { return c.update(ids, "note = ?", note) }

// Name gives features the name of a compound.
func (c TableChange) Name(ids []int, name string) error { return c.update(ids, "compound = ?", name) }

// Score gives a feature a quality and a rank.
func (c TableChange) Score(id int, quality, rank float64) error {
	return c.update([]int{id}, "quality = ?, rank = ?", quality, rank)
}

// Promote makes a row one of its compound's best peak.
func (c TableChange) Promote(id int, status string) error {
	return c.update([]int{id}, "candidate = 1, status = ?", status)
}

// Delete takes features out of the table. Their rows stay in the file, so that their ids are never given again.
func (c TableChange) Delete(ids []int) error { return c.update(ids, "deleted = true") }

func (c TableChange) update(ids []int, assignments string, values ...any) error {
	for _, id := range ids {
		done, err := c.tx.Exec(`UPDATE features SET `+assignments+` WHERE table_id = ? AND id = ? AND NOT deleted`, append(slices.Clone(values), c.id, id)...)
		if err != nil {
			return err
		}
		if n, _ := done.RowsAffected(); n == 0 {
			return fmt.Errorf("its table %q has no feature %d", c.table.Name, id)
		}
	}
	return nil
}

// Edit puts peaks that were drawn by hand in force, by column. A nil one takes an edit back.
func (c TableChange) Edit(id int, edits map[int]*ms.Peak) (err error) {
	for place, p := range edits {
		switch {
		case place < 0 || place >= len(c.Columns):
			err = fmt.Errorf("its table %q has no column %d", c.table.Name, place)
		case p == nil:
			_, err = c.tx.Exec(`DELETE FROM edits WHERE table_id = ? AND feature_id = ? AND place = ?`, c.id, id, place)
		default:
			edited := *p
			edited.Origin = ms.Edited
			_, err = c.tx.Exec(`INSERT INTO edits VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET peak = ?4`, c.id, id, place, appendPeaks(nil, edited))
		}
		if err != nil {
			return err
		}
	}
	peaks, err := c.peaks(c.tx, id)
	if err != nil {
		return err
	}
	s, window := result.Summarise(peaks), drawnWindow(peaks)
	return c.update([]int{id}, `detected = ?, good_peaks = ?, edited = ?, area_top = ?, height = ?, baseline = ?, drawn_min = ?, drawn_max = ?`,
		s.Detected, s.GoodPeaks, s.Edited, s.AreaTop, s.Height, s.Baseline, window.Min, window.Max)
}

// drawnWindow returns the mean bounds of some peaks if a person has set them all, and otherwise NaN.
func drawnWindow(peaks []ms.Peak) ms.Range {
	var from, to, n float64
	for _, p := range peaks {
		if p.Origin == ms.Edited {
			from, to, n = from+p.RTMin, to+p.RTMax, n+1
		} else if p.Origin != ms.Unscanned {
			return ms.Range{Min: math.NaN(), Max: math.NaN()}
		}
	}
	return ms.Range{Min: from / n, Max: to / n}
}

// NextID returns the id for a row that is to be added.
func (c TableChange) NextID() (id int, err error) {
	err = c.tx.QueryRow(`SELECT 1 + coalesce(max(id), 0) FROM features WHERE table_id = ?`, c.id).Scan(&id)
	return id, err
}

// Add adds a row.
func (c TableChange) Add(f result.Feature, peaks []ms.Peak) error {
	f.Summary = result.Summarise(peaks)
	if _, err := c.tx.Exec(`INSERT INTO cells VALUES (?, ?, ?, ?)`, c.id, f.ID, appendQuantities(nil, peaks, c.Quantity), appendPeaks(nil, peaks...)); err != nil {
		return err
	}
	return insertFeatures(c.tx, c.id, []result.Feature{f})
}

// SetSettings sets those that the table counts as made with.
func (c TableChange) SetSettings(settings string) error {
	_, err := c.tx.Exec(`UPDATE tables SET settings = ? WHERE id = ?`, settings, c.id)
	return err
}

// TableName returns the name of the table.
func (c TableChange) TableName() string { return c.table.Name }

// Namesakes returns the rows of a compound.
func (c TableChange) Namesakes(compound string) ([]result.Feature, error) {
	return readFeatures(c.tx, c.id, "compound = ? AND compound != ''", compound)
}

// Drop deletes the table.
func (c TableChange) Drop() error { return deleteTable(c.tx, c.table) }
