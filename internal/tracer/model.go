// Package tracer turns measured isotopologues into labelling. It corrects for
// natural abundance and tracer purity with a matrix that knows the resolution
// (Su, Lu and Rabinowitz 2017, doi:10.1021/acs.analchem.7b00396):
//
//  1. Each count of labels is a channel. Counts that the instrument cannot part share one.
//  2. For each count, work out the molecule's fine structure: the labels are heavy
//     as often as the tracer is pure, and all other atoms as in nature.
//  3. A line falls into the nearest channel, if it is too close to be parted from
//     it. Otherwise it is lost to the measurement. That gives a column of the matrix.
//  4. The amounts are those that fit the measurement best, with none negative.
package tracer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
)

const (
	// mostCounts bounds the label grid of one ion: 13C with 2H in a large lipid has 6,000.
	mostCounts = 20_000
	// telling is the share of a molecule from which a line bears on where a channel is traced.
	telling = 1e-3
)

// Ion is what a model is made for.
type Ion struct {
	Formula chem.Formula
	Sites   chem.Labels // how many atoms each tracer can label
	Gap     float64     // see Experiment.Gap
}

// Channel is one measured isotopologue.
type Channel struct {
	// Labels holds the count of labels, or all the counts that the instrument does not part.
	Labels []chem.Labels
	// Product holds those of them that a transition's product keeps.
	Product []chem.Labels
	// Shift is its mass above M0. Counts is the span of its counts, and Lines that of all lines that fall into it.
	Shift         float64
	Counts, Lines ms.Range
	// Room is the span around it that is nearer to it than to any line that it is parted from.
	Room ms.Range
}

// Model holds an ion's channels, lightest first, and what each count of labels puts into them.
type Model struct {
	Tracers  chem.Tracers
	Sites    chem.Labels
	Channels []Channel
	columns  [][]cell
}

type cell struct {
	row   int
	share float64
}

// count is a point of the label grid.
type count struct {
	labels  chem.Labels
	shift   float64
	channel int
}

// NewModel works out the matrix of an ion.
func (e *Experiment) NewModel(ion Ion) (*Model, error) {
	if n := (ion.Sites[0] + 1) * (ion.Sites[1] + 1); n > mostCounts {
		return nil, tooMany(n)
	}
	m := &Model{Tracers: e.Tracers, Sites: ion.Sites}
	grid := m.layChannels(ion.Gap)
	rest := ion.Formula
	var labelled [2][][]chem.Line
	for i, t := range e.Tracers {
		rest = rest.Plus(-ion.Sites[i], t.Light())
		labelled[i] = e.labelledLines(i, ion.Sites[i])
	}
	natural := naturalLines(rest)
	var strays []float64
	for _, c := range m.Channels {
		lines := natural
		for i := range e.Tracers {
			lines = convolve(lines, labelled[i][c.Labels[0][i]])
		}
		strays = m.addColumn(lines, grid, ion.Gap, strays)
	}
	m.findRoom(strays)
	return m, nil
}

func (m *Model) layChannels(gap float64) (grid []count) {
	for a := range m.Sites[0] + 1 {
		for b := range m.Sites[1] + 1 {
			grid = append(grid, count{labels: chem.Labels{a, b}, shift: m.Tracers.Shift(chem.Labels{a, b})})
		}
	}
	slices.SortFunc(grid, func(a, b count) int { return cmp.Compare(a.shift, b.shift) })
	for i, g := range grid {
		if i == 0 || g.shift-grid[i-1].shift >= gap {
			m.Channels = append(m.Channels, Channel{Lines: ms.Range{Min: g.shift}})
		}
		c := &m.Channels[len(m.Channels)-1]
		c.Labels, c.Lines.Max, grid[i].channel = append(c.Labels, g.labels), g.shift, len(m.Channels)-1
	}
	for i := range m.Channels {
		c := &m.Channels[i]
		// The count with the most of the first tracer stands for those that it is merged with.
		slices.SortFunc(c.Labels, func(a, b chem.Labels) int { return cmp.Compare(b[0], a[0]) })
		c.Shift, c.Counts = m.Tracers.Shift(c.Labels[0]), c.Lines
	}
	return grid
}

