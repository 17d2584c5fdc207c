package project

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/elute-ms/elute/internal/ms"
)

// deepest is far more than the nesting of any real project.
const deepest = 64

// mzroll reads the XML project, as the desktop program and the old command line write it.
type mzroll struct {
	*contents
	elements     []string // those that are open
	open         []*group // likewise
	sample       *sample
	compound     *compound
	list         string
	byName, byID map[string]*sample
	merge        string // the tolerance of untargeted groups
}

func (c *contents) readMzroll(in io.Reader) error {
	m := &mzroll{contents: c, byName: map[string]*sample{}, byID: map[string]*sample{}}
	decoder := xml.NewDecoder(in)
	decoder.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		charset, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return charset.NewDecoder().Reader(in), nil
	}
	for {
		token, err := decoder.Token()
		if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
			return fmt.Errorf("line %d: it is damaged or cut off (%s); copy or save the project again", syntax.Line, syntax.Msg)
		} else if errors.Is(err, io.EOF) {
			return errNoProject
		} else if err != nil {
			return err
		}
		switch e := token.(type) {
		case xml.StartElement:
			if m.elements == nil && e.Name.Local != "project" {
				return errNoProject
			}
			if err := m.start(e); err != nil {
				line, _ := decoder.InputPos()
				return fmt.Errorf("line %d, %s: %w", line, e.Name.Local, err)
			}
		case xml.EndElement:
			if e.Name.Local == "PeakGroup" {
				m.open = m.open[:len(m.open)-1]
			}
			if m.elements = m.elements[:len(m.elements)-1]; len(m.elements) == 0 {
				return m.finish()
			}
		}
	}
}

func (m *mzroll) start(e xml.StartElement) error {
	r := &record{fields: make(map[string]any, len(e.Attr))}
	for _, a := range e.Attr {
		r.fields[fold(a.Name.Local)] = a.Value
	}
	inside := ""
	if len(m.elements) > 0 {
		inside = m.elements[len(m.elements)-1]
	}
	if m.elements = append(m.elements, e.Name.Local); len(m.elements) > deepest {
		return errors.New("it is nested too deeply for a project")
	}
	switch name := e.Name.Local; {
	case name == "PeakGroup":
		m.startGroup(r)
	case len(m.open) > 0:
		return m.inGroup(m.open[len(m.open)-1], inside, e, r)
	case name == "sample":
		m.startSample(r)
	case name == "color" && inside == "sample":
		m.sample.Colour = colour(r.number("red"), r.number("blue"), r.number("green")) // El-MAVEN swaps the two
	case name == "polynomialAlignmentTransformation" && inside == "sample":
		for _, a := range e.Attr { // in order, under any names
			m.sample.polynomial = append(m.sample.polynomial, r.number(fold(a.Name.Local)))
		}
	case name == "database":
		m.list = r.text("name")
	case name == "compound":
		m.compound = m.addCompound(m.list, r)
	case name == "categories" && inside == "compound":
		for _, a := range e.Attr {
			m.compound.category = strings.Trim(m.compound.category+";"+a.Value, ";")
		}
	case name == "PeakDetectionParameters":
		m.merge = tolerance(cmp.Or(r.positive("masscutoffmerge"), r.positive("ppmmerge")), "ppm")
	}
	return r.err
}

func (m *mzroll) startSample(r *record) {
	m.sample = m.addSample(r)
	if first := m.byName[m.sample.Name]; first != nil {
		m.samples = m.samples[:len(m.samples)-1]
		m.warn("two samples are named %s, and peaks go by name, so they are taken as one", first.Name)
		m.sample = first
	}
	m.byName[m.sample.Name], m.byID[r.text("id")] = m.sample, m.sample
}

func (m *mzroll) startGroup(r *record) {
	g, siblings := newGroup(r), &m.groups
	if len(m.open) > 0 {
		siblings = &m.open[len(m.open)-1].children
	}
	g.used = map[*sample]bool{}
	*siblings, m.open = append(*siblings, g), append(m.open, g)
}

func (m *mzroll) inGroup(g *group, inside string, e xml.StartElement, r *record) error {
	switch name := e.Name.Local; {
	case name == "Peak":
		owner := r.text("sample")
		if owner == "" {
			return errors.New("it names no sample; the file is damaged, so copy or save the project again")
		}
		if m.byName[owner] == nil { // the command line lists none
			m.startSample(&record{fields: map[string]any{"name": owner}})
			m.sample.shown = unlisted
		}
		m.byName[owner].takeRole(r)
		m.addPeak(g, m.byName[owner], r)
	case name == "sample" && inside == "SamplesUsed":
		if s := m.byID[r.text("id")]; s != nil {
			g.used[s] = true
		}
	case name == "SamplesUsed" && len(e.Attr) > 0: // before version 1.0
		values := map[string]string{}
		for _, a := range e.Attr {
			values[a.Name.Local] = a.Value
		}
		for _, s := range m.samples {
			if value, ok := values["s"+strings.ReplaceAll(s.Name, "#", "_")]; ok {
				g.used[s] = value == "Used"
			}
		}
	}
	return r.err
}

// unlisted is the place of samples that only their peaks name.
const unlisted = 1<<31 - 1

func (m *mzroll) finish() error {
	if m.samples == nil && m.groups == nil { // other programs' files have the same root
		return errors.New("it holds no samples and no peak groups, so it is empty or no project of El-MAVEN")
	}
	if i := slices.IndexFunc(m.samples, func(s *sample) bool { return s.shown == unlisted }); i >= 0 {
		slices.SortFunc(m.samples[i:], func(a, b *sample) int { return ms.CompareNames(a.Name, b.Name) })
	}
	for _, g := range m.groups {
		if g.compound == (compoundKey{}) {
			g.settings = m.merge
		}
	}
	return nil
}
