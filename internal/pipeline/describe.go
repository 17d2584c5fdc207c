package pipeline

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/qc"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/target"
)

// This file tells the report what an analysis did.

func (s *study) describeAnalysis(report *qc.Report, tally *qc.Features) {
	const steps = 64
	a := &qc.Analysis{Methods: s.methods(), Lists: append([]qc.List{s.counts()}, s.settingLists()...)}
	components, scores := tally.Components()
	a.Components, report.Analysis = components, a
	places := s.places()
	for i, r := range s.read {
		place, used := places[r]
		for k, run := 0, &report.Runs[i]; k < steps && used; k++ {
			rt := run.Span.Min + run.Span.Width()*float64(k)/(steps-1)
			run.FeatureScores, run.Shifts = scores[place], append(run.Shifts, 60*(r.fit.Warp.Apply(rt)-rt))
		}
	}
}

func (s *study) counts() qc.List {
	list, sum := qc.List{Title: "Counts"}, &s.summary
	add := func(name string, n int) {
		if n > 0 {
			list.Items = append(list.Items, [2]string{name, strconv.Itoa(n)})
		}
	}
	add("Runs used", len(s.runs))
	add("Runs left out", len(s.skipped))
	for reason, n := range sum.Dropped {
		add(fmt.Sprintf("Candidates dropped by %v", detect.Reason(reason)), n)
	}
	list.Items = append(list.Items, [2]string{"Features", strconv.Itoa(sum.Features)})
	add("Clusters of isotopes and adducts", sum.Clusters)
	for _, status := range []target.Status{target.Sure, target.Ambiguous, target.Absent} {
		add("Compounds, "+status.String(), sum.Compounds[status])
	}
	add("Features with MS2", sum.Spectra)
	add("Library matches", sum.Matched)
	for _, origin := range []ms.Origin{ms.Detected, ms.Filled, ms.Absent} {
		add("Cells, "+origin.String(), sum.Cells[origin])
	}
	add("Cells, not scanned", sum.Cells[ms.Unscanned])
	if !math.IsNaN(sum.PooledCV) {
		list.Items = append(list.Items, [2]string{"Median CV in the pooled QCs", fmt.Sprintf("%.1f %%", 100*sum.PooledCV)})
	}
	return list
}

// settingLists returns the settings that were measured, and those that differ from the defaults.
func (s *study) settingLists() []qc.List {
	lists, defaults := []qc.List{{Title: "Measured from the data"}, {Title: "Set"}}, Defaults()
	usual := setting.List(&defaults)
	for i, d := range setting.List(&s.Settings) {
		item := [2]string{d.Name, d.String()}
		if d.NamesFile(item[1]) { // a page is passed on, and need not tell of anyone's folders
			item[1] = filepath.Base(item[1])
		}
		if slices.Contains(s.measured, d.Name) && !d.IsAuto() {
			lists[0].Items = append(lists[0].Items, item)
		} else if d.String() != usual[i].String() {
			lists[1].Items = append(lists[1].Items, item)
		}
	}
	return slices.DeleteFunc(lists, func(l qc.List) bool { return l.Items == nil })
}

var alignmentWords = map[string]string{
	"auto":    "by robust splines through landmark peaks, against the consensus of all runs",
	"poly":    "by polynomial fits to the features' times (Melamud et al. 2010)",
	"loess":   "by robust LOESS fits to the features' times",
	"obiwarp": "by OBI-Warp (Prince and Marcotte 2006)",
	"sfams":   "by subwindow factor analysis of the mass spectra (SFA-MS)",
}

var quantityWords = map[string]string{
	"area": "baseline-corrected peak areas", "height": "peak heights", "area-not-corrected": "peak areas without baseline correction",
	"area-top": "the baseline-corrected mean of the three points at each apex", "area-top-not-corrected": "the mean of the three points at each apex",
}

// methods returns a paragraph for a paper.
func (s *study) methods() string {
	set, sentences := &s.Settings, []string{}
	say := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	say("The raw data of %s were processed with elute %s.", Count(len(s.runs), "run"), s.Version)
	if len(s.skipped) > 0 {
		say("Another %d had been left out.", len(s.skipped))
	}
	switch how := alignmentWords[set.Align.Method]; {
	case s.Injection != ms.Range{}:
		say("Each ion was integrated over the injection, from %.2f to %.2f min.", s.Injection.Min, s.Injection.Max)
	case how == "" || len(s.runs) == 1:
	case set.Align.UsesReference():
		say("Retention times were aligned to %s %s.", set.Align.Reference, how)
	default:
		say("Retention times were aligned %s.", how)
	}
	traces, filters := &set.Detect.Traces, &set.Detect.Filters
	if s.SearchesScans && s.isUntargeted() {
		say("Features were detected on the merged traces of all runs, with an m/z tolerance of %v, and kept if they reached a height of %g and a quality score of %g.", traces.Tolerance(), filters.MinHeight, filters.MinQuality)
	}
	if s.list != nil {
		say("A list of %s was searched for.", Count(len(s.list), "compound"))
	} else if !s.SearchesScans {
		say("Peaks were detected in every monitored transition.")
	}
	say("Quantities are %s; where a run had no peak of its own, the feature's window was integrated.", quantityWords[set.Detect.Results.Quantity])
	if t := &set.Tracer; t.Tracer != "" {
		say("Isotopologues of %s were corrected for natural abundance and a tracer purity of %v, at a resolution of %v, by non-negative least squares.", t.Tracer, t.Purity, t.Resolution)
	}
	if s.library != nil {
		say("Consensus MS2 spectra were searched against %s, by %s score.", filepath.Base(set.Spectra.Library), set.Spectra.Score)
	}
	say("This gave %s.", Count(s.summary.Features, "feature"))
	return strings.Join(sentences, " ")
}
