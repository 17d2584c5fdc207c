package maven

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"strconv"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// WriteMzroll writes a project in the XML of El-MAVEN's desktop application.
// The format has no place for scaling, so the intensities include it.
func WriteMzroll(w *bufio.Writer, v *result.View) error {
	fmt.Fprint(w, xml.Header, `<project mzrollVersion="1.0">`, "\n<samples>\n")
	for i := range v.Columns {
		c := &v.Columns[i]
		red, green, blue := colourOf(c)
		writeTag(w, "sample", ">", []field{{"name", c.Name}, {"id", i + 1}, {"filename", c.Path}, {"sampleOrder", i}, {"setName", c.Set}, {"isSelected", 1}})
		// El-MAVEN's own files have these two swapped.
		writeTag(w, "color", "/></sample>", []field{{"red", red}, {"blue", green}, {"green", blue}, {"alpha", 1}})
	}
	fmt.Fprint(w, "</samples>\n<PeakGroups>\n")
	groups := groupsOf(v)
	for _, g := range groups {
		if g.parent != nil {
			continue
		}
		if err := writeGroupElement(w, v, g); err != nil {
			return err
		}
	}
	fmt.Fprint(w, "</PeakGroups>\n")
	writeTag(w, "database", ">", []field{{"name", listName}})
	for _, g := range compoundsOf(groups) {
		writeTag(w, "compound", ">", attributes(storedCompound(g)))
		if g.Category != "" {
			writeTag(w, "categories", "/>", []field{{"category0", g.Category}})
		}
		fmt.Fprint(w, "</compound>\n")
	}
	_, err := fmt.Fprint(w, "</database>\n</project>\n")
	return err
}

func writeGroupElement(w *bufio.Writer, v *result.View, g *group) error {
	const plainType, adductType, isotopeType = 0, 2, 5
	peaks, err := g.peaks(v)
	if err != nil {
		return err
	}
	kind := plainType
	if g.isLabelled() {
		kind = isotopeType
	} else if g.parent != nil && g.Adduct != g.parent.Adduct {
		kind = adductType
	}
	label := 0 // the code of its letter
	if letter := g.label(); letter != "" {
		label = int(letter[0])
	}
	fields := []field{
		{"groupId", g.ID}, {"tagString", g.tag}, {"metaGroupId", g.meta}, {"expectedRtDiff", orUnknown(g.rtError())}, {"groupRank", g.Rank},
		{"expectedMz", result.OrNone(g.ExpectedMZ)}, {"label", label}, {"type", kind},
	}
	if g.Compound != "" {
		fields = append(fields, []field{{"compoundId", g.id}, {"compoundDB", listName}, {"compoundName", g.name}, {"formula", g.Formula}}...)
	}
	writeTag(w, "PeakGroup", "><SamplesUsed>", fields)
	for i := range peaks {
		if peaks[i].Origin != ms.Unscanned {
			fmt.Fprintf(w, `<sample id="%d"/>`, i+1)
		}
	}
	fmt.Fprint(w, "</SamplesUsed>\n")
	for i := range peaks {
		if p, c := &peaks[i], &v.Columns[i]; hasSignal(p) {
			writeTag(w, "Peak", "/>", append(attributes(storedPeak(g, p, c)), field{"groupNum", g.ID}, field{"sample", c.Name}))
		}
	}
	if len(g.children) > 0 {
		fmt.Fprint(w, "<children>\n")
		for _, child := range g.children {
			if err := writeGroupElement(w, v, child); err != nil {
				return err
			}
		}
		fmt.Fprint(w, "</children>\n")
	}
	_, err = fmt.Fprint(w, "</PeakGroup>\n")
	return err
}

func attributes(values []stored) (fields []field) {
	for _, s := range values {
		fields = append(fields, field{s.attribute, s.value})
	}
	return fields
}

func writeTag(w *bufio.Writer, name, end string, fields []field) {
	fmt.Fprint(w, "<", name)
	for _, f := range fields {
		text := fmt.Sprint(f.value)
		if x, ok := f.value.(float64); ok {
			if !isNumber(x) {
				continue
			}
			text = strconv.FormatFloat(x, 'f', 6, 64)
		}
		fmt.Fprintf(w, ` %s="`, f.name)
		_ = xml.EscapeText(w, []byte(text)) // an error sticks in w
		fmt.Fprint(w, `"`)
	}
	fmt.Fprintln(w, end)
}
