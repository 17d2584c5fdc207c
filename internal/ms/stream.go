package ms

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Splitting a run's survey scans into streams:
//
//  1. Scans of one polarity and mode belong together.
//  2. Where they take turns between m/z windows, each window is a stream. Many
//     converters write a scan's observed range as its window, so a window counts
//     only if it recurs on a schedule. Without windows, scans whose points lie
//     in separate ranges by turns are split by those ranges.
//  3. Streams that follow one another in time are segments of one stream.
//  4. Each m/z of a polarity is given to one stream, so that an ion has one row.

// Stream is the survey scans of a run that share polarity, mode and window.
type Stream struct {
	Polarity Polarity
	Mode     string
	Window   Range
	// Declared says that every scan names that window, and so that nothing outside it was scanned.
	Declared bool
	// Serves is the m/z range for which this is the run's stream. It is zero
	// for a stream that others cover, such as a lock mass.
	Serves Range
	Scans  []int32   // the scans, as numbered by Splitter.Add, in time order
	RT     []float64 // their times, strictly ascending
}

// Disorder counts what was wrong with a run's scans.
type Disorder struct {
	Untimed, Backward, Repeated int
}

type surveyScan struct {
	number           int32
	rt               float64
	window, observed Range
	points           int
}

type streamKey struct {
	polarity Polarity
	mode     string
}

// Splitter gathers a run's survey scans and splits them into streams.
// Its zero value is ready.
type Splitter struct {
	keys     []streamKey
	scans    map[streamKey][]surveyScan
	spare    []surveyScan
	count    int32
	disorder Disorder
}

// maxSurveyScans is the most survey scans that a run may have: a day at ten a second.
const maxSurveyScans = 1_000_000

// ErrTooManyScans means that a run has more than maxSurveyScans.
var ErrTooManyScans = fmt.Errorf("it holds more than the limit of %d survey scans", maxSurveyScans)

// Reset begins another run, in the room of the last.
func (s *Splitter) Reset() {
	spare := s.spare
	if len(s.keys) > 0 {
		spare = s.scans[s.keys[0]][:0]
	}
	*s = Splitter{spare: spare}
}

// Add notes a survey scan and returns its number, or -1 for a scan with no
// time, which can be in no stream.
func (s *Splitter) Add(spectrum *Spectrum) (number int32, err error) {
	if s.count == maxSurveyScans {
		return -1, ErrTooManyScans
	}
	if !spectrum.HasTime() {
		if len(spectrum.MZ) > 0 {
			s.disorder.Untimed++
		}
		return -1, nil
	}
	scan := surveyScan{number: s.count, rt: spectrum.RT, window: spectrum.Window, points: len(spectrum.MZ)}
	if scan.points > 0 {
		scan.observed = Range{spectrum.MZ[0], spectrum.MZ[scan.points-1]}
	}
	mode, window := parseFilter(spectrum.Filter)
	if window.Width() > 0 {
		scan.window = window
	}
	// A filter line says all that a preset's number would, and more reliably.
	if spectrum.Filter == "" || spectrum.Mode == Calibration {
		mode = spectrum.Mode
	}
	key := streamKey{spectrum.Polarity, mode}
	if s.scans == nil {
		s.scans = map[streamKey][]surveyScan{}
	}
	if s.scans[key] == nil {
		s.keys, s.scans[key], s.spare = append(s.keys, key), s.spare, nil
	}
	s.scans[key] = append(s.scans[key], scan)
	s.count++
	return scan.number, nil
}

// parseFilter reads the analyser, source settings, scan type and window from a Thermo
// filter line, such as "FTMS + p ESI cv=-40.00 Full ms [70.00-1000.00]".
func parseFilter(filter string) (mode string, window Range) {
	head, ranges, _ := strings.Cut(filter, "[")
	for word := range strings.FieldsSeq(head) {
		if strings.HasSuffix(word, "MS") || strings.Contains(word, "=") || word == "d" || word == "SIM" || word == "Z" {
			mode = strings.TrimSpace(mode + " " + word)
		}
	}
	limits := strings.FieldsFunc(ranges, func(c rune) bool { return c != '.' && (c < '0' || c > '9') })
	if len(limits) >= 2 {
		window.Min, _ = strconv.ParseFloat(limits[0], 64)
		window.Max, _ = strconv.ParseFloat(limits[len(limits)-1], 64)
	}
	return mode, window
}

