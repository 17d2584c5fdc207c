package pipeline

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/elute-ms/elute/internal/align"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/whole"
)

// A job in stages, for a cluster. Each stage does what Run does, up to its own end, but takes the costly parts from the files of those before:
//
//  1. Index reads a part of the raw files.
//  2. Align keeps the warps, and all else that is measured of the study as a whole.
//  3. Detect keeps the features of a shard of the bands.
//  4. Merge is Run, with those features. It also does the search for a list, the MS2 spectra and the judging of runs.
//
// Each takes a job that has only its folder, threads, version, observer and report.

// stages is what a study knows of those that have been done.
type stages struct {
	Plan
	folder  string
	text    []byte // of the plan
	merging bool
}

// calibration is all that calibrate sets.
type calibration struct {
	Settings string
	Measured []string
	Scales   result.Scales
	Runs     []calibratedRun
}

type calibratedRun struct {
	Fit     align.Fit
	Matched [2][]float64
	Note    string
}

const alignedFile = "aligned.bin"

// openStages returns a planned job. What there is to say of its inputs was said when it was planned.
func openStages(job Job) (*study, error) {
	plan, text, err := readPlan(&job)
	if err != nil {
		return nil, err
	}
	observer := job.Observer
	job.Observer = quiet{}
	s, err := newStudy(job)
	if err != nil {
		return nil, err
	}
	s.Observer, s.stages = observer, &stages{Plan: plan, folder: filepath.Join(job.Out, StagesFolder), text: text}
	inputs, err := s.hashInputs()
	if err == nil && inputs != plan.Inputs {
		err = fmt.Errorf("one of %s has changed since the job was planned; run elute stage plan again", strings.Join(s.inputPaths, ", "))
	}
	return s, err
}

// stamp is the same for all stages of one job on the same raw data.
func (s *study) stamp() string {
	sum := sha256.New()
	sum.Write(s.stages.text)
	for _, r := range s.runs {
		sum.Write([]byte(r.index.Summary.SHA256))
	}
	return hex.EncodeToString(sum.Sum(nil))
}

// share returns one of so many nearly equal parts of a list, counted from 1.
func share[T any](items []T, part, parts int, what string) ([]T, error) {
	if part < 1 || part > parts {
		return nil, &SettingsError{fmt.Sprintf("the plan has no %s %d; they go from 1 to %d", what, part, parts)}
	}
	return items[(part-1)*len(items)/parts : part*len(items)/parts], nil
}

// IndexStage indexes a part of the runs. A bad file is no fault of the stage: the next tells of all such.
func IndexStage(ctx context.Context, job Job, part int) error {
	s, err := openStages(job)
	if err != nil {
		return err
	}
	if s.runs, err = share(s.runs, part, s.stages.Parts, "part"); err != nil {
		return err
	}
	if err := s.indexRuns(ctx); err != nil {
		return err
	}
	for _, r := range s.runs {
		if r.fault != nil {
			s.Observer.Warn(r.fault.Error())
		}
	}
	return whole.WriteFile(filepath.Join(s.stages.folder, fmt.Sprintf("indexed-%d.txt", part)), []byte(strings.Join(s.names(), "\n")+"\n"))
}

// AlignStage measures and aligns the runs.
func AlignStage(ctx context.Context, job Job) error {
	s, err := openStages(job)
	if err == nil {
		err = s.prepare(ctx)
	}
	if err != nil {
		return err
	}
	c := calibration{Settings: s.Settings.TOML(nil), Measured: s.measured, Scales: s.Scales}
	for _, r := range s.runs {
		c.Runs = append(c.Runs, calibratedRun{r.fit, r.matched, r.alignNote})
	}
	return writeStage(filepath.Join(s.stages.folder, alignedFile), s.stamp(), func(put func(any) error) error { return put(c) })
}

// restoreCalibration is prepare for a study that has been aligned, which told all that there is to tell.
func (s *study) restoreCalibration(ctx context.Context) (err error) {
	defer func(o Observer) { s.Observer = o }(s.Observer)
	s.Observer = quiet{}
	if err := s.readRuns(ctx); err != nil {
		return err
	}
	var c calibration
	if err := readStage(filepath.Join(s.stages.folder, alignedFile), s.stamp(), "align", func(take func(any) error) error { return take(&c) }); err != nil {
		return err
	}
	for i, r := range s.runs {
		r.fit, r.matched, r.alignNote = c.Runs[i].Fit, c.Runs[i].Matched, c.Runs[i].Note
	}
	s.measured, s.Scales = c.Measured, c.Scales
	s.dropLandmarks()
	if s.Settings, err = ParseSettings(alignedFile, c.Settings); err != nil || s.list == nil {
		return err
	}
	return s.settleListedTimes()
}

// DetectStage finds the features of a shard.
func DetectStage(ctx context.Context, job Job, shard int) error {
	s, err := openStages(job)
	if err != nil {
		return err
	}
	if _, err := share([]int{}, shard, s.stages.Shards, "shard"); err != nil {
		return err
	}
	if err := s.restoreCalibration(ctx); err != nil {
		return err
	}
	var all []stretch
	if s.SearchesScans && s.isUntargeted() {
		all = stretchesOf(s.segments())
	}
	own, _ := share(all, shard, s.stages.Shards, "shard")
	return writeStage(s.stages.shardFile(shard), fmt.Sprint(s.stamp(), shard), func(put func(any) error) error {
		return s.searchStretches(ctx, own, func(r bandResult) error { return put(packBand(r)) })
	})
}

func (g *stages) shardFile(shard int) string {
	return filepath.Join(g.folder, fmt.Sprintf("detected-%d.bin", shard))
}

// readShards is searchStretches for a study whose shards have been searched.
func (s *study) readShards(ctx context.Context, all []stretch, use func(bandResult) error) (err error) {
	s.Observer.Begin("Merging "+Count(s.stages.Shards, "shard"), int64(s.stages.Shards))
	for shard, stamp := 1, s.stamp(); shard <= s.stages.Shards && err == nil; shard++ {
		own, _ := share(all, shard, s.stages.Shards, "shard")
		err = readStage(s.stages.shardFile(shard), fmt.Sprint(stamp, shard), fmt.Sprintf("detect --shard %d", shard), func(take func(any) error) error {
			for range own {
				var packed packedBand
				if err := cmp.Or(ctx.Err(), take(&packed)); err != nil {
					return err
				}
				if err := use(packed.unpack(len(s.runs))); err != nil {
					return err
				}
			}
			return nil
		})
		s.Observer.Advance(1)
	}
	return err
}

// MergeStage writes the results.
func MergeStage(ctx context.Context, job Job) (Summary, Settings, error) {
	s, err := openStages(job)
	if err != nil {
		return Summary{}, Settings{}, err
	}
	s.stages.merging = true
	summary, err := s.run(ctx)
	if err == nil {
		err = whole.WriteFile(filepath.Join(s.stages.folder, "merged.txt"), []byte(Count(summary.Features, "feature")+"\n"))
	}
	return summary, s.asked, err
}
