// Package setting turns a settings struct into a list of definitions, from
// which the flags, the settings file and the reference page are all made.
//
// A field is a setting if it has these tags:
//
//	setting:"name"   its flag and its key
//	help:"..."       what it does, as full sentences
//	range:"low,high" its limits, either of which may be left out
//	choices:"a|b"    the words that it may be
//	measured:""      a float64 that is NaN, written "auto", until measured from the data
//	path:"word"      the name of a file, or else that word, which may be left out
//
// A struct field with the tag group:"Title" gives the settings in it a heading.
package setting

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/suggest"
)

const auto = "auto"

// Setting is one setting, bound to its field. It is a pflag.Value.
type Setting struct {
	Name, Help, Group string
	Choices           []string
	Measured, IsPath  bool
	word              string // what a path may be instead
	low, high         float64
	field             reflect.Value
}

// List returns the settings of the struct that target points to, in order.
func List(target any) []*Setting { return list(reflect.ValueOf(target).Elem(), "") }

func list(v reflect.Value, group string) (settings []*Setting) {
	for i := range v.NumField() {
		tag := v.Type().Field(i).Tag
		if v.Field(i).Kind() == reflect.Struct {
			title, ok := tag.Lookup("group")
			if !ok {
				title = group
			}
			settings = append(settings, list(v.Field(i), title)...)
			continue
		}
		s := &Setting{Name: tag.Get("setting"), Help: tag.Get("help"), Group: group, field: v.Field(i)}
		_, s.Measured = tag.Lookup("measured")
		s.word, s.IsPath = tag.Lookup("path")
		if choices := tag.Get("choices"); choices != "" {
			s.Choices = strings.Split(choices, "|")
		}
		low, high, _ := strings.Cut(tag.Get("range"), ",")
		s.low, s.high = limit(low, -1e18), limit(high, 1e18)
		settings = append(settings, s)
	}
	return settings
}

func limit(text string, otherwise float64) float64 {
	if x, err := strconv.ParseFloat(text, 64); err == nil {
		return x
	}
	return otherwise
}

// Type names the kind of value, for the help.
func (s *Setting) Type() string {
	switch kind := s.field.Kind(); {
	case kind == reflect.Bool:
		return "bool"
	case s.Choices != nil:
		return strings.Join(s.Choices, "|")
	case s.IsPath:
		return "FILE"
	case kind == reflect.String:
		return "TEXT"
	}
	return "N"
}

// NamesFile reports whether a value of the setting is the name of a file.
func (s *Setting) NamesFile(value string) bool { return s.IsPath && value != "" && value != s.word }

// IsAuto reports whether the setting is still to be measured.
func (s *Setting) IsAuto() bool { return s.Measured && math.IsNaN(s.field.Float()) }

// String returns the value as a user would type it.
func (s *Setting) String() string {
	switch {
	case s.IsAuto():
		return auto
	case s.field.Kind() == reflect.Float64:
		return strconv.FormatFloat(s.field.Float(), 'f', -1, 64)
	}
	return fmt.Sprint(s.field.Interface())
}

// Set parses and checks a value.
func (s *Setting) Set(text string) error {
	switch kind := s.field.Kind(); {
	case kind == reflect.Bool:
		return s.setBool(suggest.Fold(text))
	case s.Choices != nil:
		return s.setChoice(text)
	case kind == reflect.String:
		s.field.SetString(text)
	case s.Measured && suggest.Fold(text) == auto:
		s.field.SetFloat(math.NaN())
	default:
		return s.setNumber(strings.TrimSpace(text))
	}
	return nil
}

func (s *Setting) setBool(word string) error {
	switch word {
	case "true", "yes", "on", "1":
		s.field.SetBool(true)
	case "false", "no", "off", "0":
		s.field.SetBool(false)
	default:
		return errors.New("it must be true or false")
	}
	return nil
}

func (s *Setting) setChoice(text string) error {
	for _, choice := range s.Choices {
		if suggest.Fold(choice) == suggest.Fold(text) {
			s.field.SetString(choice)
			return nil
		}
	}
	advice := ""
	if nearest, likely := suggest.Nearest(text, s.Choices); likely {
		advice = fmt.Sprintf("; did you mean %q?", nearest)
	}
	return fmt.Errorf("it must be one of %s%s", strings.Join(s.Choices, ", "), advice)
}

var withComma = regexp.MustCompile(`^[\d.]*,[\d,.]*$`)

func (s *Setting) setNumber(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case withComma.MatchString(text):
		return errors.New("write the number with a decimal point, and no separator of thousands")
	case err != nil || math.IsNaN(x):
		return errors.New("it must be a number")
	case x < s.low:
		return fmt.Errorf("it must be at least %g", s.low)
	case x > s.high:
		return fmt.Errorf("it must be at most %g", s.high)
	case s.field.Kind() == reflect.Float64:
		s.field.SetFloat(x)
	case x != math.Trunc(x):
		return errors.New("it must be a whole number")
	default:
		s.field.SetInt(int64(x))
	}
	return nil
}