// addColumn deals a molecule's lines, which ascend, to the channels. It appends the telling ones that are lost to strays.
func (m *Model) addColumn(lines []chem.Line, grid []count, gap float64, strays []float64) []float64 {
	var column []cell
	for _, line := range lines {
		i := sort.Search(len(grid), func(i int) bool { return grid[i].shift >= line.Shift })
		if i == len(grid) || i > 0 && line.Shift-grid[i-1].shift < grid[i].shift-line.Shift {
			i--
		}
		if math.Abs(line.Shift-grid[i].shift) >= gap {
			if line.Share >= telling {
				strays = append(strays, line.Shift)
			}
			continue
		}
		row := grid[i].channel
		if len(column) == 0 || column[len(column)-1].row != row {
			column = append(column, cell{row: row})
		}
		column[len(column)-1].share += line.Share
		if span := &m.Channels[row].Lines; line.Share >= telling {
			*span = ms.Range{Min: min(span.Min, line.Shift), Max: max(span.Max, line.Shift)}
		}
	}
	m.columns = append(m.columns, column)
	return strays
}

func (m *Model) findRoom(others []float64) {
	for _, c := range m.Channels {
		others = append(others, c.Lines.Min, c.Lines.Max)
	}
	slices.Sort(others)
	for i := range m.Channels {
		c := &m.Channels[i]
		c.Room = ms.Range{Min: c.Lines.Min - UnitGap, Max: c.Lines.Max + UnitGap}
		if below := sort.SearchFloat64s(others, c.Lines.Min); below > 0 {
			c.Room.Min = max(c.Room.Min, (others[below-1]+c.Lines.Min)/2)
		}
		if above := sort.Search(len(others), func(j int) bool { return others[j] > c.Lines.Max }); above < len(others) {
			c.Room.Max = min(c.Room.Max, (others[above]+c.Lines.Max)/2)
		}
	}
}

// WithLoss returns the model of transitions, whose product and neutral loss bear
// their isotopes independently (Heinrich et al. 2018, doi:10.1038/s41598-018-36293-4).
// A quadrupole picks the precursor, so the loss is known at unit resolution only.
func (e *Experiment) WithLoss(product *Model, formula chem.Formula, sites chem.Labels) (*Model, error) {
	loss, err := e.NewModel(Ion{Formula: formula, Sites: sites, Gap: UnitGap})
	if err != nil {
		return nil, err
	}
	if n := len(product.Channels) * len(loss.Channels); n > mostCounts {
		return nil, tooMany(n)
	}
	m := &Model{Tracers: product.Tracers, Sites: product.Sites.Plus(loss.Sites)}
	for p, kept := range product.Channels {
		for l, lost := range loss.Channels {
			c := Channel{Product: kept.Labels, Shift: kept.Shift + lost.Shift}
			for _, a := range kept.Labels {
				for _, b := range lost.Labels {
					if !slices.Contains(c.Labels, a.Plus(b)) {
						c.Labels = append(c.Labels, a.Plus(b))
					}
				}
			}
			var column []cell
			for _, a := range product.columns[p] {
				for _, b := range loss.columns[l] {
					column = append(column, cell{a.row*len(loss.Channels) + b.row, a.share * b.share})
				}
			}
			m.Channels, m.columns = append(m.Channels, c), append(m.columns, column)
		}
	}
	return m, nil
}

func tooMany(n int) error {
	return fmt.Errorf("it has %d isotopologues, above the limit of %d", n, mostCounts)
}

// Name returns the name of a count of labels, or those of several with bars between them.
func (m *Model) Name(labels []chem.Labels) string {
	var names []string
	for _, l := range labels {
		names = append(names, m.Tracers.Name(l))
	}
	return strings.Join(names, " | ")
}

// Find returns the channel that holds a count of labels, of which a product keeps some, or -1.
func (m *Model) Find(labels, product chem.Labels) int {
	return slices.IndexFunc(m.Channels, func(c Channel) bool {
		return slices.Contains(c.Labels, labels) && (c.Product == nil || slices.Contains(c.Product, product))
	})
}

// Share returns how much of one channel's molecules shows in another.
func (m *Model) Share(of, in int) float64 {
	for _, c := range m.columns[of] {
		if c.row == in {
			return c.share
		}
	}
	return 0
}
