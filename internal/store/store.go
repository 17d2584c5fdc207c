// Package store keeps a study in one SQLite file. Every change is a transaction.
//
// The file uses SQLite's rollback journal and not its write-ahead log, so that it
// is one file at rest, and works on the network drives that facilities keep studies on.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/elute-ms/elute/internal/whole"
)

// FileName is the study's name in a folder of results.
const FileName = "study.elute"

// patience is how long to wait for another program's change, in milliseconds. An edit takes far less, and a run far more.
const patience = 2000

// Study is an open study file.
type Study struct {
	db      *sql.DB
	path    string
	folder  string // absolute
	created bool   // and still empty

	changing sync.Mutex
	history  *history // nil unless it is kept
}

// PathOf returns the study file of a folder of results, or else the path itself.
func PathOf(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return filepath.Join(path, FileName)
	}
	return path
}

// Open opens the study at a path, which may be its folder.
func Open(path string) (*Study, error) {
	path = PathOf(path)
	if _, err := os.Stat(path); err != nil {
		return nil, fmt.Errorf("%s: there is no study; name the folder that elute run wrote, or its %s", path, FileName)
	}
	return open(path, false)
}

// OpenOrCreate opens the study of a folder. One that it has to create is deleted on Close, unless something was put in it.
func OpenOrCreate(folder string) (*Study, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(folder, FileName)
	_, err := os.Stat(path)
	return open(path, errors.Is(err, fs.ErrNotExist))
}

func open(path string, created bool) (*Study, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	s := &Study{path: path, folder: filepath.Dir(absolute), created: created}
	address := whole.URL(absolute, url.Values{
		"_txlock": {"immediate"},
		"_pragma": {fmt.Sprintf("busy_timeout(%d)", patience), "page_size(16384)", "foreign_keys(on)", "trusted_schema(off)"},
	}.Encode())
	if s.db, err = sql.Open("sqlite", address); err != nil {
		return nil, s.explain(err)
	}
	if err := s.migrate(migrations); err != nil {
		s.created = created && !errors.Is(err, ErrBusy)
		s.Close()
		return nil, err
	}
	return s, nil
}

// Folder returns the folder that the study is in.
func (s *Study) Folder() string { return s.folder }

// Path returns the absolute path of the file.
func (s *Study) Path() string { return filepath.Join(s.folder, filepath.Base(s.path)) }

// OwnsFolder reports whether the results in its folder are its own, which those beside a renamed copy are not.
func (s *Study) OwnsFolder() bool { return strings.EqualFold(filepath.Base(s.path), FileName) }

// Close closes the study. All that was acknowledged is on disk already.
func (s *Study) Close() {
	if s.history != nil {
		_ = s.history.conn.Close()
	}
	if _ = s.db.Close(); s.created {
		_ = os.Remove(s.path)
	}
}

// querier is the database, or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
	QueryRow(query string, args ...any) *sql.Row
	Exec(query string, args ...any) (sql.Result, error)
}

// version returns that of the schema, or 0 for an empty file.
func (s *Study) version(q querier, latest int) (version int, err error) {
	var id, objects int
	err = q.QueryRow(`SELECT (SELECT * FROM pragma_application_id), (SELECT * FROM pragma_user_version), (SELECT count(*) FROM sqlite_schema)`).Scan(&id, &version, &objects)
	switch {
	case err != nil:
		return 0, err
	case id != applicationID && objects > 0 || version < 0:
		return 0, errors.New("it is a database of another program; for a project of El-MAVEN, use elute import")
	case version > latest:
		return 0, fmt.Errorf("it was written by a newer elute (format %d, where this one knows %d), and is left as it is; update elute", version, latest)
	}
	return version, nil
}

func (s *Study) migrate(steps []string) error {
	if version, err := s.version(s.db, len(steps)); err != nil || version == len(steps) {
		return s.explain(err)
	}
	return s.change(func(tx *sql.Tx) error {
		version, err := s.version(tx, len(steps)) // another program may have been first
		for ; err == nil && version < len(steps); version++ {
			_, err = tx.Exec(steps[version] + fmt.Sprintf("; PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, version+1))
		}
		return err
	})
}

// change makes a change whole or not at all. When it returns, the change is on disk.
func (s *Study) change(apply func(*sql.Tx) error) error {
	s.changing.Lock()
	defer s.changing.Unlock()
	return s.transact(apply)
}

func (s *Study) transact(apply func(*sql.Tx) error) error {
	begin := s.db.BeginTx
	if s.history != nil {
		begin = s.history.conn.BeginTx
	}
	tx, err := begin(context.Background(), nil)
	if err != nil {
		return s.explain(err)
	}
	if err := apply(tx); err != nil {
		_ = tx.Rollback()
		return s.explain(err)
	}
	return s.explain(tx.Commit())
}

// ErrBusy means that another program holds the study.
var ErrBusy = errors.New("another elute is writing to it; wait for that to end, or use another folder")

// explain names the file in an error, and says what to do.
func (s *Study) explain(err error) error {
	if err == nil {
		return nil
	}
	if cause := new(sqlite.Error); errors.As(err, &cause) {
		switch cause.Code() & 0xff {
		case codes.SQLITE_BUSY, codes.SQLITE_LOCKED:
			err = ErrBusy
		case codes.SQLITE_NOTADB, codes.SQLITE_CORRUPT:
			err = errors.New("it is no study, or it is damaged; restore it from a copy, or move it away and run again")
		case codes.SQLITE_FULL:
			err = errors.New("it cannot be written, as the disk is full; free some space, and try again")
		case codes.SQLITE_READONLY, codes.SQLITE_CANTOPEN, codes.SQLITE_PERM:
			err = errors.New("it cannot be opened for this; check that you may write to it and to its folder")
		}
	}
	return fmt.Errorf("%s: %w", s.path, err)
}

// each runs a query, and scans each row.
func each(q querier, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := q.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}
