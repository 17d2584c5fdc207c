package maven

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// field is a named string, int or float64. A float64 that is not a number was not measured.
type field struct {
	name  string
	value any
}

// WriteJSON writes the groups with each sample's peak and trace.
func WriteJSON(w *bufio.Writer, v *result.View, traces result.TraceReader) error {
	fmt.Fprint(w, `{"groups": [`)
	for n, g := range groupsOf(v) {
		peaks, err := g.peaks(v)
		if err != nil {
			return err
		}
		fmt.Fprint(w, comma(n), "\n{")
		writeGroupMembers(w, g)
		times := ms.Range{Min: g.RTMin - traceMargin, Max: g.RTMax + traceMargin}
		if g.Transition.Q1 > 0 {
			times = ms.Range{Min: -math.MaxFloat32, Max: math.MaxFloat32}
		}
		fmt.Fprint(w, `"peaks": [`)
		for i := range peaks {
			trace, err := traces(i, g.Feature, times)
			if err != nil {
				return err
			}
			fmt.Fprint(w, comma(i), "\n{")
			writeMembers(w, field{"sampleName", v.Columns[i].Name})
			writeMembers(w, peakMembers(&peaks[i], &v.Columns[i], &trace)...)
			fmt.Fprintf(w, `"eic": {"rt": [%s], "intensity": [%s]}}`, series(trace.RT, 1), series(trace.Intensity, scaling(&v.Columns[i])))
		}
		fmt.Fprint(w, "]}")
	}
	_, err := fmt.Fprint(w, "\n]}\n")
	return err
}

func writeGroupMembers(w *bufio.Writer, g *group) {
	label := g.label()
	if label == "" && g.parent != nil {
		label = g.parent.label()
	}
	writeMembers(w, []field{
		{"groupId", g.ID}, {"label", label}, {"metaGroupId", g.meta}, {"meanMz", g.mz}, {"meanRt", g.RT},
		{"rtmin", g.RTMin}, {"rtmax", g.RTMax}, {"maxQuality", g.Quality},
	}...)
	if g.Compound == "" {
		return
	}
	fmt.Fprint(w, `"compound": {`)
	writeMembers(w, []field{
		{"compoundId", g.id}, {"compoundName", g.name}, {"formula", g.Formula}, {"expectedRt", result.OrNone(g.ExpectedRT)},
		{"expectedMz", result.OrNone(g.ExpectedMZ)}, {"srmID", ""}, {"tagString", g.tag},
	}...)
	fmt.Fprintf(w, `"adductName": %s}, `, jsonValue(g.adduct))
}

func peakMembers(p *ms.Peak, c *result.Column, trace *result.Trace) []field {
	s, none := shapeOf(p, c, trace), math.NaN()
	members := []field{
		{"peakMz", s.apexMZ}, {"medianMz", s.medianMZ}, {"baseMz", s.meanMZ}, {"mzmin", s.lowMZ}, {"mzmax", s.highMZ},
		{"rt", p.RT}, {"rtmin", p.RTMin}, {"rtmax", p.RTMax}, {"quality", p.Quality},
		{"peakIntensity", p.Height}, {"peakBaseLineLevel", p.Baseline}, {"peakArea", p.Area}, {"peakSplineArea", none},
		{"peakAreaTop", p.AreaTop}, {"peakAreaNotCorrected", p.AreaNotCorrected}, {"peakAreaTopNotCorrected", p.AreaTopNotCorrected},
		{"noNoiseObs", p.Points}, {"signalBaselineRatio", s.signalToBaseline}, {"fromBlankSample", isBlank(c)},
		{"peakAreaFractional", none}, {"symmetry", none}, {"noNoiseFraction", none}, {"groupOverlap", none},
		{"groupOverlapFrac", none}, {"gaussFitR2", none}, {"peakRank", none}, {"peakWidth", none},
	}
	if !hasSignal(p) {
		for i := range members {
			members[i].value = none
		}
	}
	return members
}

// writeMembers ends each with a comma, so another must follow.
func writeMembers(w *bufio.Writer, members ...field) {
	for _, m := range members {
		fmt.Fprintf(w, `"%s": %s, `, m.name, jsonValue(m.value))
	}
}

func jsonValue(value any) []byte {
	if x, ok := value.(float64); ok {
		return appendNumber(nil, x)
	}
	text, _ := json.Marshal(value) // a string or an int cannot fail
	return text
}

func appendNumber(text []byte, x float64) []byte {
	if !isNumber(x) {
		return strconv.AppendQuote(text, missing)
	}
	return strconv.AppendFloat(text, x, 'g', 10, 64)
}

func series(values []float64, factor float64) (text []byte) {
	for i, x := range values {
		text = appendNumber(append(text, comma(i)...), x*factor)
	}
	return text
}

func comma(place int) string {
	if place == 0 {
		return ""
	}
	return ","
}
