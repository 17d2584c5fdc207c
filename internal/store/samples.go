package store

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

const sampleColumns = `name, path, relative_path, size, sha256, set_name, role, injection_order, colour, hidden, left_out, minutes`

// scanSample reads sampleColumns, and any more after them.
func (s *Study) scanSample(rows *sql.Rows, sample *result.Sample, more ...any) error {
	var relative string
	var time sql.NullFloat64
	err := rows.Scan(append([]any{
		&sample.Name, &sample.Path, &relative, &sample.Size, &sample.SHA256, &sample.Set, &sample.Role, &sample.Order, &sample.Colour, &sample.Hidden, &sample.LeftOut, &time,
	}, more...)...)
	sample.Time, sample.Timed = time.Float64, time.Valid
	// The raw files may have moved with the study, or have stayed where they were.
	moved := filepath.Join(s.folder, filepath.FromSlash(relative))
	if info, err := os.Stat(moved); err == nil && relative != "" && (info.Size() == sample.Size || sample.Size == 0) {
		sample.Path = moved
	}
	sample.Path = filepath.FromSlash(sample.Path)
	return err
}

// Samples returns the members and those of all tables, the oldest first.
func (s *Study) Samples() ([]result.Sample, error) {
	samples, err := s.samples(s.db, "true")
	return samples, s.explain(err)
}

// Members returns the samples that the next analysis is given, in order of name.
func (s *Study) Members() ([]result.Sample, error) {
	members, err := s.samples(s.db, "member")
	slices.SortFunc(members, func(a, b result.Sample) int { return ms.CompareNames(a.Name, b.Name) })
	return members, s.explain(err)
}

func (s *Study) samples(q querier, condition string) (samples []result.Sample, err error) {
	err = each(q, func(rows *sql.Rows) error {
		samples = append(samples, result.Sample{})
		last := &samples[len(samples)-1]
		return s.scanSample(rows, last, &last.Scaling)
	}, `SELECT `+sampleColumns+`, scaling FROM samples WHERE `+condition+` ORDER BY id`)
	return samples, err
}

// PutSamples adds samples, or changes the file and description of those of the same name and hash.
func (c *Change) PutSamples(samples ...result.Sample) error {
	for i := range samples {
		if _, err := c.study.putSample(c.tx, &samples[i]); err != nil {
			return err
		}
	}
	return nil
}

// putSample keeps a colour that the sample does not give. A new one is a member, unless a member has its name.
func (s *Study) putSample(tx *sql.Tx, sample *result.Sample) (id int64, err error) {
	path, relative := sample.Path, ""
	// A path that is not there may be one of another system.
	if _, err := os.Stat(path); err == nil {
		path, _ = filepath.Abs(path)
		relative, _ = filepath.Rel(s.folder, path) // there is none to another drive
	}
	err = tx.QueryRow(`WITH namesake AS (SELECT * FROM samples WHERE name = ?1 AND member)
		INSERT INTO samples (`+sampleColumns+`, member, scaling) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8,
			coalesce(nullif(?9, ''), (SELECT colour FROM namesake), ''), coalesce((SELECT hidden FROM namesake), false), false, ?11, NOT EXISTS (SELECT * FROM namesake), ?10)
		ON CONFLICT (name, sha256) DO UPDATE SET path = ?2, relative_path = ?3, size = ?4,
			set_name = ?6, role = ?7, injection_order = ?8, minutes = ?11, colour = iif(?9 = '', colour, ?9)
		RETURNING id`,
		sample.Name, filepath.ToSlash(path), filepath.ToSlash(relative), sample.Size, sample.SHA256, sample.Set, sample.Role, sample.Order, sample.Colour, sample.Scaling, timeOf(sample)).Scan(&id)
	return id, err
}

func timeOf(sample *result.Sample) sql.NullFloat64 {
	return sql.NullFloat64{Float64: sample.Time, Valid: sample.Timed}
}

// setMembers makes some samples the only members. One that was not read is known by its name and path.
func (s *Study) setMembers(tx *sql.Tx, members []result.Sample) error {
	known, err := s.samples(tx, "sha256 != ''")
	byFile := map[[2]string]result.Sample{}
	for _, k := range known {
		byFile[[2]string{k.Name, k.Path}] = k
	}
	ids := make([]int64, len(members))
	for i := 0; i < len(members) && err == nil; i++ {
		m := members[i]
		path, _ := filepath.Abs(m.Path)
		if k, found := byFile[[2]string{m.Name, path}]; found && m.SHA256 == "" {
			m.Size, m.SHA256 = k.Size, k.SHA256
		}
		ids[i], err = s.putSample(tx, &m)
	}
	if err == nil {
		_, err = tx.Exec(`UPDATE samples SET member = false WHERE member`)
	}
	for i := 0; i < len(members) && err == nil; i++ { // one that is taken in again is shown again
		_, err = tx.Exec(`UPDATE samples SET member = true, scaling = ?1, left_out = ?2, hidden = hidden AND (?2 OR NOT left_out) WHERE id = ?3`, members[i].Scaling, members[i].LeftOut, ids[i])
	}
	return err
}

// SetMembers makes some samples those that the next analysis is given. The tables keep theirs.
func (c *Change) SetMembers(members []result.Sample) error {
	return c.study.setMembers(c.tx, members)
}

// Describe sets what a person can say of the samples of a name, but for their scaling.
func (c *Change) Describe(sample *result.Sample) error {
	done, err := c.tx.Exec(`UPDATE samples SET set_name = ?2, role = ?3, injection_order = ?4, colour = ?5, hidden = ?6, left_out = ?7, minutes = ?8 WHERE name = ?1`,
		sample.Name, sample.Set, sample.Role, sample.Order, sample.Colour, sample.Hidden, sample.LeftOut, timeOf(sample))
	if err != nil {
		return err
	}
	if n, _ := done.RowsAffected(); n == 0 {
		return fmt.Errorf("it has no sample %q", sample.Name)
	}
	return nil
}

// Scale sets the scaling of the samples of a name, in every table.
func (c *Change) Scale(sample string, scaling float64) error {
	c.outdates = true
	_, err := c.tx.Exec(`UPDATE samples SET scaling = ?2 WHERE name = ?1;
		UPDATE columns SET scaling = ?2 WHERE sample_id IN (SELECT id FROM samples WHERE name = ?1)`, sample, scaling)
	return err
}
