package packed

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/xmlscan"
	"github.com/elute-ms/elute/internal/ms"
)

// This file parses the fields that the formats have in common.

// ParseLength parses a declared number of points. Empty text is Undeclared.
func ParseLength(text []byte) (int, error) {
	if len(text) == 0 {
		return Undeclared, nil
	}
	n, err := strconv.Atoi(string(text))
	if err != nil || n < 0 || n > MaxPoints {
		return 0, fmt.Errorf("it declares %.30q points, where the number must lie between 0 and %d", text, MaxPoints)
	}
	return n, nil
}

// ParseLevel parses an MS level.
func ParseLevel(text []byte) (int, error) {
	// No instrument goes beyond MS10.
	const deepest = 100
	level, err := strconv.ParseFloat(string(text), 64)
	if err != nil || level < 0 || level > deepest || level != math.Trunc(level) {
		return 0, fmt.Errorf("the MS level %.30q is not a small whole number", text)
	}
	return int(level), nil
}

// ParseCharge parses a precursor's charge. What is none is 0, for unknown.
func ParseCharge(text []byte) int {
	const highest = 10_000
	if charge, _ := xmlscan.Number(text, ""); math.Abs(charge) <= highest {
		return int(charge)
	}
	return 0
}

// ParsePolarity reads "+", "Positive", "negative polarity" and their like.
func ParsePolarity(text []byte) ms.Polarity {
	switch word := strings.ToLower(string(text)); {
	case word == "+" || strings.HasPrefix(word, "pos"):
		return ms.Positive
	case word == "-" || strings.HasPrefix(word, "neg"):
		return ms.Negative
	}
	return ms.UnknownPolarity
}

// UnitsPerMinute reads the name of a time unit. No name means seconds.
func UnitsPerMinute(name string) (units float64, known bool) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "", "s", "sec", "secs", "second", "seconds":
		return 60, true
	case "min", "mins", "minute", "minutes":
		return 1, true
	case "ms", "millisecond", "milliseconds":
		return 60_000, true
	case "h", "hour", "hours":
		return 1.0 / 60, true
	}
	return 0, false
}

// Label copies an id or a filter line out of the scanner. It cuts one that is
// far longer than any real one, so that a file cannot fill memory with them.
func Label(text []byte) string {
	const longest = 1024
	return xmlscan.String(text[:min(len(text), longest)])
}

// After places an error that lies between records, by the id of the last one.
// The file's proper end stays io.EOF.
func After(id string, err error) error {
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	if id == "" {
		return fmt.Errorf("before the first scan: %w", err)
	}
	return fmt.Errorf("after scan %.80q: %w", id, err)
}
