package align

import (
	"cmp"
	"math"
	"slices"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
)

// mark is a landmark among those of all runs.
type mark struct {
	mz, raw, aligned float64
	height, weight   float32
	run              int32
	polarity         ms.Polarity
}

// match ties one run's landmark to its anchor.
type match struct {
	raw, target float64
	mz, mzError float64
	polarity    ms.Polarity
	weight      float64 // by height, about 1 on average
	// unbias makes up for the landmark's own pull on an anchor of few runs.
	unbias    float64
	anchor    int
	rawTarget float64 // the anchor's time before alignment
}

type consensus struct {
	marks    []mark
	groups   [][]mark
	matchers []matcher // one for each core
	count    int       // of all anchors so far
}

// matcher forms the anchors of some groups.
type matcher struct {
	matches [][]match // for each run
	tallest []int32   // for each run, one more than the place of its mark in an anchor
	widest  float64   // the largest drift
	anchors []anchor
	count   int      // of its anchors
	runsOf  []uint64 // a bit for each run in each anchor
	members []mark
	values  []float64
}

func newConsensus(runs []Run, widest float64, workers int) *consensus {
	c := new(consensus)
	for range max(workers, 1) {
		c.matchers = append(c.matchers, matcher{widest: widest, matches: make([][]match, len(runs)), tallest: make([]int32, len(runs))})
	}
	total := 0
	for i, run := range runs {
		c.matchers[0].matches[i], total = make([]match, 0, len(run.Landmarks)), total+len(run.Landmarks)
	}
	c.marks = dsp.Make[mark](total)
	var heights []float64
	for i, run := range runs {
		// Tall landmarks are the better measured, and what users look at first.
		const most = 4.0
		heights = heights[:0]
		for _, l := range run.Landmarks {
			heights = append(heights, l.Height)
		}
		typical := dsp.Quantile(heights, 0.7)
		for _, l := range run.Landmarks {
			weight := min(max(math.Sqrt(l.Height/typical), 1/most), most)
			c.marks = append(c.marks, mark{l.MZ, l.RT, l.RT, float32(l.Height), float32(weight), int32(i), l.Polarity})
		}
	}
	return c
}

// group cuts the marks into groups of one m/z, at the gaps between them.
func (c *consensus) group(tolerance ms.Tolerance) {
	slices.SortFunc(c.marks, func(a, b mark) int {
		if a.polarity == b.polarity && a.mz != b.mz {
			return cmp.Compare(a.mz, b.mz)
		}
		return cmp.Or(cmp.Compare(a.polarity, b.polarity), cmp.Compare(a.run, b.run), cmp.Compare(a.raw, b.raw))
	})
	c.groups = c.groups[:0]
	for start, i := 0, 1; i <= len(c.marks); i++ {
		first, last := c.marks[start], c.marks[i-1]
		// The limit on a group's width stops a chain of small gaps.
		if width := tolerance.At(last.mz); i == len(c.marks) || c.marks[i].polarity != last.polarity ||
			c.marks[i].mz-last.mz > width || c.marks[i].mz-first.mz > 4*width {
			c.groups, start = append(c.groups, c.marks[start:i]), i
		}
	}
}

// findOffsets measures each run's m/z offset, and takes it out of the marks.
func (c *consensus) findOffsets(tolerance ms.Tolerance, window float64, fits []Fit) {
	const (
		// searchPPM is the largest offset between runs that is looked for.
		searchPPM = 30
		// leastMatches keeps a chance match from setting an offset.
		leastMatches = 5
	)
	inDa := tolerance.PPM == 0
	c.group(ms.Tolerance{PPM: max(searchPPM, tolerance.PPM), MDa: tolerance.MDa})
	for run, matches := range c.match(window) {
		errors := map[ms.Polarity][]float64{}
		for _, m := range matches {
			e := 1e6 * m.mzError / m.mz
			if inDa {
				e = 1e3 * m.mzError
			}
			errors[m.polarity] = append(errors[m.polarity], e)
		}
		fits[run].Offsets = map[ms.Polarity]ms.Offset{}
		for polarity, e := range errors {
			switch {
			case len(e) < leastMatches:
			case inDa:
				fits[run].Offsets[polarity] = ms.Offset{MDa: dsp.Median(e)}
			default:
				fits[run].Offsets[polarity] = ms.Offset{PPM: dsp.Median(e)}
			}
		}
	}
	for i, m := range c.marks {
		c.marks[i].mz = fits[m.run].Offsets[m.polarity].Correct(m.mz)
	}
}

func (c *consensus) applyWarps(fits []Fit) {
	parallel.Parts(len(c.matchers), c.marks, func(_ int, marks []mark) {
		for i, m := range marks {
			marks[i].aligned = fits[m.run].Warp.Apply(m.raw)
		}
	})
}

