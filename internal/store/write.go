package store

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// Writer adds tables to a study, in one transaction. No other program can change the study meanwhile.
// For each table, call Start, then Add for each feature, then Finish. Defer Discard.
type Writer struct {
	study   *Study
	tx      *sql.Tx
	table   table
	earlier *table
	// onlyMarked says that the earlier table has no more of a person's work than marks and notes.
	onlyMarked bool
	insert     *sql.Stmt
	blobs      [2][]byte
	// summaries holds those of the features that were added, by id.
	summaries map[int]result.Summary
}

// Write begins a transaction.
func (s *Study) Write() (*Writer, error) {
	tx, err := s.db.Begin()
	s.created = s.created && err == nil // otherwise another program has it now
	return &Writer{study: s, tx: tx}, s.explain(err)
}

// Start starts a table. One of the same name makes way: it is deleted or,
// if a person has worked on it, kept under the name that is returned.
func (w *Writer) Start(t result.Table) (kept string, err error) {
	if w.summaries = map[int]result.Summary{}; t.Name == result.Features {
		_, err = w.makeWay(result.Trial)
	}
	if err == nil {
		kept, err = w.makeWay(t.Name)
	}
	if err == nil {
		w.table, err = w.study.insertTable(w.tx, t)
	}
	if err == nil && w.insert == nil {
		w.insert, err = w.tx.Prepare(`INSERT INTO cells VALUES (?, ?, ?, ?)`)
	}
	return kept, w.study.explain(err)
}

func (w *Writer) makeWay(name string) (kept string, err error) {
	w.earlier = nil
	tables, err := listTables(w.tx)
	i := slices.IndexFunc(tables, func(l Listing) bool { return l.Name == name })
	if err != nil || i < 0 {
		return "", err
	}
	old, err := w.study.table(w.tx, name)
	if err != nil {
		return "", err
	}
	if l := tables[i]; l.Good+l.Bad+l.Notes+l.Edits == 0 && name != result.Bookmarks {
		return "", deleteTable(w.tx, old)
	}
	for n := 1; kept == "" || slices.ContainsFunc(tables, func(l Listing) bool { return l.Name == kept }); n++ {
		kept = fmt.Sprintf("%s-earlier-%d", name, n)
	}
	w.earlier, w.onlyMarked = old, tables[i].Edits == 0 && name != result.Bookmarks
	_, err = w.tx.Exec(`UPDATE tables SET name = ? WHERE id = ?`, kept, old.id)
	return kept, err
}

func deleteTable(tx *sql.Tx, t *table) error {
	_, err := tx.Exec(`DELETE FROM cells WHERE table_id = ?1; DELETE FROM features WHERE table_id = ?1;
		DELETE FROM edits WHERE table_id = ?1; DELETE FROM parts WHERE table_id = ?1;
		DELETE FROM columns WHERE table_id = ?1; DELETE FROM tables WHERE id = ?1`, t.id)
	return err
}

func (s *Study) insertTable(tx *sql.Tx, t result.Table) (table, error) {
	added := table{Table: t}
	err := tx.QueryRow(`INSERT INTO tables VALUES (NULL, ?, ?, ?, ?, ?) RETURNING id`, t.Name, t.Program, t.Settings, t.Quantity, t.ScanSums).Scan(&added.id)
	for place := 0; place < len(t.Columns) && err == nil; place++ {
		err = s.insertColumn(tx, added.id, place, &t.Columns[place])
	}
	return added, err
}

func (s *Study) insertColumn(tx *sql.Tx, table int64, place int, c *result.Column) error {
	sample, err := s.putSample(tx, &c.Sample)
	if err != nil {
		return err
	}
	warp, err := json.Marshal(c.Warp)
	if err != nil {
		return err
	}
	offsets, err := json.Marshal(c.Offsets)
	if err == nil {
		_, err = tx.Exec(`INSERT INTO columns VALUES (?, ?, ?, ?, ?, ?, ?)`, table, place, sample, string(warp), string(offsets), c.Interval, c.Scaling)
	}
	return err
}

