package qc

import (
	"regexp"
	"strconv"
	"strings"
)

// scanNumber finds the number in a native id of Thermo, Agilent, Bruker or OpenMS, or a bare one.
var scanNumber = regexp.MustCompile(`^(?:controllerType=0 controllerNumber=1 )?(?:scan=|scanId=|spectrum=)?0*(\d+)$`)

// Identify returns the places of the MSn scans that some ids name, and how many of the ids name none.
// An id is a native one, a scan's number, or "index=" and its place.
func (r *Record) Identify(ids []string) (identified map[int]bool, unknown int) {
	places := map[string]int{}
	for i := range r.Scans {
		if s := &r.Scans[i]; s.Level > 1 {
			places["index="+strconv.Itoa(s.Place)] = s.Place
			if m := scanNumber.FindStringSubmatch(s.ID); m != nil {
				places[m[1]] = s.Place
			}
		}
	}
	for i := range r.Scans { // a native id overrules, as it may itself be an index
		if s := &r.Scans[i]; s.Level > 1 {
			places[s.ID] = s.Place
		}
	}
	identified = map[int]bool{}
	for _, id := range ids {
		place, found := places[strings.TrimSpace(id)]
		if m := scanNumber.FindStringSubmatch(id); !found && m != nil {
			place, found = places[m[1]]
		}
		if found {
			identified[place] = true
		} else {
			unknown++
		}
	}
	return identified, unknown
}

// IdentifyAt returns the places of the MS2 scans that were taken at some times, in minutes.
func (r *Record) IdentifyAt(times []float64) map[int]bool {
	const perMinute = 60e6 // so fine that no two scans share a time
	wanted, identified := map[int64]bool{}, map[int]bool{}
	for _, rt := range times {
		wanted[int64(rt*perMinute)] = true
	}
	for i := range r.Scans {
		if s, at := &r.Scans[i], int64(r.Scans[i].Time/60*perMinute); s.Level == 2 && (wanted[at-1] || wanted[at] || wanted[at+1]) {
			identified[s.Place] = true
		}
	}
	return identified
}
