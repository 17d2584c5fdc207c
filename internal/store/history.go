package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// Undoing any change, by the method of https://sqlite.org/undoredo.html:
//
//  1. Triggers write, for each row that changes, the statement that would change it back.
//  2. A step is undone by running its statements backwards, which writes those that redo it.
//
// The triggers and their log are temporary. So the history ends with the program, and no statement is ever taken from a file.

// history holds the steps of one connection, through which all changes then go.
type history struct {
	conn         *sql.Conn
	done, undone []step
	elsewhere    bool // another program has changed the file, and nobody has asked yet
	version      int  // of the file, which only other programs raise
}

// step is a change, as the part of the log that takes it back.
type step struct {
	what     string
	from, to int64
}

// KeepHistory lets the changes from now on be undone.
func (s *Study) KeepHistory() error {
	conn, err := s.db.Conn(context.Background())
	if err != nil {
		return s.explain(err)
	}
	s.history = &history{conn: conn}
	script := `CREATE TEMP TABLE log (id INTEGER PRIMARY KEY, statement TEXT);`
	for _, table := range []string{"samples", "tables", "columns", "features", "cells", "edits", "parts"} {
		triggers, err := triggersOf(s.db, table)
		if err != nil {
			return s.explain(err)
		}
		script += triggers
	}
	if _, err := conn.ExecContext(context.Background(), script); err != nil {
		return s.explain(err)
	}
	_, err = s.ChangedElsewhere()
	return err
}

func triggersOf(q querier, table string) (string, error) {
	var keys, values, changes []string
	err := each(q, func(rows *sql.Rows) error {
		var name string
		var key int
		err := rows.Scan(&name, &key)
		if strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
			return errDamaged
		}
		values = append(values, `quote(old."`+name+`")`)
		changes = append(changes, fmt.Sprintf(`iif(old."%[1]s" IS new."%[1]s", '', ', "%[1]s" = ' || quote(old."%[1]s"))`, name))
		if key > 0 {
			keys = append(keys, name)
		}
		return err
	}, `SELECT name, pk FROM pragma_table_info(?)`, table)
	if err != nil || keys == nil {
		return "", errors.Join(err, errDamaged)
	}
	where := `' WHERE true'`
	for _, key := range keys {
		where += fmt.Sprintf(` || ' AND %[1]s = ' || quote(new.%[1]s)`, key)
	}
	script := ""
	for event, inverse := range map[string]string{
		"INSERT": fmt.Sprintf(`'DELETE FROM %s' || %s`, table, where),
		"UPDATE": fmt.Sprintf(`'UPDATE %s SET %s = %[2]s' || %s || %s`, table, keys[0], strings.Join(changes, " || "), where),
		"DELETE": fmt.Sprintf(`'INSERT INTO %s VALUES (' || %s || ')'`, table, strings.Join(values, ` || ', ' || `)),
	} {
		script += fmt.Sprintf(`CREATE TEMP TRIGGER %s_%s AFTER %[2]s ON %[1]s BEGIN INSERT INTO log VALUES (NULL, %[3]s); END;`, table, event, inverse)
	}
	return script, nil
}

// record makes a change, and returns its step. Without a history it only makes the change.
func (h *history) record(tx *sql.Tx, what string, apply func() error) (s step, err error) {
	if h == nil {
		return s, apply()
	}
	s.what = what
	const end = `SELECT coalesce(max(id), 0) FROM log`
	if err = tx.QueryRow(end).Scan(&s.from); err == nil {
		err = apply()
	}
	if err == nil {
		err = tx.QueryRow(end).Scan(&s.to)
	}
	return s, err
}

func (h *history) push(s step) {
	if h != nil && s.to > s.from {
		h.done, h.undone = append(h.done, s), nil
	}
}

// ChangedElsewhere reports whether another program has changed the study since it was last asked. That ends the history so far.
func (s *Study) ChangedElsewhere() (bool, error) {
	if !s.changing.TryLock() { // a reader need not wait for a change of this program's, and will ask again
		return false, nil
	}
	defer s.changing.Unlock()
	err := s.history.check(s.history.conn.QueryRowContext(context.Background(), `PRAGMA data_version`))
	changed := s.history.elsewhere
	s.history.elsewhere = false
	return changed, s.explain(err)
}

func (h *history) check(version *sql.Row) error {
	before := h.version
	if err := version.Scan(&h.version); err != nil || h.version == before {
		return err
	}
	h.done, h.undone, h.elsewhere = nil, nil, true
	return nil
}

// Steps says what Undo and Redo would do. Either may be nothing.
func (s *Study) Steps() (undo, redo string) {
	s.changing.Lock()
	defer s.changing.Unlock()
	if n := len(s.history.done); n > 0 {
		undo = s.history.done[n-1].what
	}
	if n := len(s.history.undone); n > 0 {
		redo = s.history.undone[n-1].what
	}
	return undo, redo
}

// Undo takes back the last change.
func (s *Study) Undo() error { return s.reverse(&s.history.done, &s.history.undone) }

// Redo makes the change that was last undone.
func (s *Study) Redo() error { return s.reverse(&s.history.undone, &s.history.done) }

func (s *Study) reverse(from, to *[]step) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	var inverse step
	err := s.transact(func(tx *sql.Tx) error {
		if err := s.history.check(tx.QueryRow(`PRAGMA data_version`)); err != nil {
			return err
		}
		if len(*from) == 0 {
			return errors.New("there is no step to take back or make again")
		}
		last := (*from)[len(*from)-1]
		var err error
		inverse, err = s.history.record(tx, last.what, func() error { return replay(tx, last) })
		return errors.Join(err, outdate(tx))
	})
	if err == nil {
		*from, *to = (*from)[:len(*from)-1], append(*to, inverse)
	}
	return err
}

func replay(tx *sql.Tx, s step) error {
	for id := s.to; id > s.from; id-- {
		var statement string
		if err := tx.QueryRow(`SELECT statement FROM log WHERE id = ?`, id).Scan(&statement); err != nil {
			return err
		}
		if _, err := tx.Exec(statement); err != nil {
			return err
		}
	}
	return nil
}
