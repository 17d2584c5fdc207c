package peakdetector

import (
	"fmt"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// This file joins the passes that three or four labels take.

// row is an isotopologue from a further pass.
type row struct {
	result.Feature
	head  result.Feature
	peaks []ms.Peak
	table string
}

func isLabelled(f *result.Feature) bool {
	return f.IsListed() && !chem.IsLight(f.Isotope)
}

func isFound(peaks []ms.Peak) bool {
	return slices.ContainsFunc(peaks, func(p ms.Peak) bool { return p.Area > 0 })
}

// furtherRows returns the isotopologues that were found with the second of two tracers.
func furtherRows(v *result.View, tracers string) (rows []row, err error) {
	_, second, _ := strings.Cut(tracers, ",")
	for _, f := range v.Features {
		if !isLabelled(&f) || !strings.Contains(" "+f.Isotope, " "+second) {
			continue
		}
		peaks, err := v.Peaks(f.ID)
		if err != nil {
			return nil, err
		}
		if isFound(peaks) {
			rows = append(rows, row{f, v.Features[f.Cluster-1], peaks, passTable(tracers)})
		}
	}
	return rows, nil
}

// arrange leaves out the isotopologues that no sample has, as El-MAVEN does, and puts each further row after its compound's peak.
func arrange(v *result.View, more []row) (warnings []string, err error) {
	byCluster, added := map[int][]result.Feature{}, map[int][]ms.Peak{}
	for _, r := range more {
		i := slices.IndexFunc(v.Features, func(f result.Feature) bool {
			return f.ID == f.Cluster && f.Compound == r.Compound && f.Polarity == r.head.Polarity && f.RTMin <= r.head.RT && r.head.RT <= f.RTMax
		})
		if i < 0 {
			warnings = append(warnings, fmt.Sprintf("%s has a peak at %.2f min that only a further pass found; it is left out of the reports, and is in the study's table %s",
				r.Compound, r.head.RT, r.table))
			continue
		}
		r.ID, r.Cluster = len(v.Features)+len(added)+1, v.Features[i].ID
		byCluster[r.Cluster], added[r.ID] = append(byCluster[r.Cluster], r.Feature), r.peaks
	}
	var features []result.Feature
	for i, f := range v.Features {
		if f.Formula == "" && f.Isotope == chem.Monoisotopic && f.Transition.Q1 > 0 {
			f.Isotope = "" // it may well be a labelled transition, listed under a name of its own
		}
		found := true
		if isLabelled(&f) && f.ID != f.Cluster {
			peaks, err := v.Peaks(f.ID)
			if err != nil {
				return nil, err
			}
			found = isFound(peaks)
		}
		if found {
			features = append(features, f)
		}
		if i+1 == len(v.Features) || v.Features[i+1].Cluster != f.Cluster {
			features = append(features, byCluster[f.Cluster]...)
			delete(byCluster, f.Cluster)
		}
	}
	stored := v.Peaks
	v.Features, v.Peaks = features, func(id int) ([]ms.Peak, error) {
		if peaks, ok := added[id]; ok {
			return peaks, nil
		}
		return stored(id)
	}
	return slices.Compact(warnings), nil
}
