package pipeline

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/elute-ms/elute/internal/detect"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/target"
)

// Summary is what a finished job found.
type Summary struct {
	Samples, Skipped   int
	Features, Clusters int
	Cells              [ms.Detected + 1]int // by origin
	Dropped            detect.Dropped
	Compounds          [target.Sure + 1]int // by status
	// Labelled counts the compounds with a labelling, and Misfits those that fit poorly in some sample.
	Labelled, Misfits int
	// Spectra counts the features with an MS2 spectrum, and Matched those that the library names.
	Spectra, Matched int
	// Flagged counts the runs in the table that quality control flags. PooledCV is the median in pooled QCs, or NaN.
	Flagged  int
	PooledCV float64
}

// Remark tells of what was filtered out, and of what looks wrong.
func (s *Summary) Remark(o Observer, settings *Settings) {
	var dropped []string
	for reason, n := range s.Dropped {
		if n > 0 {
			dropped = append(dropped, fmt.Sprintf("%d by %v", n, detect.Reason(reason)))
		}
	}
	if len(dropped) > 0 {
		o.Note("Filtered out: " + strings.Join(dropped, ", "))
	}
	WarnOfMisfits(o, s.Misfits)
	if s.Features == 0 && settings.Target.List.Compounds != "" {
		o.Warn("no compound was found; review.csv says why, where it can; otherwise check --adduct and --compound-ppm")
	} else if s.Features == 0 {
		o.Warn("no feature was found; check the limits and filters that you set, or list the doubtful candidates with --min-quality 0")
	}
}

// Lines returns the summary in words.
func (s *Summary) Lines(took time.Duration, warnings int, settings *Settings) (lines []string) {
	say := func(applies bool, format string, args ...any) {
		if applies {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	more := func(applies bool, format string, args ...any) {
		if applies {
			lines[len(lines)-1] += fmt.Sprintf(format, args...)
		}
	}
	say(true, "%s in %s, in %.1f s", Count(s.Features, "feature"), Count(s.Samples, "sample"), took.Seconds())
	more(s.Skipped > 0, "; %s skipped", Count(s.Skipped, "file"))
	more(warnings > 0, "; %s", Count(warnings, "warning"))
	c := s.Compounds
	say(c != [len(c)]int{}, "Compounds: %d sure, %d ambiguous, %d absent; review.csv has the doubtful ones first", c[target.Sure], c[target.Ambiguous], c[target.Absent])
	say(s.Clusters < s.Features, "Isotopes and adducts tie the features into %s", Count(s.Clusters, "cluster"))
	say(s.Labelled > 0, "The labelling of %s is in labeling.csv and enrichment.csv", Count(s.Labelled, "compound"))
	say(s.Spectra > 0, "MS2 spectra: %d", s.Spectra)
	more(s.Spectra > 0 && settings.Spectra.Library != "", ", of which %d match the library", s.Matched)
	all := float64(s.Cells[ms.Detected]+s.Cells[ms.Filled]+s.Cells[ms.Absent]+s.Cells[ms.Unscanned]) / 100
	share := func(o ms.Origin) float64 { return float64(s.Cells[o]) / all }
	say(all > 0, "Cells: %.0f %% detected, %.0f %% filled, %.0f %% absent", share(ms.Detected), share(ms.Filled), share(ms.Absent))
	more(share(ms.Unscanned) >= 0.5, ", %.0f %% empty as their run did not scan there", share(ms.Unscanned))
	say(!math.IsNaN(s.PooledCV), "The median CV in the pooled QCs is %.1f %%; qc_features.csv has each feature's", 100*s.PooledCV)
	say(s.Flagged > 0, "Quality control flags %s; see report.html, and leave them out with --skip-flagged or --exclude", Count(s.Flagged, "run"))
	return lines
}

// WarnOfMisfits tells of so many compounds that no labelling explains.
func WarnOfMisfits(o Observer, n int) {
	if n > 0 {
		o.Warn(fmt.Sprintf("for %s, no labelling explains the isotopologues of some sample, which is flagged \"poor fit\"; "+
			"another compound's ion does that, and so does a wrong formula, purity or resolution", Count(n, "compound")))
	}
}

// Count writes a number with its noun: "1 run", "2 runs".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if noun == "spectrum" {
		return fmt.Sprintf("%d spectra", n)
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
