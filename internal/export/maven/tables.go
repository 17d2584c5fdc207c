package maven

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
)

const (
	summaryColumns = `label metaGroupId groupId goodPeakCount medMz medRt maxQuality adductName isotopeLabel
		compound compoundId formula expectedRtDiff ppmDiff parent`
	peakColumns = `groupId compound compoundId formula sample adductName isotopeLabel peakMz mzmin mzmax rt rtmin rtmax quality
		peakIntensity peakArea peakSplineArea peakAreaTop peakAreaCorrected peakAreaTopCorrected noNoiseObs signalBaseLineRatio fromBlankSample`
)

// What a group summary can hold beside elute's quantities, as the Quantity of its view.
const (
	RT      = "rt"
	Quality = "quality"
)

// WriteSummary writes the group summary: a row for each feature, and a column for each sample.
func WriteSummary(w *bufio.Writer, v *result.View) error {
	good, err := minQuality(v)
	if err != nil {
		return err
	}
	columns := strings.Fields(summaryColumns)
	out := table.NewWriter(w).Text(columns...)
	for i := range v.Columns {
		name := v.Columns[i].Name
		if slices.Contains(columns, name) {
			return fmt.Errorf("the sample %q has the name of a column of El-MAVEN's group summary; rename its file and run again", name)
		}
		out.Text(name)
	}
	out.End()
	for _, g := range groupsOf(v) {
		peaks, err := g.peaks(v)
		if err != nil {
			return err
		}
		count := 0
		for i := range peaks {
			if peaks[i].Quality > good {
				count++
			}
		}
		out.Text(g.label()).Int(g.meta).Int(g.ID).Int(count).Text(fixed(g.mz, 6), fixed(g.RT, 3), fixed(g.Quality, 6))
		out.Text(g.adduct, g.tag, g.name, g.id, g.Formula, fixed(g.rtError(), 6), fixed(g.ppmError(), 6), fixed(g.parentMZ, 6))
		for i := range peaks {
			out.Text(fixed(cell(&peaks[i], v.Quantity), 2))
		}
		out.End()
	}
	return nil
}

func cell(p *ms.Peak, quantity string) float64 {
	x, isOwn := map[string]float64{RT: p.RT, Quality: p.Quality}[quantity]
	switch {
	case !isOwn:
		return p.Quantity(quantity)
	case p.Origin < ms.Filled:
		return math.NaN()
	}
	return x
}

// minQuality returns the quality above which the table's run counted a peak as good.
func minQuality(v *result.View) (float64, error) {
	settings, err := pipeline.SettingsOf(&v.Table)
	return settings.Detect.Filters.MinQuality, err
}

// WritePeaks writes the peak detail: a row for each feature and sample, those without a peak last.
func WritePeaks(w *bufio.Writer, v *result.View, traces result.TraceReader) error {
	out := table.NewWriter(w)
	out.Text(strings.Fields(peakColumns)...).End()
	for _, g := range groupsOf(v) {
		peaks, err := g.peaks(v)
		if err != nil {
			return err
		}
		for _, found := range []bool{true, false} {
			for i := range peaks {
				p, c := &peaks[i], &v.Columns[i]
				if hasSignal(p) != found {
					continue
				}
				var trace result.Trace
				if found && p.RTMax >= p.RTMin {
					if trace, err = traces(i, g.Feature, ms.Range{Min: p.RTMin - traceMargin, Max: p.RTMax + traceMargin}); err != nil {
						return err
					}
				}
				out.Int(g.ID).Text(g.name, g.id, g.Formula, c.Name, g.adduct, g.tag).Text(peakCells(p, c, &trace)...).End()
			}
		}
	}
	return nil
}

// peakCells returns the columns from peakMz on.
func peakCells(p *ms.Peak, c *result.Column, trace *result.Trace) []string {
	switch {
	case p.Origin == ms.Unscanned:
		return slices.Repeat([]string{missing}, 16)
	case !hasSignal(p):
		return strings.Fields("NA NA NA NA NA NA 0.000 0.00 0.00 0.00 0.00 0.00 0.00 0 0.00 NA")
	}
	s := shapeOf(p, c, trace)
	return []string{
		fixed(s.apexMZ, 6), fixed(s.lowMZ, 6), fixed(s.highMZ, 6), fixed(p.RT, 3), fixed(p.RTMin, 3), fixed(p.RTMax, 3), fixed(p.Quality, 3),
		fixed(p.Height, 2), fixed(p.AreaNotCorrected, 2), missing, fixed(p.AreaTopNotCorrected, 2), fixed(p.Area, 2), fixed(p.AreaTop, 2),
		strconv.Itoa(p.Points), fixed(s.signalToBaseline, 2), strconv.Itoa(isBlank(c)),
	}
}

func fixed(x float64, decimals int) string {
	if !isNumber(x) {
		return missing
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}
