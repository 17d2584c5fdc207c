package project

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// record is an element's attributes, or a row of a database. The formats share
// most names but for case and underscores, so fields are kept under their folded names.
type record struct {
	fields map[string]any // of string, int64, float64 or nil
	err    error          // the first value that was no number
}

func fold(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }

// text returns a field, or nothing if it is missing.
func (r *record) text(name string) string {
	switch v := r.fields[name].(type) {
	case nil:
		return ""
	case string:
		return strings.ToValidUTF8(v, "\ufffd")
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	default:
		return fmt.Sprint(v)
	}
}

// notFinite matches how C libraries print NaN and infinity.
var notFinite = regexp.MustCompile(`(?i)^-?(nan(\(\w*\))?|1\.#[a-z]+\d*)$`)

// number returns a field, or NaN if it is missing or not finite.
func (r *record) number(name string) float64 {
	x := math.NaN()
	switch v := r.fields[name].(type) {
	case int64:
		x = float64(v)
	case float64:
		x = v
	case string:
		v = strings.TrimSpace(v)
		if parsed, err := strconv.ParseFloat(v, 64); err == nil {
			x = parsed
		} else if v != "" && !notFinite.MatchString(v) && r.err == nil {
			r.err = fmt.Errorf("its %s is %.40q, which is no number; the file is damaged, so copy or save the project again", name, v)
		}
	}
	if math.Abs(x) > math.MaxFloat32 {
		return math.NaN()
	}
	return x
}

// positive returns a field for which 0, -1 and none all mean unknown, as 0.
func (r *record) positive(name string) float64 {
	if x := r.number(name); x > 0 {
		return x
	}
	return 0
}

// integer returns a whole number, which may be written with decimals.
func (r *record) integer(name string, otherwise int) int {
	if x := r.number(name); math.Abs(x) <= math.MaxInt32 {
		return int(x)
	}
	return otherwise
}

// flag returns a truth value, written as a number or a word.
func (r *record) flag(name string, otherwise bool) bool {
	switch strings.ToLower(r.text(name)) {
	case "":
		return otherwise
	case "0", "false":
		return false
	}
	return true
}
