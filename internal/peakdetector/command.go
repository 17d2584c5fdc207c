// Package peakdetector reads the command line and the XML files of El-MAVEN's
// peakdetector as elute's settings, and writes a study as that program's reports.
package peakdetector

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/compounds"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/sheet"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/setting"
)

// Command is what a command line asks for.
type Command struct {
	Help, Template bool
	Samples        []string
	Out            string
	Threads        int
	// Passes are the settings of each run. There are several only for more labels than the two that a run can follow.
	Passes   []pipeline.Settings
	Warnings []string

	json, mzroll bool
	project      string
	cell         string // what the summary holds, if it is none of elute's quantities
	configs      []string

	// Some options act in only one kind of search, which a later option may choose.
	targeted, untargeted pipeline.Settings
	isUntargeted         bool
	// These make a setting only together.
	labels                     int // as a bit mask
	pullsLabels, matchesRT     bool
	inMDa, ranksByRT           bool
	rtWindow, rtWeight, window float64
	own                        [][2]string // elute's settings, by name and value
	ignored                    []string
}

// newCommand has El-MAVEN's defaults for what is reported and what a cell means. What elute measures stays measured.
func newCommand() *Command {
	s := pipeline.Defaults()
	s.Align.Method, s.Detect.Results.Quantity = "none", "area-top"
	s.Target.List.Candidates, s.Target.List.PPM = 10, 5
	c := &Command{Out: "reports", targeted: s, untargeted: s, labels: 1, pullsLabels: true, rtWindow: 1, rtWeight: 10, window: math.NaN()}
	for name, value := range map[string]string{"baseline": "quantile", "min-height": "5000", "min-signal-to-baseline": "2", "min-signal-to-blank": "2"} {
		_ = to(name)(c, value) // these are valid
	}
	return c
}

func find(s *pipeline.Settings, name string) *setting.Setting {
	for _, d := range setting.List(s) {
		if d.Name == name {
			return d
		}
	}
	return nil
}

// finish settles what depends on several options.
func (c *Command) finish() error {
	s, err := c.settings()
	if err != nil {
		return err
	}
	switch {
	case len(c.Samples) == 0:
		return errors.New("name the raw files, after the options")
	case !c.isUntargeted && s.Target.List.Compounds == "":
		return errors.New("there is nothing to look for: give a compound list with -d, or search for everything with -e 1")
	case c.isUntargeted && c.targeted.Target.List.Compounds != "":
		c.warn("the search is untargeted, so the compound list is not used")
	}
	if q := s.Detect.Results.Quantity; q == "area" || q == "area-not-corrected" {
		c.warn("minGroupIntensity (%g) limits the height here, and not the area; lower it if groups are missing", s.Detect.Filters.MinHeight)
	}
	if len(c.ignored) > 0 {
		c.warn("elute has no counterpart of these, and goes on without them: %s", strings.Join(c.ignored, ", "))
	}
	// The ratio is on by default, and should not draw a warning in every study without blanks.
	if s.Study.Samples == "" && !hasBlank(c.Samples) {
		s.Detect.Filters.MinSignalToBlank, s.Detect.Filters.BlankPercent = 0, 0
	}
	for _, tracer := range c.tracers(&s) {
		s.Tracer.Tracer = tracer
		c.Passes = append(c.Passes, s)
	}
	return c.checkOutputs()
}

func (c *Command) settings() (s pipeline.Settings, err error) {
	if s = c.targeted; c.isUntargeted {
		s = c.untargeted
	}
	list, traces := &s.Target.List, &s.Detect.Traces
	if c.isUntargeted {
		list.Candidates, list.PPM = 1, math.NaN()
	} else if list.MatchRT = c.matchesRT; c.matchesRT {
		list.RTWindow = c.rtWindow
	}
	if c.inMDa && c.isUntargeted {
		traces.MDa, traces.PPM = traces.PPM, math.NaN()
	} else if c.inMDa {
		traces.MDa, list.PPM = list.PPM, 0
	}
	set := func(name string, x float64) {
		if fault := find(&s, name).Set(strconv.FormatFloat(x, 'f', -1, 64)); fault != nil {
			err = cmp.Or(err, fmt.Errorf("the options make %s %g: %w", name, x, fault))
		}
	}
	if c.ranksByRT {
		set("rank-rt-weight", c.rtWeight)
	}
	// El-MAVEN counts a Savitzky-Golay window to each side.
	if c.window > 1 && find(&s, "smoother").String() == "savitzky-golay" {
		set("smoothing-window", 2*c.window+1)
	} else if c.window >= 0 {
		set("smoothing-window", max(c.window, 1))
	}
	for _, own := range c.own {
		err = cmp.Or(err, find(&s, own[0]).Set(own[1]))
	}
	return s, err
}

// tracers returns that of each pass. The first label is paired with each other one, as El-MAVEN pairs 13C.
func (c *Command) tracers(s *pipeline.Settings) (passes []string) {
	if s.Tracer.Tracer != "" || c.isUntargeted || !c.pullsLabels || c.labels == 0 || !hasIsotopologues(s.Target.List.Compounds) {
		return []string{s.Tracer.Tracer}
	}
	names := labelNames(c.labels)
	if len(names) == 1 {
		return names
	}
	for _, name := range names[1:] {
		passes = append(passes, names[0]+","+name)
	}
	return passes
}

// hasIsotopologues is false for a list of only m/z values and transitions. The run reports one that cannot be read.
func hasIsotopologues(path string) bool {
	list, _, err := compounds.Read(path, compounds.Minutes)
	return err != nil || slices.ContainsFunc(list, func(c chem.Compound) bool { return c.Formula != chem.Formula{} && c.Transitions == nil })
}

func hasBlank(paths []string) bool {
	files, _ := raw.List(paths) // the run reports a fault
	return slices.ContainsFunc(sheet.Samples(files, nil), func(s ms.Sample) bool { return s.Role == ms.RoleBlank })
}

func (c *Command) warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

func (c *Command) ignore(name string) {
	if !slices.Contains(c.ignored, name) {
		c.ignored = append(c.ignored, name)
	}
}
