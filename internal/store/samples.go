package store

import (
	"database/sql"
	"os"
	"path/filepath"

	"github.com/elute-ms/elute/internal/result"
)

const sampleColumns = `name, path, relative_path, size, sha256, set_name, role, injection_order, colour`

// scanSample reads sampleColumns, and any more after them.
func (s *Study) scanSample(rows *sql.Rows, sample *result.Sample, more ...any) error {
	var relative string
	err := rows.Scan(append([]any{&sample.Name, &sample.Path, &relative, &sample.Size, &sample.SHA256, &sample.Set, &sample.Role, &sample.Order, &sample.Colour}, more...)...)
	// The raw files may have moved with the study, or have stayed where they were.
	moved := filepath.Join(s.folder, filepath.FromSlash(relative))
	if info, err := os.Stat(moved); err == nil && relative != "" && (info.Size() == sample.Size || sample.Size == 0) {
		sample.Path = moved
	}
	sample.Path = filepath.FromSlash(sample.Path)
	return err
}

// Samples returns those of all tables, the oldest first. They have no scaling, which is each table's own.
func (s *Study) Samples() (samples []result.Sample, err error) {
	err = each(s.db, func(rows *sql.Rows) error {
		samples = append(samples, result.Sample{})
		return s.scanSample(rows, &samples[len(samples)-1])
	}, `SELECT `+sampleColumns+` FROM samples ORDER BY id`)
	return samples, s.explain(err)
}

// SetSamples adds samples, or changes those of the same name and hash.
func (s *Study) SetSamples(samples ...result.Sample) error {
	return s.change(func(tx *sql.Tx) error {
		for i := range samples {
			if _, err := s.putSample(tx, &samples[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

// putSample keeps a colour that the sample does not give.
func (s *Study) putSample(tx *sql.Tx, sample *result.Sample) (id int64, err error) {
	path, relative := sample.Path, ""
	// A path that is not there may be one of another system.
	if _, err := os.Stat(path); err == nil {
		path, _ = filepath.Abs(path)
		relative, _ = filepath.Rel(s.folder, path) // there is none to another drive
	}
	err = tx.QueryRow(`INSERT INTO samples (`+sampleColumns+`) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
		ON CONFLICT (name, sha256) DO UPDATE SET path = ?2, relative_path = ?3, size = ?4,
			set_name = ?6, role = ?7, injection_order = ?8, colour = iif(?9 = '', colour, ?9)
		RETURNING id`,
		sample.Name, filepath.ToSlash(path), filepath.ToSlash(relative), sample.Size, sample.SHA256, sample.Set, sample.Role, sample.Order, sample.Colour).Scan(&id)
	return id, err
}
