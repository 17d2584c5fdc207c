package project

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// newestSchema is that of El-MAVEN 0.12.
const newestSchema = 6

// databaseReader reads .emDB and .mzrollDB, whose tables are much alike. Any of them may be missing.
type databaseReader struct {
	*contents
	db          database
	sampleByID  map[string]*sample
	groupByID   map[string]*group
	tolerances  map[string][2]string // for untargeted and targeted groups, by a group's key or "global"
	blanksKnown bool
}

func (c *contents) readDatabase(path string, head []byte, size int64) error {
	db, err := openDatabase(path, head, size)
	if err != nil {
		return err
	}
	defer db.Close()
	d := &databaseReader{contents: c, db: db, sampleByID: map[string]*sample{}, groupByID: map[string]*group{}, tolerances: map[string][2]string{}}
	for _, step := range []func() error{d.recognise, d.readSamples, d.readAlignment, d.readCompounds, d.readSettings, d.readGroups, d.readPeaks} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (d *databaseReader) recognise() error {
	names, err := d.db.columns("samples")
	switch {
	case err != nil:
		return err
	case slices.Contains(names, "sampleId"):
		d.program = maven
		return nil
	case !slices.Contains(names, "sample_id"):
		return errNoProject
	}
	d.blanksKnown = slices.Contains(names, "is_blank")
	var version int
	if err = d.db.QueryRow(`PRAGMA user_version`).Scan(&version); version > newestSchema {
		d.warn("its format (%d) is newer than that of El-MAVEN 0.12 (%d); check the tables against El-MAVEN's", version, newestSchema)
	}
	return err
}

func (d *databaseReader) readSamples() error {
	return d.db.each("samples", "sampleid name", "", func(r *record) {
		if d.sampleByID[r.text("sampleid")] != nil {
			r.err = errors.New("another sample has its ID, so their peaks cannot be told apart; save the project again")
		}
		d.sampleByID[r.text("sampleid")] = d.addSample(r)
	})
}

func (d *databaseReader) readAlignment() error {
	add := func(r *record, k knot, fromZero bool) {
		s := d.sampleByID[r.text("sampleid")]
		if s == nil {
			return
		}
		if fromZero && s.knots == nil && k.raw > 0 && k.aligned > 0 {
			s.knots = []knot{{}}
		}
		s.knots = append(s.knots, k)
	}
	if d.program == maven {
		return d.db.each("rt_update_key", "sampleid rt rtupdate", "", func(r *record) { add(r, knot{r.number("rt"), r.number("rtupdate")}, true) })
	}
	return d.db.each("alignment_rts", "sampleid rtoriginal rtupdated", "", func(r *record) {
		add(r, knot{r.number("rtoriginal"), r.number("rtupdated")}, r.integer("scannum", -1) < 0) // any other is a scan's own time
	})
}

func (d *databaseReader) readCompounds() error {
	return d.db.each("compounds", "", "", func(r *record) { d.addCompound(r.text("dbname"), r) })
}

func (d *databaseReader) readSettings() error {
	return d.db.each("user_settings", "", "", func(r *record) {
		unit := r.text("masscutofftype")
		d.tolerances[cmp.Or(r.text("domain"), "global")] = [2]string{tolerance(r.number("massdomainresolution"), unit), tolerance(r.number("compoundextractionwindow"), unit)}
	})
}

// link is how a group's row refers to its relatives.
type link struct {
	*group
	parent     string
	meta       int
	parentless bool
}

func (d *databaseReader) readGroups() error {
	var links []link
	err := d.db.each("peakgroups", "groupid", "", func(r *record) {
		g, key, kind := newGroup(r), r.text("groupid"), 0
		if d.groupByID[key] != nil {
			r.err = errors.New("another group has its ID, so their peaks cannot be told apart; save the project again")
		}
		if g.compound != (compoundKey{}) {
			kind = 1
		}
		g.settings, g.used = cmp.Or(d.tolerances[key][kind], d.tolerances["global"][kind]), map[*sample]bool{}
		for id := range strings.SplitSeq(r.text("sampleids"), ";") {
			if s := d.sampleByID[id]; s != nil {
				g.used[s] = true
			}
		}
		d.groupByID[key] = g
		links = append(links, link{g, r.text("parentgroupid"), r.integer("metagroupid", 0), r.integer("parentgroupid", 0) == 0})
	})
	if err != nil {
		return err
	}
	return d.tie(links)
}

// tie puts children under their parents. Where the parent ion was not found, the first of its children heads the others.
func (d *databaseReader) tie(links []link) error {
	type family struct {
		table, parent string
		meta          int
		compound      compoundKey
	}
	heads := map[family]*group{}
	for _, l := range links {
		key := family{l.table, l.parent, l.meta, l.compound}
		if parent := cmp.Or(d.groupByID[l.parent], heads[key]); parent != nil && !l.parentless {
			parent.children = append(parent.children, l.group)
			continue
		}
		if d.groups = append(d.groups, l.group); l.meta > 0 {
			heads[key] = l.group
		}
	}
	reached := 0
	for _, g := range d.groups {
		reached += len(g.family())
	}
	if reached < len(links) {
		return errors.New("table peakgroups: some groups are their own ancestors; the file is damaged, so copy or save the project again")
	}
	return nil
}

func (d *databaseReader) readPeaks() error {
	strays := 0
	err := d.db.each("peaks", "groupid sampleid", peakFields, func(r *record) {
		g, s := d.groupByID[r.text("groupid")], d.sampleByID[r.text("sampleid")]
		if g == nil || s == nil {
			strays++
			return
		}
		if !d.blanksKnown {
			s.takeRole(r)
		}
		d.addPeak(g, s, r)
	})
	if strays > 0 {
		d.warn("peaks of a group or sample that it no longer has (%d) are left out", strays)
	}
	return err
}
