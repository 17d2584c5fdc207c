package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
)

// This file reads the times of a time course.

// timeUnits are in minutes. A bare m is left out, as it may mean months.
var timeUnits = map[string]float64{
	"s": 1.0 / 60, "sec": 1.0 / 60, "secs": 1.0 / 60, "second": 1.0 / 60, "seconds": 1.0 / 60,
	"min": 1, "mins": 1, "minute": 1, "minutes": 1,
	"h": 60, "hr": 60, "hrs": 60, "hour": 60, "hours": 60,
	"d": 1440, "day": 1440, "days": 1440,
}

// longestTime, some twenty years in minutes, keeps out a time stamp.
const longestTime = 1e7

func timeHeaders() (names []string) {
	for _, stem := range []string{"time", "time point", "labelling time", "labeling time", "tracer time"} {
		for _, unit := range append([]string{""}, slices.Sorted(maps.Keys(timeUnits))...) {
			names = append(names, strings.TrimSpace(stem+" "+unit))
		}
	}
	return append(names, "minutes", "hours")
}

var (
	timeWithUnit = regexp.MustCompile(`^([+-]?(?:\d+[.,]?\d*|[.,]\d+))\s*([a-z]*)$`)
	timeStem     = regexp.MustCompile(`^(?:label+ing|tracer)?\PL*(?:time\PL*point|time)?(?:[sd]\b)?`)
	notLetters   = regexp.MustCompile(`[^\pL]+`)
)

// ParseTime reads minutes, or a time with its unit, such as "30 s" or "2h". A missing one is no error.
func ParseTime(text string) (minutes float64, given bool, err error) {
	if text = strings.TrimSpace(text); table.IsMissing(text) {
		return 0, false, nil
	}
	if parts := timeWithUnit.FindStringSubmatch(strings.ToLower(text)); parts != nil {
		x, _ := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		whole, decimals, _ := strings.Cut(parts[1], ",")
		mayBeThousands := len(decimals) == 3 && strings.Trim(whole, "+-0") != ""
		if unit, known := timeUnits[cmp.Or(parts[2], "min")]; known && !mayBeThousands && math.Abs(x*unit) <= longestTime {
			return x * unit, true, nil
		}
	}
	return 0, false, fmt.Errorf("%.60q is no time; write minutes, or a number with s, min, h or d", text)
}

// timesOf returns the times that rows have, by their numbers. A bare number has the header's unit, or else is minutes.
func timesOf(rows []table.Row) (map[int]float64, error) {
	times := map[int]float64{}
	for _, row := range rows {
		word := notLetters.ReplaceAllString(timeStem.ReplaceAllString(strings.ToLower(row.Header("time")), ""), "")
		unit, known := timeUnits[cmp.Or(word, "min")]
		x, err := row.Float("time")
		switch {
		case err == nil && math.IsNaN(x):
		case err == nil && !known:
			return nil, row.Errorf("time", "its unit is none of s, min, h and d")
		case err == nil && math.Abs(x*unit) <= longestTime:
			times[row.Number] = x * unit
		default:
			if times[row.Number], _, err = ParseTime(row.Text("time")); err != nil {
				return nil, row.Errorf("time", "%v", err)
			}
		}
	}
	return times, nil
}
