package compounds

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/suggest"
)

// heaviest, in Da, is far above any metabolite, and bounds the work on isotopes.
const heaviest = 20_000

// reader reads rows. The faults are those of the last one.
type reader struct {
	unit     float64
	row      table.Row
	faults   []error
	warnings []string
	common   *Index
}

func (r *reader) fail(column, format string, args ...any) {
	r.faults = append(r.faults, r.row.Errorf(column, format, args...))
}

// text returns a cell, or nothing if it is marked as missing.
func (r *reader) text(column string) string {
	if table.IsMissing(r.row.Text(column)) {
		return ""
	}
	return r.row.Text(column)
}

// number returns a cell that may be missing, as 0.
func (r *reader) number(column string) float64 {
	x, err := r.row.Float(column)
	if err != nil {
		r.faults = append(r.faults, err)
	}
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// mass returns a mass or m/z, and half a unit of its last digit.
func (r *reader) mass(column string) (x, rounding float64) {
	if x = r.number(column); x < 0 || x > heaviest {
		r.fail(column, "%q must lie between 0 and %d", r.row.Text(column), heaviest)
	}
	_, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	digits := len(decimals)
	// Zeros at the end count, where a spreadsheet has left them.
	if text := r.row.Text(column); !strings.ContainsAny(text, "eE") && strings.ContainsAny(text, ".,") {
		digits = max(digits, len(text)-1-strings.LastIndexAny(text, ".,"))
	}
	return x, math.Pow10(-digits) / 2
}

var inSeconds = regexp.MustCompile(`(?i)(?:[ _(\[]|rt)(?:s|secs?|seconds)[)\]]?$|seconds`)

// time returns a time in minutes. El-MAVEN's lists mark an unknown one as 0 or -1.
func (r *reader) time(column string) float64 {
	unit := r.unit
	for _, header := range []string{r.row.Header("expectedRt"), r.row.Header(column)} { // a window is in its time's unit, unless it says
		if inSeconds.MatchString(header) {
			unit = Seconds
		} else if strings.Contains(strings.ToLower(header), "min") {
			unit = Minutes
		}
	}
	return max(0, r.number(column)) * unit
}

func (r *reader) read(row table.Row) (c chem.Compound, ok bool) {
	r.row, r.faults = row, nil
	c = chem.Compound{Name: row.Text("compound"), ID: r.text("id"), Category: r.text("category"), RT: r.time("expectedRt"), RTWindow: r.time("rt_window")}
	for synonym := range strings.FieldsFuncSeq(r.text("synonyms"), func(c rune) bool { return c == ';' || c == '|' }) {
		c.Synonyms = append(c.Synonyms, strings.TrimSpace(synonym))
	}
	r.readIdentity(&c)
	r.readIon(&c)
	r.readSites(&c)
	if c.Formula == (chem.Formula{}) && c.Mass == 0 && c.MZ == 0 && c.Transitions == nil && r.faults == nil && !r.lookUp(&c) {
		r.warnings = append(r.warnings, fmt.Sprintf("%s, row %d: %.60q has no formula, m/z, mass or transition, and is left out", row.Path(), row.Number, c.Name))
		return c, false
	}
	if c.Name == "" && c.Transitions != nil {
		c.Name = cmp.Or(c.ID, row.Text("precursorMz")+"/"+row.Text("productMz"))
	}
	c.Name = cmp.Or(c.Name, c.ID, r.text("formula"), r.text("mz"), r.text("mass"), r.text("precursorMz"))
	return c, r.faults == nil
}

func (r *reader) formula(column string) (f chem.Formula, charge int) {
	if r.text(column) == "" {
		return f, 0
	}
	f, charge, err := chem.Parse(r.text(column))
	if err != nil {
		r.fail(column, "%v", err)
	} else if f.Mass() > heaviest {
		r.fail(column, "its mass is above the limit of %d", heaviest)
	}
	return f, charge
}

// readIdentity reads what is to be looked for.
func (r *reader) readIdentity(c *chem.Compound) {
	c.Formula, c.Charge = r.formula("formula")
	c.Charged, c.Sign = c.Charge != 0, cmp.Compare(c.Charge, 0)
	var ofMass, ofQ1 float64
	c.MZ, c.Rounding = r.mass("mz")
	c.Mass, ofMass = r.mass("mass")
	t := chem.Transition{Energy: math.Abs(r.number("collisionEnergy"))} // Sciex gives it the sign of the polarity
	t.Q1, ofQ1 = r.mass("precursorMz")
	t.Q3, t.Rounding = r.mass("productMz")
	t.Product, _ = r.formula("productFormula")
	switch {
	case t.Q3 > 0 && t.Q1 == 0 && c.MZ == 0:
		r.fail("productMz", "a product needs its precursor, in a column precursorMz or Q1")
	case t.Q3 > 0:
		t.Q1 = cmp.Or(t.Q1, c.MZ)
		c.Transitions, c.MZ, c.Rounding = []chem.Transition{t}, 0, 0
	case c.MZ == 0 && t.Q1 > 0: // a precursor alone is an ion of the survey scans
		c.MZ, c.Rounding = t.Q1, ofQ1
	case c.MZ == 0:
		c.Rounding = ofMass
	}
}

// readIon reads which ion it is to be looked for as.
func (r *reader) readIon(c *chem.Compound) {
	polarity, charge := r.signed("polarity"), r.signed("charge")
	// A charge of 1 is as often a magnitude as a sign, so a polarity overrules it.
	if !c.Charged {
		c.Sign = cmp.Compare(cmp.Or(polarity, min(charge, 0)), 0)
		c.Charge = cmp.Or(charge, polarity)
		if c.Sign == 0 && strings.Contains(r.row.Text("charge"), "+") {
			c.Sign = 1
		}
		c.Charge = max(c.Charge, -c.Charge) * cmp.Or(c.Sign, 1)
	}
	if r.text("adduct") == "" {
		return
	}
	a, err := chem.ParseAdduct(r.text("adduct"))
	if err != nil {
		r.fail("adduct", "%v", err)
	} else if a.Charge*polarity < 0 {
		r.fail("adduct", "%s does not have the polarity %q", a.Name, r.row.Text("polarity"))
	}
	c.Adduct, c.Charge, c.Sign = &a, a.Charge, cmp.Compare(a.Charge, 0)
}

var chargePattern = regexp.MustCompile(`^'?([+-]?)(\d{0,2})(?:[.,]0*)?([+-]?)$`)

// signed reads +, -, pos, negative, -1 or 2+.
func (r *reader) signed(column string) int {
	text := strings.NewReplacer("−", "-", "–", "-", " ", "").Replace(r.row.Text(column))
	m := chargePattern.FindStringSubmatch(text)
	switch word := strings.TrimPrefix(suggest.Fold(text), "esi"); {
	case text != "-" && table.IsMissing(text) || word == "both" || word == "neutral":
		return 0
	case m != nil:
		n, _ := strconv.Atoi(cmp.Or(m[1], m[3]) + cmp.Or(m[2], "1"))
		return n
	case word == "p" || strings.HasPrefix(word, "pos") || word == "" && strings.HasSuffix(text, "+"):
		return 1
	case word == "n" || strings.HasPrefix(word, "neg") || word == "" && strings.HasSuffix(text, "-"):
		return -1
	}
	fault := r.row.Errorf(column, "%q is no %s; write + or -, or a number with its sign", r.row.Text(column), column)
	if column == "polarity" { // both are searched, which loses nothing
		r.warnings = append(r.warnings, fault.Error()+"; it is taken as unknown")
	} else {
		r.faults = append(r.faults, fault)
	}
	return 0
}

// carbonsPattern is how GC-MS names the metabolite's own carbons in a fragment: C2-C5.
var carbonsPattern = regexp.MustCompile(`^C(\d{1,3})-?C(\d{1,3})$`)

func (r *reader) readSites(c *chem.Compound) {
	text := r.text("sites")
	n, err := strconv.Atoi(text)
	if m := carbonsPattern.FindStringSubmatch(text); m != nil {
		first, _ := strconv.Atoi(m[1])
		last, _ := strconv.Atoi(m[2])
		n, err = last-first+1, nil
	} else if text == "" || suggest.Fold(r.row.Header("sites")) == "fragment" { // that word has other uses
		return
	}
	if c.Sites = n; err != nil || n < 1 {
		r.fail("sites", "%q is no number of atoms that can be labelled, such as 4 or C2-C5", text)
	}
}

// lookUp gives a bare name the formula of the common metabolite that it names.
func (r *reader) lookUp(c *chem.Compound) bool {
	if r.common == nil {
		r.common = NewIndex(Common())
	}
	known := r.common.Find(c.Name)
	if known != nil {
		c.Formula, c.Category = known.Formula, cmp.Or(c.Category, known.Category)
		if c.Charged = known.Charged; c.Charged {
			c.Charge, c.Sign = known.Charge, known.Sign
		}
	}
	return known != nil
}
