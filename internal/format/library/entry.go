package library

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
)

// entry is what the keys of one entry have said.
type entry struct {
	ms.Reference
	title          string
	named, counted bool
	declared       int
	level          int
	// What hints at the precursor and the polarity, where they are not stated.
	mass, parent float64
	sign         ms.Polarity
	fault        string
	faultLine    int
}

var parentPattern = regexp.MustCompile(`Parent=([\d.]+)`)

// set takes a key, in lower case and without anything but letters.
func (r *reader) set(key string, value []byte) {
	number := func() float64 {
		x, _, ok := cutNumber(value)
		if !ok {
			return 0
		}
		return max(x, 0)
	}
	switch key {
	case "name", "compoundname":
		r.Name, r.named = cmp.Or(r.Name, xmlscan.String(value)), true
	case "title":
		r.title = xmlscan.String(value)
	case "id", "db", "spectrumid", "accession", "featureid":
		r.ID = cmp.Or(r.ID, xmlscan.String(value))
	case "formula", "moleculeformula", "molecularformula":
		r.Formula = xmlscan.String(value)
	case "precursortype", "adduct", "adductionname":
		r.Adduct = xmlscan.String(value)
	case "precursormz", "pepmass", "precursor", "selectedionmz":
		if mz := number(); mz > 0 {
			r.Precursor = mz
		} else if len(value) > 0 && value[0] >= '1' && value[0] <= '9' {
			r.fail("its precursor %.40q is not a number", value)
		}
	case "exactmass", "parentmass", "monoisotopicmass":
		r.mass = cmp.Or(number(), r.mass)
	case "mw":
		if bytes.ContainsAny(value, ".,") { // NIST's is a whole number, and no exact mass
			r.mass = cmp.Or(r.mass, number())
		}
	case "comment", "comments":
		if r.Precursor == 0 {
			if m := parentPattern.FindSubmatch(value); m != nil {
				r.parent, _ = strconv.ParseFloat(string(m[1]), 64)
			}
		}
	case "ionmode", "ionization", "polarity", "ionizationmode":
		word := strings.ToLower(string(value))
		r.Polarity = cmp.Or(packed.ParsePolarity(value), map[string]ms.Polarity{"p": ms.Positive, "n": ms.Negative}[word], r.Polarity)
	case "charge":
		r.sign = signOf(string(value))
	case "collisionenergy", "ce":
		if strings.HasPrefix(strings.ReplaceAll(string(value), " ", ""), "70eV") && r.level == 0 {
			r.level = 1
		}
	case "mslevel", "spectrumtype":
		// MS-DIAL's type is "Centroid", which says nothing of the level.
		if level, err := strconv.Atoi(strings.TrimPrefix(strings.ToUpper(string(value)), "MS")); err == nil {
			r.level = level
		}
	case "numpeaks", "numberofpeaks":
		var err error
		r.declared, err = strconv.Atoi(string(value))
		r.counted = err == nil
	}
}

func signOf(charge string) ms.Polarity {
	switch {
	case strings.HasSuffix(charge, "-") || strings.HasPrefix(charge, "-"):
		return ms.Negative
	case strings.HasSuffix(charge, "+"):
		return ms.Positive
	}
	return ms.UnknownPolarity
}

// complete works out what the keys left unsaid.
func (e *entry) complete() ms.Reference {
	e.Name = cmp.Or(e.Name, e.title, e.ID, fmt.Sprint("line ", e.Line))
	e.Polarity = cmp.Or(e.Polarity, signOf(strings.TrimPrefix(e.Adduct, "-")), e.sign)
	if e.Precursor = cmp.Or(e.Precursor, e.parent); e.Precursor > 0 || e.level == 1 && e.Adduct == "" { // electron ionisation has none
		return e.Reference
	}
	f, charge, err := chem.Parse(e.Formula)
	if err == nil {
		e.mass = f.Mass()
	}
	if a, known := e.ion(charge); known && e.mass > 0 {
		e.Precursor = a.MZ(e.mass)
	}
	return e.Reference
}

// ion returns the entry's adduct, given the charge of its formula. Only one that names none is taken to gain or lose a proton.
func (e *entry) ion(charge int) (a chem.Adduct, known bool) {
	if charge != 0 {
		return chem.Bare(charge), true
	}
	if !strings.Contains(e.Adduct, "M") {
		return chem.Protonated(int(e.Polarity)), e.Polarity != ms.UnknownPolarity
	}
	// Libraries leave out the sign, or the brackets too.
	sign := e.Polarity.String()
	for _, name := range []string{e.Adduct, e.Adduct + sign, "[" + strings.TrimRight(e.Adduct, "+-") + "]" + sign} {
		if a, err := chem.ParseAdduct(name); err == nil {
			return a, true
		}
	}
	return a, false
}

// WriteMGF writes one spectrum. more holds further keys and values, by turns.
func WriteMGF(w *bufio.Writer, r *ms.Reference, more ...string) {
	mode := ""
	if r.Polarity != ms.UnknownPolarity {
		mode = r.Polarity.Word()
	}
	fields := append([]string{"FEATURE_ID", r.ID, "NAME", r.Name, "PEPMASS", fmt.Sprintf("%.6f", r.Precursor), "IONMODE", mode, "ADDUCT", r.Adduct, "MSLEVEL", "2"}, more...)
	fmt.Fprintln(w, "BEGIN IONS")
	for i := 0; i < len(fields); i += 2 {
		if fields[i+1] != "" { // a name must not begin a line of its own
			fmt.Fprintf(w, "%s=%s\n", fields[i], strings.Join(strings.FieldsFunc(fields[i+1], unicode.IsControl), " "))
		}
	}
	for _, p := range r.Points {
		fmt.Fprintf(w, "%.6f %.7g\n", p.MZ, p.Intensity)
	}
	fmt.Fprint(w, "END IONS\n\n")
}
