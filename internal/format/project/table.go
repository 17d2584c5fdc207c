package project

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// row is a group with the one that heads its cluster.
type row struct {
	*group
	head *group
}

// tables returns the peak tables, in the order of the file.
func (c *contents) tables(file string, columns []result.Column) (tables []Table) {
	var names []string
	rows, replaced, rivals := map[string][]row{}, 0, 0
	for _, g := range c.groups {
		if rows[g.table] == nil {
			names = append(names, g.table)
		}
		family := g.family()
		if i := slices.IndexFunc(g.children, func(child *group) bool { return child.tag == parentTag && child.peaks != nil }); i >= 0 {
			family, replaced = g.giveWay(g.children[i], family), replaced+1
		}
		for _, member := range family {
			if family[0].tag == "" && isotopeOf(member.tag) != "" {
				family[0].tag = parentTag
			}
			rows[g.table], rivals = append(rows[g.table], row{member, family[0]}), rivals+member.dropRivals()
		}
	}
	for _, name := range names {
		t := c.table(rows[name])
		t.Name, t.Columns = tableName(name, file), columns
		tables = append(tables, t)
	}
	if replaced > 0 {
		c.warn("groups with a child %s (%d) have one row for both, with the child's peaks, as in El-MAVEN's exports", parentTag, replaced)
	}
	if rivals > 0 {
		c.warn("peaks beside a stronger one of the same group and sample (%d) are left out", rivals)
	}
	if c.uncorrected {
		c.warn("it has AreaTop only with the baseline included, so area-top is the same as area-top-not-corrected")
	}
	return tables
}

// family returns a group and all below it, each with what it takes from its parent.
func (g *group) family() []*group {
	family := []*group{g}
	for i := 0; i < len(family); i++ {
		parent := family[i]
		for _, child := range parent.children {
			child.compound, child.manual = cmp.Or(child.compound, parent.compound), child.manual || child.inherits && parent.manual
			if len(child.used) == 0 {
				child.used = parent.used
			}
			family = append(family, child)
		}
	}
	return family
}

// giveWay puts a child in its parent's place. Older versions measure the unlabelled form twice, as both.
func (g *group) giveWay(child *group, family []*group) []*group {
	child.id, child.rank, child.settings = g.id, g.rank, g.settings
	child.mark, child.adduct, child.expectedMZ = cmp.Or(child.mark, g.mark), cmp.Or(child.adduct, g.adduct), cmp.Or(child.expectedMZ, g.expectedMZ)
	family = slices.DeleteFunc(family, func(member *group) bool { return member == child })
	family[0] = child
	return family
}

func (c *contents) table(rows []row) Table {
	t := Table{Table: result.Table{Program: c.program, Settings: rows[0].settings, Quantity: "area-top", ScanSums: true}}
	ids, own := number(rows)
	slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(ids[a.group], ids[b.group]) })
	for _, r := range rows {
		f := result.Feature{
			ID: ids[r.group], Cluster: ids[r.head], Rank: r.rank, Mark: r.mark,
			Width: math.NaN(), SignalToBlank: math.NaN(), NeutralMass: math.NaN(), Purity: math.NaN(), MatchScore: math.NaN(),
		}
		r.measure(&f)
		notes := c.identify(r.group, &f)
		if !own && r.id > 0 && r.id != f.ID {
			notes = slices.Insert(notes, 0, fmt.Sprintf("%s's group %d", c.program, r.id))
		}
		f.Note = strings.Join(notes, "; ")
		t.Features = append(t.Features, f)
	}
	t.Peaks = func(row int) []ms.Peak { return rows[row].cells(c.samples) }
	return t
}

// number gives the groups their own IDs if those all differ and are positive, and otherwise counts them from 1.
func number(rows []row) (ids map[*group]int, own bool) {
	taken := map[int]bool{}
	for _, r := range rows {
		if r.id > 0 {
			taken[r.id] = true
		}
	}
	ids, own = map[*group]int{}, len(taken) == len(rows)
	for i, r := range rows {
		if ids[r.group] = i + 1; own {
			ids[r.group] = r.id
		}
	}
	return ids, own
}

// tableName names a table after its file, if it has no name. The command line names one by the path of its compound list.
func tableName(name, file string) string {
	if name == "Bookmark Table" || name == "Bookmarks" || name == "" && strings.HasSuffix(file, "_bookmarkedPeaks") {
		return result.Bookmarks
	}
	if ext := path.Ext(name); slices.Contains([]string{".csv", ".tsv", ".tab", ".txt"}, strings.ToLower(ext)) {
		name = strings.TrimSuffix(name[1+strings.LastIndexAny(name, `/\`):], ext)
	}
	return cmp.Or(strings.TrimSpace(name), strings.ToValidUTF8(file, "\ufffd"), "imported")
}

// tolerance returns elute's setting for an m/z tolerance, or nothing for one that makes no sense.
func tolerance(value float64, unit string) string {
	const widest = 2000
	if !(value > 0 && value <= widest) {
		return ""
	}
	if unit = strings.ToLower(unit); unit != "mda" {
		unit = "ppm"
	}
	return fmt.Sprintf("%s = %.6g\n", unit, value)
}
