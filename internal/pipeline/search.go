package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/elute-ms/elute/internal/format/library"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/spectra"
	"github.com/elute-ms/elute/internal/whole"
)

// SearchJob searches single spectra against a library, with no regard to features.
type SearchJob struct {
	Paths    []string // raw files, folders of them, or MSP and MGF files
	Out      string
	Settings spectra.Settings
	Threads  int
	Observer Observer
}

// Searched is what a SearchJob found.
type Searched struct {
	Spectra, Matched int
	Took             time.Duration // without reading
}

// query is a spectrum to search for.
type query struct {
	ms.Reference
	rt float64
}

// Search writes the matches of every spectrum in some files.
func Search(ctx context.Context, job SearchJob) (done Searched, err error) {
	var files []string
	for _, path := range whole.Expand(job.Paths) {
		more := []string{path}
		if !isLibrary(path) {
			if more, err = raw.List(more); err != nil {
				return done, err
			}
		}
		files = append(files, more...)
	}
	if err := refuseToOverwrite(job.Out, append(files, job.Settings.Library)...); err != nil {
		return done, err
	}
	var batch whole.Batch
	defer batch.Discard()
	file, err := batch.Create(job.Out)
	if err != nil {
		return done, err
	}
	references, err := readLibrary(job.Settings.Library, job.Observer)
	if err != nil {
		return done, err
	}
	out := table.NewWriter(file.Writer)
	out.Text("file", "spectrum", "mz", "rt").Text(matchColumns...).End()
	for _, path := range files {
		queries, settings, err := job.read(ctx, path)
		if err != nil {
			return done, err
		}
		start, matches := time.Now(), make([][]spectra.Match, len(queries))
		err = parallel.Each(ctx, job.Threads, len(queries), func(_, i int) error {
			matches[i] = references.Search(&queries[i].Reference, &settings)
			return nil
		})
		if done.Took += time.Since(start); err != nil {
			return done, err
		}
		for i, q := range queries {
			done.Spectra, done.Matched = done.Spectra+1, done.Matched+min(1, len(matches[i]))
			for rank := range matches[i] {
				writeMatch(out.Text(filepath.Base(path), q.Name).MZ(result.OrNone(q.Precursor)).Number(q.rt), rank, &matches[i][rank])
			}
		}
	}
	if done.Spectra == 0 {
		return done, errors.New("the files hold no MS2 spectra, so nothing was written")
	}
	return done, batch.Commit(true)
}

func isLibrary(path string) bool {
	return slices.Contains([]string{".msp", ".mgf"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")))
}

// read returns a file's spectra, and the settings that suit them.
func (job *SearchJob) read(ctx context.Context, path string) (queries []query, settings spectra.Settings, err error) {
	var fragments ms.Fragments
	if isLibrary(path) {
		references, warnings, fault := library.Read(path)
		warnAll(job.Observer, warnings)
		for _, r := range references {
			r.Points = spectra.Clean(r.Points)
			queries = append(queries, query{r, math.NaN()})
		}
		err = fault
	} else {
		_, err = raw.Read(ctx, path, raw.Job{Settings: raw.Defaults(), Workers: job.Threads, Spectrum: func(s *ms.Spectrum) error {
			if s.Level != 2 || s.Precursor.MZ == 0 {
				return nil
			}
			fragments.Add(s)
			points := make([]ms.Point, len(s.MZ))
			for i, mz := range s.MZ {
				points[i] = ms.Point{MZ: mz, Intensity: float32(s.Intensity[i])}
			}
			queries = append(queries, query{ms.Reference{Name: s.ID, Precursor: s.Precursor.MZ, Polarity: s.Polarity, Points: slices.Clone(spectra.Clean(points))}, s.RT})
			return nil
		}})
	}
	settings = job.Settings
	if mda := fragmentMDa(fragments.Scatter(), false); math.IsNaN(settings.MDa) {
		if settings.MDa = mda; mda == spectra.UnitMDa {
			job.Observer.Note(fmt.Sprintf("%s: its MS2 scans are of unit resolution, so fragments match within %g mDa; --precursor-mda widens the precursors' window", path, mda))
		}
	}
	fill(&settings.PrecursorMDa, spectra.AccurateMDa)
	return queries, settings, err
}