// anchor is one compound's marks, at most one from each run.
type anchor struct {
	members    []mark
	target, mz float64
	rawTarget  float64
	number     int
}

// match forms anchors from marks that lie within a window of time, and returns
// each run's matches. They are valid until the next call.
func (c *consensus) match(window float64) [][]match {
	parallel.Parts(len(c.matchers), c.groups, func(k int, groups [][]mark) { c.matchers[k].match(groups, window) })
	// The first gathers them all, with the anchors numbered through.
	for k := range c.matchers {
		own := &c.matchers[k]
		for run, matches := range own.matches {
			for i := range matches {
				matches[i].anchor += c.count
			}
			if k > 0 {
				c.matchers[0].matches[run] = append(c.matchers[0].matches[run], matches...)
			}
		}
		c.count += own.count
	}
	return c.matchers[0].matches
}

func (c *matcher) match(groups [][]mark, window float64) {
	c.count = 0
	for i := range c.matches {
		c.matches[i] = c.matches[i][:0]
	}
	for _, group := range groups {
		if len(group) < 2 {
			continue
		}
		slices.SortStableFunc(group, func(a, b mark) int { return cmp.Compare(a.aligned, b.aligned) })
		c.anchors, c.members = c.anchors[:0], c.members[:0]
		c.findAnchors(group, window)
		c.runsOf = dsp.Zeros(c.runsOf, len(c.anchors)*c.words())
		for i := range c.anchors {
			for _, m := range c.anchors[i].members {
				c.runsOf[i*c.words()+int(m.run/64)] |= 1 << (m.run % 64)
			}
		}
		for i := range c.anchors {
			c.matchAnchor(&c.anchors[i])
		}
	}
}

func (c *matcher) words() int { return len(c.matches)/64 + 1 }

func (c *matcher) has(anchor int, run int32) bool {
	return c.runsOf[anchor*c.words()+int(run/64)]>>(run%64)&1 != 0
}

// findAnchors takes the fullest window of a group, and then searches on both sides of it.
func (c *matcher) findAnchors(group []mark, window float64) {
	if len(group) == 0 {
		return
	}
	best, count := 0, 0
	for from, to := 0, 0; from < len(group); from++ {
		for to < len(group) && group[to].aligned-group[from].aligned <= window {
			to++
		}
		if to-from > count {
			best, count = from, to-from
		}
	}
	c.addAnchor(group[best : best+count])
	c.findAnchors(group[:best], window)
	c.findAnchors(group[best+count:], window)
}

// addAnchor keeps each run's tallest mark: of two isomers, the same one is
// usually the taller in every run.
func (c *matcher) addAnchor(marks []mark) {
	start := len(c.members)
	for _, m := range marks {
		if place := c.tallest[m.run]; place == 0 {
			c.members = append(c.members, m)
			c.tallest[m.run] = int32(len(c.members))
		} else if m.height > c.members[place-1].height {
			c.members[place-1] = m
		}
	}
	members := c.members[start:]
	for _, m := range members {
		c.tallest[m.run] = 0
	}
	c.count++
	c.anchors = append(c.anchors, anchor{
		members:   members,
		target:    c.centre(members, func(m *mark) float64 { return m.aligned }),
		rawTarget: c.centre(members, func(m *mark) float64 { return m.raw }),
		number:    c.count,
		mz:        c.centre(members, func(m *mark) float64 { return m.mz }),
	})
}

// matchAnchor ties an anchor's marks to it. But a few runs that are badly aligned
// in the same way would hold each other there; so where a much fuller anchor
// nearby lacks a mark's run, the mark is tied to that one.
func (c *matcher) matchAnchor(own *anchor) {
	for _, m := range own.members {
		a, distance := own, c.widest
		for i := range c.anchors {
			other := &c.anchors[i]
			if d := math.Abs(other.target - m.aligned); len(other.members) >= 3*len(own.members) && d < distance && !c.has(i, m.run) {
				a, distance = other, d
			}
		}
		if n := float64(len(a.members)); n >= 2 {
			c.matches[m.run] = append(c.matches[m.run], match{
				raw: m.raw, target: a.target, rawTarget: a.rawTarget, anchor: a.number,
				mz: a.mz, mzError: m.mz - a.mz, polarity: m.polarity, weight: float64(m.weight), unbias: math.Sqrt(n / (n - 1)),
			})
		}
	}
}

// centre is the mean of the middle half of the members. A plain median would
// equal one run's own value, and make that run look perfect.
func (c *matcher) centre(members []mark, value func(*mark) float64) float64 {
	c.values = c.values[:0]
	for i := range members {
		c.values = append(c.values, value(&members[i]))
	}
	return dsp.MidMean(c.values)
}
