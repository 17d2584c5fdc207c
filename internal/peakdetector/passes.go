package peakdetector

import (
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// passTable names the table of a further pass, such as features-13C-15N.
func passTable(tracers string) string {
	return result.Features + "-" + strings.ReplaceAll(tracers, ",", "-")
}

// keepPass copies the table of a run, which the next pass replaces, to another name.
func keepPass(study *store.Study, v *result.View, name string) (err error) {
	// The cells are read first, since a large write locks readers out.
	peaks, features := make([][]ms.Peak, len(v.Features)), slices.Clone(v.Features)
	for i := range features {
		if peaks[i], err = v.Peaks(features[i].ID); err != nil {
			return err
		}
		features[i].Mark, features[i].Note = result.Unmarked, "" // they were made in another table
	}
	traces, err := pipeline.NewTraces(study.Folder(), &v.Table)
	if err != nil {
		return err
	}
	w, err := study.Write()
	if err != nil {
		return err
	}
	defer w.Discard()
	table := v.Table
	table.Name = name
	_, err = w.Start(table)
	for i := 0; i < len(features) && err == nil; i++ {
		err = w.Add(features[i].ID, peaks[i])
	}
	if err == nil {
		_, err = w.Finish(features, traces.Settings.Detect.Traces.Tolerance())
	}
	if err != nil {
		return err
	}
	return w.Commit()
}
