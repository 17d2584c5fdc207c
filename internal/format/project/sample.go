package project

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// sample is a sample as a project describes it.
type sample struct {
	result.Sample
	shown    int     // its place in the program's list, which is not the order of injection
	injected float64 // in seconds, or 0
	selected bool
	polarity ms.Polarity
	knots    []knot
	// polynomial is an alignment's coefficients, the constant first.
	polynomial []float64
	column     int
}

func (c *contents) addSample(r *record) *sample {
	s := &sample{shown: r.integer("sampleorder", -1), injected: r.positive("injectiontime"), selected: r.flag("isselected", true), polarity: sign(r.integer("polarity", 0))}
	s.Sample.Sample = ms.Sample{
		Name: r.text("name"), Path: strings.ReplaceAll(r.text("filename"), `\`, "/"), Set: r.text("setname"),
		Role: ms.RoleSample, Scaling: cmp.Or(r.positive("normlconst"), 1),
	}
	if r.flag("isblank", strings.Contains(strings.ToLower(s.Name), "blank")) {
		s.Role = ms.RoleBlank
	}
	s.Colour = colour(r.number("colorred"), r.number("colorgreen"), r.number("colorblue"))
	c.samples = append(c.samples, s)
	return s
}

// takeRole learns from one of its peaks that a sample is a blank, for formats that do not say so.
func (s *sample) takeRole(peak *record) {
	if peak.flag("fromblanksample", false) {
		s.Role = ms.RoleBlank
	}
}

func sign(n int) ms.Polarity { return ms.Polarity(cmp.Compare(n, 0)) }

// colour takes black for none, as the command line gives it to every sample.
func colour(red, green, blue float64) string {
	if !(min(red, green, blue) >= 0 && max(red, green, blue) <= 1 && red+green+blue > 0) {
		return ""
	}
	return fmt.Sprintf("#%02x%02x%02x", int(math.Round(255*red)), int(math.Round(255*green)), int(math.Round(255*blue)))
}

// rawExtension is what older versions leave on a sample's name.
var rawExtension = regexp.MustCompile(`(?i)\.(mzml|mzxml|mzdata|mzcsv|cdf)(\.gz)?$`)

// columns puts the samples in the order that the program shows, under names that differ.
func (c *contents) columns(folder string) []result.Column {
	slices.SortStableFunc(c.samples, func(a, b *sample) int { return cmp.Compare(a.shown, b.shown) })
	c.orderByInjection()
	columns, taken := make([]result.Column, len(c.samples)), map[string]bool{}
	for i, s := range c.samples {
		name := rawExtension.ReplaceAllString(cmp.Or(s.Name, path.Base(cmp.Or(s.Path, "sample"))), "")
		s.Path = findRaw(folder, s.Path, name)
		if s.Name = FreeName(cmp.Or(name, "sample"), taken); s.Name != name {
			c.warn("the name %q does not tell a sample from the others, so it is called %s", name, s.Name)
		}
		s.column, columns[i] = i, result.Column{Sample: s.Sample, Warp: c.warp(s)}
	}
	return columns
}

// orderByInjection numbers the samples, if each has a time of its own.
func (c *contents) orderByInjection() {
	byTime := slices.SortedFunc(slices.Values(c.samples), func(a, b *sample) int { return cmp.Compare(a.injected, b.injected) })
	for i, s := range byTime {
		if s.injected == 0 || i > 0 && s.injected == byTime[i-1].injected {
			return
		}
	}
	for i, s := range byTime {
		s.Order = i + 1
	}
}

// FreeName takes a name, with a number after it if it is taken already.
func FreeName(wanted string, taken map[string]bool) string {
	name := wanted
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", wanted, n)
	}
	taken[name] = true
	return name
}

// findRaw looks at the stored path, and then beside the project. It returns the stored path of a file that is missing.
func findRaw(folder, stored, name string) string {
	places := []string{filepath.Join(folder, stored), stored, filepath.Join(folder, path.Base(stored))}
	if path.IsAbs(stored) || filepath.IsAbs(stored) {
		places = places[1:]
	}
	if stored == "" {
		places = []string{filepath.Join(folder, name+".mzML"), filepath.Join(folder, name+".mzXML")}
	}
	for _, place := range places {
		for _, file := range []string{place, place + ".gz"} {
			if sizeOf(file) > 0 {
				return filepath.FromSlash(file)
			}
		}
	}
	return filepath.FromSlash(stored)
}

// sizeOf returns 0 for what is no file.
func sizeOf(file string) int64 {
	if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() {
		return info.Size()
	}
	return 0
}

// Join fits the project's samples to those of a study, by name, and adds the new ones to the map.
// A sample that the study has stays as it is there.
func (p *Project) Join(study map[string]result.Sample) {
	first := len(study) == 0
	for i := range p.Columns {
		own := &p.Columns[i].Sample
		known, ok := study[own.Name]
		if !ok {
			if !first { // its number counts within the project alone
				own.Order = 0
			}
			study[own.Name] = *own
			continue
		}
		if seemDifferent(own, &known) {
			p.Warnings = append(p.Warnings, fmt.Sprintf("its sample %s is %s, which seems another file than the study's %s; the study's is kept, so import into another folder if they differ", own.Name, own.Path, known.Path))
		}
		// The table keeps its own scaling, and so its numbers.
		known.Colour, known.Scaling = cmp.Or(known.Colour, own.Colour), own.Scaling
		*own = known
	}
}

func seemDifferent(own, known *result.Sample) bool {
	if a, b := sizeOf(own.Path), cmp.Or(known.Size, sizeOf(known.Path)); a > 0 && b > 0 {
		return a != b
	}
	return own.Path != "" && known.Path != "" && !strings.EqualFold(filepath.Base(own.Path), filepath.Base(known.Path))
}
