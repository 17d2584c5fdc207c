package pipeline

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

// Follow writes the files that show the table features anew, if a person has changed it since:
// features.csv, origins.csv, review.csv and those of the labelling.
func Follow(ctx context.Context, study *store.Study) error {
	revision, err := study.Revision()
	if err != nil || revision.Written >= revision.Present || !study.OwnsFolder() {
		return err
	}
	tables, err := study.Tables()
	if err != nil || !slices.ContainsFunc(tables, func(l store.Listing) bool { return l.Name == result.Features }) {
		return err
	}
	f := follower{study: study}
	defer f.batch.Discard()
	if f.View, err = study.View(result.Choice{Table: result.Features}); err != nil {
		return err
	}
	var scales result.Scales
	if ours, err := study.Part(f.Name, 0, &scales); !ours { // an imported table has no files
		return err
	}
	if err := cmp.Or(f.writeListed(), f.writeCells(ctx, scales.HasSpectra), f.fault); err != nil {
		return err
	}
	// A table that changed while it was read is written by whoever changed it.
	err = f.batch.CommitWith(true, func() error {
		if now, err := study.Revision(); err != nil || now != revision {
			return cmp.Or(err, errOvertaken)
		}
		return setAsideIfChanged(filepath.Join(study.Folder(), FeaturesFile), revision.Size)
	})
	if err == nil {
		return study.SetWritten(revision.Present, f.size)
	} else if errors.Is(err, errOvertaken) {
		return nil
	}
	return err
}

// FollowOrWarn is Follow after a change that is saved, and so has not failed even if the files cannot be written.
func FollowOrWarn(ctx context.Context, study *store.Study, o Observer) {
	if err := Follow(ctx, study); err != nil {
		o.Warn("the change is saved in the study, but features.csv and its companions lag until the next edit, or until the workbench opens it: " + err.Error())
	}
}

// setAsideIfChanged renames a file that is not of the size that elute gave it, as someone has worked in it.
func setAsideIfChanged(path string, size int64) error {
	if info, err := os.Stat(path); err != nil || info.Size() == size {
		return nil
	}
	return os.Rename(path, whole.FreeName(strings.TrimSuffix(path, ".csv")+"-changed", ".csv"))
}

var errOvertaken = errors.New("the table has changed again")

type follower struct {
	*result.View
	study *store.Study
	batch whole.Batch
	size  int64 // of features.csv
	fault error // the first in creating a file
}

func (f *follower) create(name string) *whole.File {
	file, err := f.batch.Create(filepath.Join(f.study.Folder(), name))
	f.fault = cmp.Or(f.fault, err)
	return file
}

func (f *follower) writeCells(ctx context.Context, spectra bool) error {
	var names []string
	for _, c := range f.Columns {
		names = append(names, c.Name)
	}
	origins, features := f.create(originsFile), f.create(FeaturesFile)
	if f.fault != nil {
		return f.fault
	}
	out, originRows := newWideTable(features.Writer, f.Features, spectra, names), table.NewWriter(origins.Writer)
	originRows.Text("id").Text(names...).End()
	for i := range f.Features {
		feature := &f.Features[i]
		values, err := f.Quantities(feature.ID)
		peaks, err2 := f.Peaks(feature.ID)
		if err := cmp.Or(err, err2, ctx.Err()); err != nil {
			return err
		}
		for k := range values {
			values[k] *= f.Columns[k].Scaling
		}
		out.begin(feature).Number(values...).End()
		writeOrigins(originRows, feature.ID, peaks)
	}
	f.size = features.Size()
	return nil
}

func (f *follower) writeListed() error {
	settings, err := SettingsOf(&f.Table)
	if err != nil || settings.Target.List.Compounds == "" && !slices.ContainsFunc(f.Features, func(f result.Feature) bool { return f.IsListed() }) {
		return err
	}
	if review := f.create(reviewFile); review != nil {
		writeReview(table.NewWriter(review.Writer), f.Features)
	}
	if settings.Tracer.Tracer == "" {
		return nil
	}
	files := labellingFiles{labelling: f.create(labellingFile), enrichment: f.create(enrichmentFile)}
	if slices.ContainsFunc(f.Features, func(f result.Feature) bool { return f.Transition.Q1 > 0 }) {
		files.transitions = f.create(transitionsFile)
	}
	if f.fault != nil {
		return f.fault
	}
	var samples []ms.Sample
	for _, c := range f.Columns {
		samples = append(samples, c.Sample.Sample)
	}
	w := newLabellingWriter(files, samples)
	for i := range f.Features {
		var l result.Labelling
		if feature := &f.Features[i]; !isBest(feature) {
			continue
		} else if found, err := f.study.Part(f.Name, feature.ID, &l); err != nil {
			return err
		} else if found {
			w.add(feature.Compound, strconv.Itoa(feature.ID), &l, doubtsOf(feature.Status, feature.Mark))
		}
	}
	return nil
}
