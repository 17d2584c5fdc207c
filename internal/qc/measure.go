package qc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/suggest"
)

// Settings choose the metrics and their definitions.
type Settings struct {
	Definitions     string `setting:"definitions" choices:"psi|msquality" help:"Whose definitions qc.csv follows: those of today's PSI-MS vocabulary, or the MsQuality package's own."`
	FilterEmpty     bool   `setting:"filter-empty" help:"Before any metric, leave out the points that are not above zero, and the scans that then have none."`
	Metrics         string `setting:"metrics" help:"Write only these metrics: names or accessions, with commas. Runs are judged alike whichever are chosen."`
	Identifications string `setting:"identifications" path:"" help:"The identified scans: an mzIdentML or mzTab file, a folder of those, or a table with the columns sample and scan."`
}

// Defaults returns the default settings.
func Defaults() Settings { return Settings{Definitions: "psi"} }

// Choice returns a test of whether a value is among the chosen metrics.
func (s *Settings) Choice() (func(*Value) bool, error) {
	chosen := map[string]bool{}
	for _, word := range strings.FieldsFunc(s.Metrics, func(c rune) bool { return c == ',' || c == ';' || c == ' ' }) {
		known := metricNames()
		for term := range vocabulary {
			known = append(known, term.String())
		}
		i := slices.IndexFunc(known, func(name string) bool { return suggest.Fold(name) == suggest.Fold(word) })
		if i < 0 {
			nearest, _ := suggest.Nearest(word, metricNames())
			return nil, fmt.Errorf("there is no metric %q; the nearest is %q", word, nearest)
		}
		chosen[known[i]] = true
	}
	return func(v *Value) bool { return len(chosen) == 0 || chosen[v.Metric] || chosen[v.Term.String()] }, nil
}

// Value is a metric of a run: one number, or one for each element.
type Value struct {
	Metric   string
	Term     Term
	Level    int    // 0 where it has none
	Args     string // name=value, with commas
	Elements []string
	Numbers  []float64
}

// Element names one of the numbers. A lone number has no name.
func (v *Value) Element(i int) string {
	if v.Elements == nil {
		return ""
	}
	return v.Elements[i]
}

// The elements of the metrics, as MsQuality spells them.
var (
	ends          = []string{"min", "max"}
	percents      = []string{"0%", "25%", "50%", "75%", "100%"}
	quarters      = []string{"Quarter1", "Quarter2", "Quarter3", "Quarter4"}
	quartiles     = []string{"Q1", "Q2", "Q3"}
	overPrevious  = []string{"Q2/Q1", "Q3/Q2", "Q4/Q3"}
	overFirst     = []string{"Q2/Q1", "Q3/Q1", "Q4/Q1"}
	identifiedArg = [...]string{"identificationLevel=all", "identificationLevel=identified", "identificationLevel=unidentified"}
)

// The selections of scans, as places in identifiedArg.
const (
	allScans = iota
	identifiedScans
	unidentifiedScans
)

// measurer gathers the values of a run.
type measurer struct {
	*Record
	all        *series
	identified map[int]bool // by place; nil without identifications
	// allStandIn takes all scans for the identified and the unidentified alike, as MsQuality does when it is given none.
	allStandIn bool
	// infinite keeps the infinite values that MsQuality gives, as for a ratio over zero. Otherwise they are missing.
	infinite bool
	values   []Value
	// What the next values are of.
	level     int
	scope     string // an argument that marks a part of the run, for which no term stands
	selection int
	deepest   int
	levels    map[int]*series
}

// Measure returns the metrics of a record. identified holds the places of its identified scans, and is nil if none are known.
func Measure(r *Record, settings Settings, identified map[int]bool) []Value {
	scans := make([]*Scan, 0, len(r.Scans))
	m := &measurer{Record: r, identified: identified, deepest: 2, allStandIn: settings.Definitions == "msquality" && settings.Identifications == ""}
	m.infinite = settings.Definitions == "msquality"
	for i := range r.Scans {
		scan := &r.Scans[i]
		if settings.FilterEmpty && scan.Positive.Count == 0 {
			continue
		}
		if settings.FilterEmpty {
			filtered := *scan
			filtered.All, scan = scan.Positive, &filtered
		}
		scans, m.deepest = append(scans, scan), max(m.deepest, scan.Level)
	}
	whole := newSeries(scans)
	if m.use(whole); settings.Definitions == "msquality" {
		m.msQuality()
		m.beyondMsQuality()
	} else {
		m.psi()
		m.beyondMsQuality()
		m.eachPolarity(whole)
	}
	if m.use(whole); len(r.Transitions) > 0 {
		m.transitions()
	}
	return m.values
}