// Streams returns the run's streams, positive ones first.
func (s *Splitter) Streams() ([]Stream, Disorder) {
	disorder := s.disorder
	var all []Stream
	for _, polarity := range []Polarity{Positive, Negative, UnknownPolarity} {
		var streams []Stream
		for _, key := range s.keys {
			if key.polarity != polarity {
				continue
			}
			for _, part := range splitByWindow(s.scans[key]) {
				streams = append(streams, newStream(key, part, &disorder))
			}
		}
		streams = joinSegments(streams)
		shareOut(streams)
		all = append(all, streams...)
	}
	return all, disorder
}

func newStream(key streamKey, part windowScans, disorder *Disorder) Stream {
	scans := slices.Clone(part.scans)
	for i := 1; i < len(scans); i++ {
		if scans[i].rt < scans[i-1].rt {
			disorder.Backward++
		}
	}
	slices.SortStableFunc(scans, func(a, b surveyScan) int { return cmp.Compare(a.rt, b.rt) })
	stream := Stream{Polarity: key.polarity, Mode: key.mode, Window: part.window}
	stream.Declared = len(scans) > 1 && !slices.ContainsFunc(scans, func(s surveyScan) bool { return s.window != part.window })
	for i, scan := range scans {
		if i > 0 && scan.rt == scans[i-1].rt {
			disorder.Repeated++
			continue
		}
		stream.Scans, stream.RT = append(stream.Scans, scan.number), append(stream.RT, scan.rt)
	}
	return stream
}

// joinSegments appends each stream to one that has ended before it begins.
func joinSegments(streams []Stream) []Stream {
	slices.SortStableFunc(streams, func(a, b Stream) int { return cmp.Compare(a.RT[0], b.RT[0]) })
	// No method has this many; the bound keeps the work on a senseless file small.
	const mostStreams = 256
	var joined []Stream
	for _, next := range streams {
		best := -1
		for i, s := range joined {
			ended := s.RT[len(s.RT)-1] < next.RT[0]
			if ended && (best < 0 || likeness(s.Window, next.Window) > likeness(joined[best].Window, next.Window)) {
				best = i
			}
		}
		if best >= 0 {
			s := &joined[best]
			s.Declared = s.Declared && next.Declared
			s.Scans, s.RT, s.Window = append(s.Scans, next.Scans...), append(s.RT, next.RT...), hull(s.Window, next.Window)
		} else if len(joined) < mostStreams {
			joined = append(joined, next)
		}
	}
	return joined
}

// shareOut sets the range that each of a polarity's streams serves.
func shareOut(streams []Stream) {
	most := 0
	order := make([]*Stream, len(streams))
	for i := range streams {
		order[i], most = &streams[i], max(most, len(streams[i].RT))
	}
	// Regular streams choose before occasional ones, then wide before narrow.
	// Otherwise the first scanned wins: Waters scans low energy before high.
	precedence := func(s *Stream) float64 {
		if 3*len(s.RT) < most || s.Mode == Calibration {
			return -1
		}
		return math.Round(2 * math.Log2(1+s.Window.Width()))
	}
	slices.SortStableFunc(order, func(a, b *Stream) int { return cmp.Compare(precedence(b), precedence(a)) })
	// The observed ranges of one window differ a little, so neither test asks for all.
	const nearlyWithin, nearlySame = 0.97, 0.9
	var serving []*Stream
	for _, s := range order {
		covers := func(o *Stream) bool {
			return s.Window.Overlap(o.Window) >= nearlyWithin*min(s.Window.Width(), o.Window.Width()) || likeness(s.Window, o.Window) > nearlySame
		}
		if !slices.ContainsFunc(serving, covers) {
			serving = append(serving, s)
		}
	}
	slices.SortFunc(serving, func(a, b *Stream) int { return cmp.Compare(a.Window.Min, b.Window.Min) })
	from := 0.0
	for i, s := range serving {
		to := math.MaxFloat64
		if i+1 < len(serving) {
			to = (s.Window.Max + serving[i+1].Window.Min) / 2
		}
		s.Serves, from = Range{from, to}, to
	}
}