// Add adds a feature's peak in each column.
func (w *Writer) Add(id int, peaks []ms.Peak) error {
	w.blobs = [2][]byte{appendQuantities(w.blobs[0][:0], peaks, w.table.Quantity), appendPeaks(w.blobs[1][:0], peaks...)}
	w.summaries[id] = result.Summarise(peaks)
	_, err := w.insert.Exec(w.table.id, id, w.blobs[0], w.blobs[1])
	return w.study.explain(err)
}

// Carried says what became of the marks and notes of the table that made way.
type Carried struct {
	Features int
	// All says that the new table has all of a person's work, so that the earlier one was not kept after all.
	All bool
}

// Finish is Complete and then Insert.
func (w *Writer) Finish(features []result.Feature, tolerance ms.Tolerance) (Carried, error) {
	carried, err := w.Complete(features, tolerance)
	if err != nil {
		return carried, err
	}
	return carried, w.Insert(features)
}

// Insert adds the table's features, which it only reads.
func (w *Writer) Insert(features []result.Feature) error {
	return w.study.explain(insertFeatures(w.tx, w.table.id, features))
}

// Complete fills in the summaries of the table's features. Each takes over the mark and
// note of the same feature in the table that made way, unless it has its own.
func (w *Writer) Complete(features []result.Feature, tolerance ms.Tolerance) (carried Carried, err error) {
	var marked []result.Feature
	if w.earlier != nil {
		marked, err = readFeatures(w.tx, w.earlier.id, `(mark != '' OR note != '')`)
	}
	for _, old := range marked {
		if f := successor(&old, features, tolerance); f != nil && f.Mark == result.Unmarked && f.Note == "" {
			f.Mark, f.Note = old.Mark, old.Note
			carried.Features++
		}
	}
	if carried.All = err == nil && w.earlier != nil && w.onlyMarked && carried.Features == len(marked); carried.All {
		err = deleteTable(w.tx, w.earlier)
	}
	for i := range features {
		features[i].Summary = w.summaries[features[i].ID]
	}
	return carried, w.study.explain(err)
}

// SetWritten notes that the files beside the study are written with the table features, the size of features.csv,
// and whether some of them are behind it already.
func (w *Writer) SetWritten(size int64, behind bool) error {
	_, err := w.tx.Exec(`UPDATE revisions SET present = present + 1 + ?, written = present + 1, size = ?`, behind, size)
	return w.study.explain(err)
}

// Attach gives a part to a feature of the table that was started, or with an id of 0 to the table itself.
func (w *Writer) Attach(id int, part result.Part) error {
	return w.study.explain(putPart(w.tx, w.table.id, id, part))
}

// SetUp says what the next analysis is of, and with which settings.
func (w *Writer) SetUp(members []result.Sample, settings result.Setup) error {
	err := w.study.setMembers(w.tx, members)
	if err == nil {
		err = putPart(w.tx, 0, 0, &settings)
	}
	return w.study.explain(err)
}

// successor returns the one feature that is the same peak as an earlier one. A mark on the wrong peak would be worse than none.
func successor(old *result.Feature, features []result.Feature, tolerance ms.Tolerance) (same *result.Feature) {
	for i := range features {
		f := &features[i]
		if !(math.Abs(f.MZ-old.MZ) <= tolerance.At(old.MZ)) || f.Polarity != old.Polarity || f.Transition != old.Transition {
			continue
		}
		listed := f.IsListed() && old.IsListed()
		together := math.Abs(f.RT-old.RT) <= max(f.Width, old.Width)/2 || listed && math.IsNaN(f.RT) && math.IsNaN(old.RT)
		if !together || listed && (f.Compound != old.Compound || f.Isotope != old.Isotope) {
			continue
		}
		if same != nil {
			return nil
		}
		same = f
	}
	return same
}

// Commit puts the tables on disk.
func (w *Writer) Commit() error {
	_, err := w.tx.Exec(`DELETE FROM samples WHERE NOT member AND id NOT IN (SELECT sample_id FROM columns)`)
	if err == nil {
		err = w.tx.Commit()
	}
	w.study.created = w.study.created && err != nil
	return w.study.explain(err)
}

// Discard gives up whatever was not committed.
func (w *Writer) Discard() { _ = w.tx.Rollback() }
