package peakdetector

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/export/maven"
)

// action gives effect to the value of a flag or key. That of one without a counterpart is nil.
type action func(c *Command, value string) error

// to sets one of elute's settings.
func to(name string) action {
	return func(c *Command, value string) error {
		return cmp.Or(toTargeted(name)(c, value), toUntargeted(name)(c, value))
	}
}

func toTargeted(name string) action {
	return func(c *Command, value string) error { return find(&c.targeted, name).Set(value) }
}

func toUntargeted(name string) action {
	return func(c *Command, value string) error { return find(&c.untargeted, name).Set(value) }
}

// upTo sets an upper limit of the untargeted search. El-MAVEN writes a huge number for none.
func upTo(name string, none float64) action {
	return number(func(c *Command, x float64) error {
		if x >= none {
			x = 0
		}
		return toUntargeted(name)(c, fmt.Sprint(x))
	})
}

// coded takes the place of a word in a list.
func coded(then action, words ...string) action {
	return number(func(c *Command, x float64) error {
		if x != math.Trunc(x) || x >= float64(len(words)) {
			return fmt.Errorf("it must be a whole number from 0 to %d", len(words)-1)
		}
		return then(c, words[int(x)])
	})
}

// path passes over the "0" that stands for no file in the template.
func path(then action) action {
	return func(c *Command, value string) error {
		if value == "0" || value == "" {
			return nil
		}
		return then(c, value)
	}
}

func number(then func(c *Command, x float64) error) action {
	return func(c *Command, value string) error {
		x, err := strconv.ParseFloat(value, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) || x < 0 {
			return errors.New("it must be a number from 0 up, with a point before any decimals")
		}
		return then(c, x)
	}
}

func amount(then func(c *Command, x float64)) action {
	return number(func(c *Command, x float64) error { then(c, x); return nil })
}

func toggle(then func(c *Command, on bool)) action {
	return func(c *Command, value string) error {
		on, err := strconv.ParseBool(value)
		if n, fault := strconv.Atoi(value); fault == nil {
			on = n != 0
		} else if err != nil {
			return errors.New("it must be 0 or 1")
		}
		then(c, on)
		return nil
	}
}

func setAlignment(c *Command, value string) error {
	return coded(to("align"), "none", "obiwarp", "poly")(c, value)
}

func setRTMatching(c *Command, value string) error {
	return amount(func(c *Command, x float64) { c.matchesRT, c.rtWindow = x > 0, cmp.Or(x, c.rtWindow) })(c, value)
}

func setCharge(c *Command, value string) error {
	const most = 20
	n, err := strconv.Atoi(value)
	switch {
	case err != nil || n < 1 || n > most:
		return fmt.Errorf("it must be a whole number from 1 to %d; for ions without a proton, give --adduct \"[M]+\"", most)
	case n == 1:
		return toTargeted("adduct")(c, "")
	}
	return toTargeted("adduct")(c, fmt.Sprintf("[M+%dH]%[1]d+,[M-%[1]dH]%[1]d-", n))
}

func setQuantity(c *Command, value string) error {
	return coded(func(c *Command, word string) error {
		if word == "" {
			return errors.New("the summary cannot hold S/N; -j 1 writes it for each peak, as signalBaselineRatio")
		}
		if c.cell = ""; word == maven.RT || word == maven.Quality {
			c.cell, word = word, "area-top"
		}
		return to("quantity")(c, word)
	}, "area-top", "area", "height", "area-not-corrected", maven.RT, maven.Quality, "", "area-top-not-corrected")(c, value)
}

func setMassUnit(c *Command, value string) error {
	if c.inMDa = strings.EqualFold(value, "mDa"); !c.inMDa && !strings.EqualFold(value, "ppm") {
		return errors.New("it must be ppm or mDa")
	}
	return nil
}

// setProject takes a number as the old --savemzroll, and anything else as the path of --saveProject.
func setProject(c *Command, value string) error {
	if n, err := strconv.Atoi(value); err == nil {
		c.mzroll = n != 0
		return nil
	}
	if ext := strings.ToLower(filepath.Ext(value)); ext != ".emdb" && ext != ".mzroll" {
		value += ".emDB"
	}
	if c.project = value; strings.Contains(filepath.Base(value), ".raw") {
		c.warn("%s will hold no traces or spectra; -j 1 writes the traces", value)
	}
	return nil
}

// The bits of -f.
const (
	carbon = 1 << iota
	sulfur
	nitrogen
	deuterium
	allLabels = carbon | sulfur | nitrogen | deuterium
)

func labelNames(mask int) (names []string) {
	for bit, name := range []string{"13C", "34S", "15N", "2H"} {
		if mask>>bit&1 == 1 {
			names = append(names, name)
		}
	}
	return names
}

var labelDigits = regexp.MustCompile(`^[01]{3,4}$`)

// setLabels reads the four digits of El-MAVEN's help, or the bit mask that its program takes them for.
// Three digits have lost a leading zero. Two, as in 10 and 11, are a mask.
func setLabels(c *Command, value string) error {
	decimal, err := strconv.Atoi(value)
	words := func(mask int) string { return cmp.Or(strings.Join(labelNames(mask), ", "), "none") }
	switch digits, _ := strconv.ParseUint(value, 2, 4); {
	case labelDigits.MatchString(value):
		if c.labels = int(digits); c.labels != decimal&allLabels {
			c.warn("pullIsotopes %s is read as digits: %s; El-MAVEN took it for the bit mask %d: %s", value, words(c.labels), decimal&allLabels, words(decimal))
		}
	case err == nil && decimal >= 0 && decimal <= allLabels:
		if c.labels = decimal; decimal == 10 || decimal == 11 {
			c.warn("pullIsotopes %s is read as a bit mask: %s; write 00%[1]s for %[3]s", value, words(decimal), words(int(digits)))
		}
	default:
		return errors.New("it must be four digits for 2H, 15N, 34S and 13C, such as 0101, or a bit mask from 0 to 15")
	}
	c.pullsLabels = c.labels != 0
	return nil
}

func label(bit int) action {
	return toggle(func(c *Command, on bool) {
		if c.labels &^= bit; on {
			c.labels |= bit
		}
	})
}
