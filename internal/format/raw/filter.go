package raw

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/packed"
	"github.com/elute-ms/elute/internal/ms"
)

// This file reads from Thermo's filter line what a file does not say otherwise.

// filterPolarity reads the polarity from a filter line, such as "FTMS - p ESI Full ms".
func filterPolarity(filter string) ms.Polarity {
	for word := range strings.FieldsSeq(filter) {
		if word == "+" || word == "-" {
			return packed.ParsePolarity([]byte(word))
		}
	}
	return ms.UnknownPolarity
}

var precursorPattern = regexp.MustCompile(`ms2 (\d+\.?\d*)(?:@[a-z]*(\d+\.?\d*))?`)

// filterPrecursor reads the precursor from a line such as "- c ESI SRM ms2 89.000@cid12.00 [43.000-43.002]".
func filterPrecursor(filter string) (p ms.Precursor) {
	if m := precursorPattern.FindStringSubmatch(filter); m != nil {
		p.MZ, _ = strconv.ParseFloat(m[1], 64)
		p.Energy, _ = strconv.ParseFloat(m[2], 64)
	}
	return p
}
