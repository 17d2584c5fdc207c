package project

import (
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"github.com/elute-ms/elute/internal/whole"
)

// sqliteHeader is the length of a database's header.
const sqliteHeader = 100

var errDamaged = errors.New("it is damaged or cut off; copy or save the project again")

// database is another program's SQLite file.
type database struct{ *sql.DB }

// openDatabase opens a file as immutable: even a reader would otherwise take locks, and may leave files beside it.
func openDatabase(path string, head []byte, size int64) (database, error) {
	// SQLite would fill a last page that is cut off with zeros. A page size of 1 stands for 65536.
	if len(head) < sqliteHeader || size%max(int64(binary.BigEndian.Uint16(head[16:])), 512) != 0 {
		return database{}, errDamaged
	}
	for _, suffix := range []string{"-journal", "-wal"} {
		if sizeOf(path+suffix) > 0 {
			return database{}, fmt.Errorf("it has unfinished changes in %s; open it in the program that wrote it, save it and close it", filepath.Base(path+suffix))
		}
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return database{}, err
	}
	db, err := sql.Open("sqlite", whole.URL(absolute, "mode=ro&immutable=1&_pragma=trusted_schema(off)"))
	if err != nil {
		return database{}, err
	}
	var verdict string
	if err := db.QueryRow(`PRAGMA quick_check(1)`).Scan(&verdict); err != nil || verdict != "ok" {
		_ = db.Close()
		return database{}, errDamaged
	}
	return database{db}, nil
}

// columns returns the names of a table's columns, or none if there is no such table.
func (d database) columns(table string) (names []string, err error) {
	rows, err := d.Query(`SELECT c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND lower(t.name) = ?`, table)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var name string
		if err := rows.Scan(&name); err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	return names, rows.Err()
}

// each reads a table's rows, if it is there. They have the fields that are needed, and those
// that are wanted as far as the table has them; nothing wanted means all. The record is reused.
func (d database) each(table, needed, wanted string, use func(*record)) error {
	names, err := d.columns(table)
	if err != nil || names == nil {
		return err
	}
	var keys, quoted []string
	for _, name := range names {
		if wanted == "" || slices.Contains(strings.Fields(needed+" "+wanted), fold(name)) {
			keys, quoted = append(keys, fold(name)), append(quoted, `"`+strings.ReplaceAll(name, `"`, `""`)+`"`)
		}
	}
	for key := range strings.FieldsSeq(needed) {
		if !slices.Contains(keys, key) {
			return fmt.Errorf("its table %s has no column %s, so %w", table, key, errNoProject)
		}
	}
	rows, err := d.Query(`SELECT ` + strings.Join(quoted, ", ") + ` FROM ` + table + ` NOT INDEXED`)
	if err != nil {
		return err
	}
	defer rows.Close()
	r, values, places := &record{fields: map[string]any{}}, make([]any, len(keys)), make([]any, len(keys))
	for i := range values {
		places[i] = &values[i]
	}
	for n := 1; rows.Next(); n++ {
		if err := rows.Scan(places...); err != nil {
			return err
		}
		for i, value := range values {
			if blob, ok := value.([]byte); ok {
				value = string(blob)
			}
			r.fields[keys[i]] = value
		}
		if use(r); r.err != nil {
			return fmt.Errorf("table %s, row %d: %w", table, n, r.err)
		}
	}
	return rows.Err()
}