func (m *measurer) use(scans *series) {
	m.all, m.levels, m.level, m.scope = scans, map[int]*series{}, 0, ""
}

// at turns to an MS level, and returns its scans.
func (m *measurer) at(level int) *series {
	if m.level = level; m.levels[level] == nil {
		m.levels[level] = m.all.where(func(s *Scan) bool { return s.Level == level })
	}
	return m.levels[level]
}

// eachPolarity measures each polarity of a run that switches.
func (m *measurer) eachPolarity(whole *series) {
	var parts []*series
	for _, p := range []ms.Polarity{ms.Positive, ms.Negative} {
		parts = append(parts, whole.where(func(s *Scan) bool { return s.Polarity == p }))
	}
	for i := 0; i < len(parts) && len(parts[0].scans) > 0 && len(parts[1].scans) > 0; i++ {
		m.use(parts[i])
		m.scope = "polarity=" + parts[i].scans[0].Polarity.Word()
		m.psi()
		m.beyondMsQuality()
	}
}

// eachSelection turns to all scans of a series, the identified and the unidentified.
func (m *measurer) eachSelection(s *series, measure func(*series)) {
	for m.selection = range identifiedArg {
		if m.selection == allScans || m.identified == nil && m.allStandIn {
			measure(s)
		} else if m.identified != nil {
			measure(s.where(func(scan *Scan) bool { return m.identified[scan.Place] == (m.selection == identifiedScans) }))
		}
	}
	m.selection = allScans
}

func (m *measurer) add(metric string, term Term, args string, elements []string, numbers ...float64) {
	if m.scope != "" {
		term, args = none, strings.TrimPrefix(args+","+m.scope, ",")
	}
	if !m.infinite {
		numbers = slices.Clone(numbers)
		for i, x := range numbers {
			if !isFinite(x) {
				numbers[i] = missing
			}
		}
	}
	m.values = append(m.values, Value{metric, term, m.level, args, elements, numbers})
}

// addSelected adds a value of the current selection, with a term for each selection.
func (m *measurer) addSelected(metric string, terms [3]Term, elements []string, numbers ...float64) {
	m.add(metric, terms[m.selection], identifiedArg[m.selection], elements, numbers...)
}

// byLevel picks the term of the current level, from those of MS1, MS2 and so on.
func (m *measurer) byLevel(terms ...Term) Term {
	if m.level < 1 || m.level > len(terms) {
		return none
	}
	return terms[m.level-1]
}

// addLogRatios adds both kinds of quartile ratio. Only those over the previous quartile have a term.
func (m *measurer) addLogRatios(mode string, term Term, x []float64) {
	previous, first := logRatios(x)
	m.add("ticQuartileToQuartileLogRatio", m.byLevel(term), "mode="+mode+",relativeTo=previous", overPrevious, previous...)
	m.add("ticQuartileToQuartileLogRatio", none, "mode="+mode+",relativeTo=Q1", overFirst, first...)
}

// addCounts adds what both definitions count alike.
func (m *measurer) addCounts(s *series) {
	m.add("numberSpectra", m.byLevel(59, 60), "", nil, float64(len(s.scans)))
	m.add("numberEmptyScans", m.byLevel(99, 100, 101), "", nil, count(s.tic, func(y float64) bool { return y == 0 }))
}

// addPrecursors adds the metrics of some precursors' intensities and charges.
func (m *measurer) addPrecursors(intensities, charges []float64) {
	q := quantiles(intensities, 0.05, 0.25, 0.5, 0.75, 0.95)
	m.addSelected("precursorIntensityQuartiles", [3]Term{116, 161, 162}, quartiles, q[1:4]...)
	m.addSelected("precursorIntensityMean", [3]Term{117, 163, 164}, nil, mean(intensities))
	m.addSelected("precursorIntensitySd", [3]Term{118, 165, 166}, nil, deviation(intensities))
	m.addSelected("extentIdentifiedPrecursorIntensity", [3]Term{1: 157}, nil, q[4]/q[0])
	charged := func(z float64) float64 { return count(charges, func(c float64) bool { return c == z }) }
	for i, z := range []float64{1, 3, 4} {
		ratio := missing
		if charged(2) > 0 {
			ratio = charged(z) / charged(2)
		}
		m.addSelected(fmt.Sprintf("ratioCharge%gover2", z), [3]Term{Term(167 + 2*i), Term(168 + 2*i)}, nil, ratio)
	}
	m.addSelected("meanCharge", [3]Term{173, 174}, nil, mean(charges))
	m.addSelected("medianCharge", [3]Term{175, 176}, nil, median(charges))
}
