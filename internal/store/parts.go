package store

import (
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/elute-ms/elute/internal/result"
)

// Part reads a part of a feature, or with an id of 0 one of the table, and reports whether there is one.
func (s *Study) Part(table string, id int, part result.Part) (bool, error) {
	var key int64
	err := s.db.QueryRow(`SELECT coalesce((SELECT id FROM tables WHERE name = ?), -1)`, table).Scan(&key)
	if err != nil {
		return false, s.explain(err)
	}
	found, err := getPart(s.db, key, id, part)
	return found, s.explain(err)
}

// Setup returns how the study will be analysed next. It is zero for one that was only imported.
func (s *Study) Setup() (setup result.Setup, err error) {
	err = s.OwnPart(&setup)
	return setup, err
}

// OwnPart reads a part of the study itself. It stays as it is if there is none.
func (s *Study) OwnPart(part result.Part) error {
	_, err := getPart(s.db, 0, 0, part)
	return s.explain(err)
}

// SetOwnPart gives the study a part.
func (c *Change) SetOwnPart(part result.Part) error { return putPart(c.tx, 0, 0, part) }

func getPart(q querier, table int64, id int, part result.Part) (bool, error) {
	var text []byte
	err := q.QueryRow(`SELECT json FROM parts WHERE table_id = ? AND kind = ? AND feature_id = ?`, table, part.Kind(), id).Scan(&text)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return false, nil
	case err != nil:
		return false, err
	case json.Unmarshal(text, part) != nil:
		return false, errDamaged
	}
	if l, ok := part.(interface{ IsWhole() bool }); ok && !l.IsWhole() {
		return false, errDamaged
	}
	return true, nil
}

// Part is as the study's.
func (c TableChange) Part(id int, part result.Part) (bool, error) {
	return getPart(c.tx, c.id, id, part)
}

// Attach gives a feature a part.
func (c TableChange) Attach(id int, part result.Part) error { return putPart(c.tx, c.id, id, part) }

func putPart(tx *sql.Tx, table int64, id int, part result.Part) error {
	text, err := json.Marshal(part)
	if err == nil {
		_, err = tx.Exec(`INSERT INTO parts VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET json = ?4`, table, part.Kind(), id, string(text))
	}
	return err
}
