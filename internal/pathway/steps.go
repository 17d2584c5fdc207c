package pathway

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/dsp"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// This file says which samples make each picture of an animation.

// Step is one picture.
type Step struct {
	Name    string
	Time    float64 // minutes, if the chart is Timed
	columns []int
}

// Digits writes a number with three significant digits, and no exponent.
func Digits(x float64) string {
	_, exponent, _ := strings.Cut(fmt.Sprintf("%.2e", x), "e")
	power, _ := strconv.Atoi(exponent)
	return strconv.FormatFloat(x, 'f', max(0, 2-power), 64)
}

// Minutes writes a time of a course.
func Minutes(time float64) string { return strconv.FormatFloat(dsp.Round(time, 4), 'f', -1, 64) }

func setsOf(all []result.Column, columns []int) (sets []string) {
	for _, i := range columns {
		if all[i].Set != "" && !slices.Contains(sets, all[i].Set) {
			sets = append(sets, all[i].Set)
		}
	}
	slices.SortFunc(sets, ms.CompareNames)
	return sets
}

// chooseSamples takes those of the sets that are asked for, or else all but blanks, QCs and standards.
func (c *Chart) chooseSamples() error {
	// A name may hold commas, as 1,2-13C glucose does.
	for parts := strings.Split(c.Settings.Sets, ","); len(parts) > 0; {
		n := len(parts)
		for n > 1 && !slices.ContainsFunc(c.samples, func(s result.Column) bool { return s.Set == strings.TrimSpace(strings.Join(parts[:n], ",")) }) {
			n--
		}
		name := strings.TrimSpace(strings.Join(parts[:n], ","))
		if parts = parts[n:]; name != "" && !slices.Contains(c.Sets, name) {
			c.Sets = append(c.Sets, name)
		}
	}
	var used []int
	for i := range c.samples {
		if s := &c.samples[i]; !s.LeftOut {
			if used = append(used, i); c.Sets == nil && s.Role == ms.RoleSample || slices.Contains(c.Sets, s.Set) {
				c.columns = append(c.columns, i)
			}
		}
	}
	known := setsOf(c.samples, used)
	for _, name := range c.Sets {
		if !slices.Contains(known, name) {
			return fmt.Errorf("no sample is in the set %q; the sets are: %s", name, cmp.Or(strings.Join(known, ", "), "none yet, as a sample sheet gives them"))
		}
	}
	if c.columns == nil {
		c.columns = used // a study of standards
	}
	if c.columns == nil {
		return errors.New("all samples are left out")
	}
	if c.Sets == nil {
		c.Sets = setsOf(c.samples, c.columns)
	}
	return nil
}

// chooseReference finds the samples that pools are relative to.
func (c *Chart) chooseReference() error {
	name := strings.TrimSpace(c.Settings.RelativeTo)
	if i := slices.IndexFunc(c.samples, func(s result.Column) bool { return s.Name == name }); i >= 0 {
		c.reference = []int{i}
		return nil
	}
	for i := range c.samples {
		if s := &c.samples[i]; name != "" && s.Set == name && !s.LeftOut {
			c.reference = append(c.reference, i)
		}
	}
	if name != "" && c.reference == nil {
		return fmt.Errorf("%q is neither a sample nor a set, so pools cannot be relative to it", name)
	}
	return nil
}

func (c *Chart) inSet(columns []int, set string) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return c.samples[i].Set != set })
}

// timeSteps returns a step for each time, and the samples that have none.
func (c *Chart) timeSteps() (steps []Step, untimed []int) {
	for _, i := range c.columns {
		s := &c.samples[i]
		k := slices.IndexFunc(steps, func(step Step) bool { return step.Time == s.Time })
		switch {
		case !s.Timed:
			untimed = append(untimed, i)
		case k < 0:
			steps = append(steps, Step{Minutes(s.Time) + " min", s.Time, []int{i}})
		default:
			steps[k].columns = append(steps[k].columns, i)
		}
	}
	slices.SortFunc(steps, func(a, b Step) int { return cmp.Compare(a.Time, b.Time) })
	return steps, untimed
}

func (c *Chart) makeSteps() error {
	if c.Colour == Fold {
		c.Sets = c.Sets[:2]
		c.columns = append(c.inSet(c.columns, c.Sets[0]), c.inSet(c.columns, c.Sets[1])...)
	}
	timed, untimed := c.timeSteps()
	times := len(timed)
	if c.Colour == Fold {
		timed = slices.DeleteFunc(timed, func(s Step) bool { return len(setsOf(c.samples, s.columns)) < 2 })
	}
	switch kind := c.Settings.Steps; {
	case kind == "time" && timed == nil:
		return errors.New("no sample has a time, or for a fold no time has both sets; give the sample sheet a column \"time\", in minutes")
	case kind == "auto" && (len(timed) > 1 || times == 1 && untimed == nil && c.Colour != Fold), len(timed) > 0 && kind == "time":
		c.Steps, c.Timed = timed, true
		if len(timed) < times {
			c.warn("only %d of the %d times have both sets, and the others are not shown", len(timed), times)
		}
		if untimed != nil {
			c.warn("%d of the samples have no time and are not shown, such as %s", len(untimed), c.samples[untimed[0]].Name)
		}
		if c.Colour != Fold && c.Settings.Sets == "" && slices.ContainsFunc(timed, func(s Step) bool { return len(setsOf(c.samples, s.columns)) > 1 }) {
			c.warn("the sets %s are averaged as replicates; to see one alone, choose it (--sets)", strings.Join(c.Sets, ", "))
		}
	case c.Colour == Fold:
		c.Steps = []Step{{Name: c.Sets[1] + " over " + c.Sets[0], columns: c.columns}}
		if times > 1 {
			c.warn("the fold is of the means over all %d times; with time as the steps (--steps time), only those that both sets have are shown", times)
		}
	case kind == "sets" && c.Sets == nil:
		return errors.New("no sample has a set; give them in a sample sheet")
	case kind == "sets":
		for _, set := range c.Sets {
			c.Steps = append(c.Steps, Step{Name: set, columns: c.inSet(c.columns, set)})
		}
	default:
		// The order of injection counts only if all have one.
		if !slices.ContainsFunc(c.columns, func(i int) bool { return c.samples[i].Order == 0 }) {
			slices.SortStableFunc(c.columns, func(a, b int) int { return c.samples[a].Order - c.samples[b].Order })
		}
		for _, i := range c.columns {
			c.Steps = append(c.Steps, Step{Name: c.samples[i].Name, columns: []int{i}})
		}
	}
	c.columns = nil
	for _, s := range c.Steps {
		c.columns = append(c.columns, s.columns...)
	}
	return nil
}

// Caption says which samples are shown.
func (c *Chart) Caption() string {
	sets := ""
	if len(c.Sets) > 0 && len(c.Sets) <= 3 {
		sets = " of " + strings.Join(c.Sets, " and ")
	}
	switch {
	case c.Colour == Fold && len(c.Steps) == 1:
		return fmt.Sprintf("means of %d and %d samples", len(c.inSet(c.columns, c.Sets[1])), len(c.inSet(c.columns, c.Sets[0])))
	case len(c.columns) > len(c.Steps):
		return fmt.Sprintf("%d samples%s, with replicates averaged", len(c.columns), sets)
	case len(c.columns) == 1:
		return "1 sample" + sets
	}
	return fmt.Sprintf("%d samples%s, one at a time", len(c.columns), sets)
}
