package store

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// CopyTo copies features, as they are now, to the end of a table, which it makes if need be.
// Those of one cluster stay together, and those that the table has already are left out and counted.
func (c TableChange) CopyTo(name string, ids []int) (leftOut int, err error) {
	to, err := c.Widened(name)
	if err != nil {
		return 0, err
	}
	held, err := readFeatures(c.tx, to.id, "true")
	clusters, seen := map[int]int{}, map[Identity]bool{}
	for i := range held {
		seen[IdentityOf(&held[i])] = true
	}
	for i := 0; i < len(ids) && err == nil; i++ {
		var features []result.Feature
		if features, err = readFeatures(c.tx, c.id, "id = ?", ids[i]); err == nil && len(features) == 0 {
			err = fmt.Errorf("its table %q has no feature %d", c.table.Name, ids[i])
		}
		if err == nil && seen[IdentityOf(&features[0])] {
			leftOut++
		} else if err == nil {
			err = c.copyFeature(to, features[0], clusters)
		}
	}
	return leftOut, err
}

// Identity is the same for a row and its copies.
type Identity string

// IdentityOf returns a row's.
func IdentityOf(f *result.Feature) Identity {
	name := "" // a transition may be renamed; but nothing else tells apart isomers that have no peak
	if math.IsNaN(f.RT) {
		name = f.Compound
	}
	return Identity(fmt.Sprint(name, f.MZ, f.RT, f.Polarity, f.Transition, f.Reading.Acquisition, f.ExpectedMZ, f.CompoundID, f.Formula))
}

// Widened returns another table with a column for each of this one's, and makes it if need be.
func (c TableChange) Widened(name string) (to TableChange, err error) {
	made, err := c.tx.Exec(`INSERT OR IGNORE INTO tables VALUES (NULL, ?, ?, ?, ?, ?)`, name, c.Program, c.Settings, c.Quantity, c.ScanSums)
	if err == nil {
		to, err = c.Change.Table(name)
	}
	if err != nil {
		return to, err
	}
	if to.ScanSums != c.ScanSums {
		return to, fmt.Errorf("the areas of %q are in another unit than those of %q, so the two cannot be mixed", c.table.Name, name)
	}
	if n, _ := made.RowsAffected(); n > 0 {
		_, err = c.tx.Exec(`INSERT INTO parts SELECT ?, kind, 0, json FROM parts WHERE table_id = ? AND feature_id = 0`, to.id, c.id)
	}
	for i := 0; i < len(c.Columns) && err == nil; i++ {
		column := c.Columns[i]
		if place := to.placeOf(column.Name); place < 0 {
			err, to.Columns = c.study.insertColumn(c.tx, to.id, len(to.Columns), &column), append(to.Columns, column)
		} else if theirs := to.Columns[place].SHA256; theirs != column.SHA256 && theirs != "" && column.SHA256 != "" {
			err = fmt.Errorf("the sample %s of %q is another raw file than that of %q, so the two cannot be mixed", column.Name, c.table.Name, name)
		}
	}
	return to, err
}

func (t *table) placeOf(sample string) int {
	return slices.IndexFunc(t.Columns, func(c result.Column) bool { return c.Name == sample })
}

// copyFeature notes the copy that heads each cluster.
func (c TableChange) copyFeature(to TableChange, f result.Feature, clusters map[int]int) error {
	id := f.ID
	own, err := c.peaks(c.tx, id)
	if err != nil {
		return err
	}
	if f.ID, err = to.NextID(); err != nil {
		return err
	}
	cluster := cmp.Or(f.Cluster, id)
	clusters[cluster] = cmp.Or(clusters[cluster], f.ID)
	f.Cluster, f.Place = clusters[cluster], 0
	if err := to.Add(f, c.InColumnsOf(to, own)); err != nil {
		return err
	}
	if _, err := c.tx.Exec(`INSERT INTO parts SELECT ?, kind, ?, json FROM parts WHERE table_id = ? AND kind IN (?, ?) AND feature_id = ?`,
		to.id, f.ID, c.id, new(result.Listed).Kind(), new(result.Reference).Kind(), id); err != nil {
		return err
	}
	origin := result.Origin{Settings: c.Settings}
	if _, err := c.Part(cluster, &origin); err != nil {
		return err
	}
	if f.Leads() && origin.Settings != to.Settings {
		if err := to.Attach(f.ID, &origin); err != nil {
			return err
		}
	}
	var l result.Labelling
	if found, err := getPart(c.tx, c.id, id, &l); !found {
		return err
	}
	return to.Attach(f.ID, c.LabellingIn(to, &l))
}

// placeIn returns that of one of the table's columns in a table that was widened for it.
func (t *table) placeIn(to *table, column int) int {
	if name := t.Columns[column].Name; column >= len(to.Columns) || to.Columns[column].Name != name {
		return to.placeOf(name)
	}
	return column
}

// InColumnsOf returns a row's peaks as a table has them that was widened for this one. That has the warps of the first table that a sample came from.
func (c TableChange) InColumnsOf(to TableChange, own []ms.Peak) []ms.Peak {
	if to.id == c.id {
		return own
	}
	peaks := make([]ms.Peak, len(to.Columns))
	for i, p := range own {
		place := c.placeIn(to.table, i)
		for _, rt := range []*float64{&p.RT, &p.RTMin, &p.RTMax, &p.Centre} {
			if *rt != 0 {
				*rt = to.Columns[place].Warp.Apply(c.Columns[i].Warp.Inverse().Apply(*rt))
			}
		}
		peaks[place] = p
	}
	return peaks
}

// LabellingIn is InColumnsOf for a labelling.
func (c TableChange) LabellingIn(to TableChange, own *result.Labelling) *result.Labelling {
	l := &result.Labelling{Tracers: own.Tracers, Isotopes: own.Isotopes, Samples: make([]result.Labelled, len(to.Columns))}
	for i := range min(len(own.Samples), len(c.Columns)) {
		l.Samples[c.placeIn(to.table, i)] = own.Samples[i]
	}
	return l
}
