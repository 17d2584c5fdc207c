package chem

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// mostAtoms is far above any metabolite's, and keeps counts from overflowing.
const mostAtoms = 100_000

var (
	// A heavy atom is [13]C, [13C] or (13C).
	atomPattern = regexp.MustCompile(`^(?:\[(\d+)\]([A-Z][a-z]?)|[\[(](\d+)([A-Z][a-z]?)[\])]|([A-Z][a-z]?))`)
	// A charge is +, ++, +2, or 2+ after a square bracket. In NH4+ the 4 counts atoms.
	chargePattern = regexp.MustCompile(`^(.*?)(?:([+-])([1-9]\d?)|(\++|-+))$`)
	wrappedIon    = regexp.MustCompile(`^(\[\D.*\]|\[\[.*\])([1-9]\d?)([+-])$`)
	// Spaces are passed over, which would make one count of the two numbers in C5 13C.
	partedNumbers = regexp.MustCompile(`[\d₀-₉][ \x{a0}]+\d`)
	// One digit is left to be a count, as in 2H2O.
	leadingNumber = regexp.MustCompile(`^\d{2,}[A-Z][a-z]?`)
)

// Parse reads a formula and its charge. It takes brackets, as in Ca(OH)2; parts
// joined by dots, as in CuSO4.5H2O; heavy atoms, as in [13]C6H12O6 and C2D3O2;
// and a charge at the end, as in C5H14NO+, C6H5O7-3 and [C6H5O7]3-.
func Parse(text string) (f Formula, charge int, err error) {
	if partedNumbers.MatchString(text) {
		return f, 0, fmt.Errorf("%.80q is not a formula: a space parts two numbers; write a heavy atom like [13]C, a charge like -3, and a dot before a further part", text)
	}
	body, charge := cutCharge(plain(text))
	for part := range strings.SplitSeq(body, ".") {
		p := parser{rest: part, err: bareIsotope(part)}
		times := p.count()
		atoms := p.group(0)
		if p.err == nil && p.rest != "" {
			p.fail("it makes no sense from %q on", p.rest)
		} else if p.err == nil && atoms == (Formula{}) {
			p.fail("a part of it has no atoms")
		}
		if f = f.Plus(times, atoms); p.err == nil && slices.Max(f[:]) > mostAtoms {
			p.fail("it has more than %d atoms of one element", mostAtoms)
		}
		if body == "" {
			p.err = errors.New("it is empty")
		}
		if p.err != nil {
			return Formula{}, 0, fmt.Errorf("%.80q is not a formula: %w", text, p.err)
		}
	}
	return f, charge, nil
}

// bareIsotope faults text that begins as 13C6 does, where the mass number would be read as a count of what follows.
func bareIsotope(text string) error {
	name := leadingNumber.FindString(text)
	for _, e := range &elements {
		if slices.ContainsFunc(e.isotopes, func(i isotope) bool { return i.name == name }) {
			return fmt.Errorf("%s may be a count or an isotope; write a heavy atom like [13]C, and a count after its element", name)
		}
	}
	return nil
}

// MustParse is Parse for the neutral formulas that are written in the program.
func MustParse(text string) Formula {
	f, _, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return f
}

// plain undoes the typography of a formula that was copied from a page.
func plain(text string) string {
	return strings.Map(func(c rune) rune {
		switch {
		case c == ' ' || c == '\u00a0':
			return -1
		case c >= '₀' && c <= '₉':
			return '0' + c - '₀'
		case c == '−' || c == '–' || c == '⁻':
			return '-'
		case c == '⁺':
			return '+'
		case c == '·' || c == '•':
			return '.'
		}
		return c
	}, text)
}

func cutCharge(text string) (body string, charge int) {
	if m := wrappedIon.FindStringSubmatch(text); m != nil {
		charge, _ = strconv.Atoi(m[3] + m[2])
		return m[1], charge
	}
	m := chargePattern.FindStringSubmatch(text)
	if m == nil {
		return text, 0
	}
	charge, _ = strconv.Atoi(m[2] + m[3])
	return m[1], charge + strings.Count(m[4], "+") - strings.Count(m[4], "-")
}

// parser reads atoms and brackets. Its first error sticks.
type parser struct {
	rest string
	err  error
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
}

// count reads a number, which is 1 where none is written.
func (p *parser) count() int {
	digits := p.rest[:len(p.rest)-len(strings.TrimLeft(p.rest, "0123456789"))]
	p.rest = p.rest[len(digits):]
	n, err := strconv.Atoi(cmp.Or(digits, "1"))
	if err != nil || n > mostAtoms {
		p.fail("the count %.20s is too large", digits)
		return 1
	}
	if len(digits) > 1 && digits[0] == '0' {
		p.fail("%q begins with a zero; is the letter O meant?", digits)
	}
	return n
}

// group reads up to a closing bracket, or to the end.
func (p *parser) group(depth int) (f Formula) {
	const deepest = 10
	for p.err == nil && p.rest != "" {
		var part Formula
		if m := atomPattern.FindStringSubmatch(p.rest); m != nil {
			p.rest = p.rest[len(m[0]):]
			part[p.element(m[1]+m[3], m[2]+m[4]+m[5])] = 1
		} else if kind := strings.IndexByte("([", p.rest[0]); kind >= 0 && depth < deepest {
			p.rest = p.rest[1:]
			part = p.group(depth + 1)
			var closed bool
			if p.rest, closed = strings.CutPrefix(p.rest, ")]"[kind:kind+1]); !closed {
				p.fail("a bracket is not closed")
			}
		} else {
			break
		}
		if f = f.Plus(p.count(), part); slices.Max(f[:]) > mostAtoms {
			p.fail("it has more than %d atoms of one element", mostAtoms)
		}
	}
	return f
}

// element returns the place of an element, or of one of its heavy atoms.
func (p *parser) element(massNumber, symbol string) int {
	i := indexOf(symbol)
	if i >= 0 && massNumber != "" && elements[i].isotopes[0].name != massNumber+symbol {
		i = slices.IndexFunc(elements[:], func(e element) bool { return e.isotopes[0].name == massNumber+symbol })
	}
	if i < 0 {
		p.fail("%q is no element or heavy atom that elute knows", massNumber+symbol)
	}
	return max(i, 0)
}
