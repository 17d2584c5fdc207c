package project

import (
	"cmp"
	"math"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// group is a peak group as a project describes it.
type group struct {
	id                 int // the one that users see
	table              string
	tag, adduct, srmID string
	compound           compoundKey
	expectedMZ, rank   float64
	mark               result.Mark
	manual             bool
	inherits           bool             // its parent's way of integration
	settings           string           // as TOML
	used               map[*sample]bool // those that took part; if it is empty, the selected ones did
	peaks              []peak
	children           []*group
}

func newGroup(r *record) *group {
	const manual, inherited = 0, 3
	integration := r.integer("integrationtype", -1)
	g := &group{
		id: r.integer("tablegroupid", r.integer("groupid", 0)), table: cmp.Or(r.text("tablename"), r.text("searchtablename")),
		tag: r.text("tagstring"), adduct: r.text("adductname"), srmID: r.text("srmid"),
		compound:   compoundKey{r.text("compounddb"), r.text("compoundname"), r.text("compoundid")},
		expectedMZ: r.positive("expectedmz"), rank: r.number("grouprank"),
		manual: integration == manual, inherits: integration == inherited,
	}
	switch r.text("label") { // a letter, or its code
	case "g", "103":
		g.mark = result.Good
	case "b", "98":
		g.mark = result.Bad
	}
	return g
}

// peak is a peak as it is stored, with the sample's scaling in its intensities.
type peak struct {
	ms.Peak
	sample *sample
	baseMZ float64
	counts bool // in its group's mean m/z and time
}

// peakFields are those that addPeak reads.
const peakFields = `pos rt rtmin rtmax peakmz basemz peakintensity peakbaselinelevel peakarea peakareacorrected
peakareatop peakareatopcorrected nonoiseobs quality fromblanksample`

func (c *contents) addPeak(g *group, s *sample, r *record) {
	p := peak{sample: s, baseMZ: r.positive("basemz"), Peak: ms.Peak{
		Origin: ms.Detected, RT: r.number("rt"), RTMin: r.number("rtmin"), RTMax: r.number("rtmax"),
		Height: r.number("peakintensity"), Baseline: r.number("peakbaselinelevel"),
		Area: r.number("peakareacorrected"), AreaNotCorrected: r.number("peakarea"),
		AreaTop: r.number("peakareatopcorrected"), AreaTopNotCorrected: r.number("peakareatop"),
		Points: max(r.integer("nonoiseobs", 0), 0), Quality: r.number("quality"),
	}}
	p.MZ, p.Centre, p.counts = cmp.Or(r.positive("peakmz"), p.baseMZ), p.RT, p.baseMZ > 0 && r.number("pos") != 0
	if r.fields["peakareatopcorrected"] == nil && !math.IsNaN(p.AreaTopNotCorrected) {
		p.AreaTop, c.uncorrected = p.AreaTopNotCorrected, true
	}
	if p.strength() == 0 { // what integration by hand leaves where there was no signal
		p.Origin = ms.Absent
	}
	g.peaks = append(g.peaks, p)
}

// strength is the height, or else what the file has in its place.
func (p *peak) strength() float64 {
	for _, y := range [...]float64{p.Height, p.AreaTopNotCorrected, p.AreaTop, p.AreaNotCorrected, p.Area} {
		if y > 0 {
			return y
		}
	}
	return 0
}

// cells returns the group's peak in each of the samples, with their scaling taken out.
func (g *group) cells(samples []*sample) []ms.Peak {
	cells := make([]ms.Peak, len(samples))
	for i, s := range samples {
		if g.used[s] || len(g.used) == 0 && s.selected {
			cells[i].Origin = ms.Absent
		}
	}
	for _, p := range g.peaks {
		for _, y := range [...]*float64{&p.Height, &p.Baseline, &p.Area, &p.AreaNotCorrected, &p.AreaTop, &p.AreaTopNotCorrected} {
			*y /= p.sample.Scaling
		}
		if g.manual && p.Origin == ms.Detected {
			p.Origin = ms.Edited
		}
		cells[p.sample.column] = p.Peak
	}
	return cells
}

// dropRivals keeps the strongest peak of each sample, and returns how many went.
func (g *group) dropRivals() int {
	places, all := make(map[*sample]int, len(g.peaks)), g.peaks
	g.peaks = g.peaks[:0]
	for _, p := range all {
		if i, ok := places[p.sample]; !ok {
			places[p.sample], g.peaks = len(g.peaks), append(g.peaks, p)
		} else if p.strength() > g.peaks[i].strength() {
			g.peaks[i] = p
		}
	}
	return len(all) - len(g.peaks)
}

// measure gives a feature what projects do not store, by El-MAVEN's rules: the mean m/z and time of
// the peaks that count, or else those of the strongest; the outermost bounds; and the best quality.
func (g *group) measure(f *result.Feature) {
	f.MZ, f.RT, f.RTMin, f.RTMax, f.Quality = math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()
	var mz, rt, n, strongest float64
	for i := range g.peaks {
		p := &g.peaks[i]
		if p.counts {
			mz, rt, n = mz+p.baseMZ, rt+p.RT, n+1
		}
		if p.Origin == ms.Absent {
			continue
		}
		if p.strength() > strongest {
			f.MZ, f.RT, strongest = cmp.Or(p.baseMZ, p.MZ, math.NaN()), p.RT, p.strength()
		}
		f.RTMin, f.RTMax, f.Quality = -greater(-f.RTMin, -p.RTMin), greater(f.RTMax, p.RTMax), greater(f.Quality, p.Quality)
	}
	if n > 0 {
		f.MZ, f.RT = mz/n, rt/n
	}
}

// greater passes over NaN.
func greater(a, b float64) float64 {
	if math.IsNaN(a) || b > a {
		return b
	}
	return a
}
