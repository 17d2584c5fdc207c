package index

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/elute-ms/elute/internal/format/mzml"
	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
)

func TestSortIsAStableSort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		spread := uint32(1)<<rapid.IntRange(0, 31).Draw(t, "bits") + 1
		entries := make([]entry, rapid.IntRange(0, 5000).Draw(t, "n"))
		for i := range entries {
			entries[i] = entry{key: 77 + random.Uint32N(spread)>>random.IntN(12), scan: int32(i)}
		}
		want := slices.Clone(entries)
		slices.SortStableFunc(want, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
		if !slices.Equal(new(sorter).sort(entries), want) {
			t.Fatal("the order differs")
		}
	})
}

func TestKeysKeepMZToFourPartsPerBillion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		mz := rapid.Float64Range(0.1, 1e7).Draw(t, "mz")
		if got := mzOf(keyOf(mz)); math.Abs(got/mz-1) > 4e-9 {
			t.Fatalf("got %v", got)
		}
	})
}

// writeRun writes scans that switch polarity, with MS2 between, and returns the negative points.
func writeRun(t *testing.T, path string, scans, points int) (negative []ms.Point) {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(points), 1))
	var b bytes.Buffer
	w := mzml.NewWriter(&b, scans)
	for i := range scans {
		s := ms.Spectrum{Scan: ms.Scan{RT: float64(i), Level: 1 + i%3/2, Polarity: ms.Polarity(1 - 2*(i%3%2)), Shape: ms.Centroid}}
		for j := range points {
			s.MZ, s.Intensity = append(s.MZ, 100+float64(j*64+random.IntN(64))/4096), append(s.Intensity, float64(i+1))
			if i%3 == 1 {
				negative = append(negative, ms.Point{MZ: s.MZ[j], Intensity: float32(i + 1), Scan: int32(i / 3)})
			}
		}
		w.Write(&s)
	}
	if err := errors.Join(w.Close(), os.WriteFile(path, b.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	slices.SortStableFunc(negative, func(a, b ms.Point) int { return cmp.Compare(a.MZ, b.MZ) })
	return negative
}

func open(t *testing.T, dir string) *Run {
	t.Helper()
	b := Builder{Settings: raw.Defaults(), Workers: 2}
	run, err := b.Open(t.Context(), filepath.Join(dir, "run.mzML"), filepath.Join(dir, "run.idx"))
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestReadGivesAStreamsPointsAndNoOthers(t *testing.T) {
	for blocks, points := range map[int]int{1: 100, 2: 12_000} {
		dir := t.TempDir()
		all := writeRun(t, filepath.Join(dir, "run.mzML"), 300, points)
		run := open(t, dir)
		if len(run.blocks) != blocks || len(run.Streams) != 2 {
			t.Fatalf("%d blocks and %d streams", len(run.blocks), len(run.Streams))
		}
		for _, r := range []ms.Range{{Max: math.MaxFloat64}, {Min: 100.5, Max: 100.75}, {Min: 101, Max: 101}, {Min: 1, Max: 2}, {Min: 900, Max: 901}} {
			want := slices.DeleteFunc(slices.Clone(all), func(p ms.Point) bool { return !r.Contains(p.MZ) })
			if got, err := run.Streams[1].Read(nil, r, ms.Offset{}, new(Buffer)); err != nil || !slices.Equal(got, want) {
				t.Errorf("%d blocks, %v: %d points of %d, %v", blocks, r, len(got), len(want), err)
			}
		}
	}
}

func TestIndexIsReusedRenewedAndChecked(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "run.idx")
	writeRun(t, filepath.Join(dir, "run.mzML"), 30, 100)
	open(t, dir)
	first, _ := os.Stat(path)
	open(t, dir)
	if again, _ := os.Stat(path); !os.SameFile(first, again) {
		t.Error("an index that was up to date was rebuilt")
	}
	writeRun(t, filepath.Join(dir, "run.mzML"), 30, 101)
	run := open(t, dir)
	if run.Summary.Points != 30*101 {
		t.Errorf("a changed file has %d points", run.Summary.Points)
	}
	data, _ := os.ReadFile(path)
	data[5000]++
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := run.Streams[0].Read(nil, ms.Range{Max: 1e4}, ms.Offset{}, new(Buffer)); !errors.Is(err, ErrDamaged) {
		t.Errorf("a damaged index gave %v", err)
	}
}

// A block that is just full is sorted before the MS2 points are, in the same room.
func TestSurveySeesItsOwnPointsWhenTheyJustFillABlock(t *testing.T) {
	const surveyScans = 128
	dir := t.TempDir()
	var b bytes.Buffer
	w := mzml.NewWriter(&b, surveyScans+1)
	s := ms.Spectrum{Scan: ms.Scan{Level: 1, Shape: ms.Centroid}}
	for j := range blockPoints / surveyScans {
		s.MZ, s.Intensity = append(s.MZ, float64(100+j)), append(s.Intensity, 1)
	}
	for range surveyScans {
		s.RT++
		w.Write(&s)
	}
	w.Write(&ms.Spectrum{Scan: ms.Scan{Level: 2, RT: 1, Precursor: ms.Precursor{MZ: 100}}, MZ: []float64{50}, Intensity: []float64{7}})
	if err := errors.Join(w.Close(), os.WriteFile(filepath.Join(dir, "run.mzML"), b.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	builder := Builder{Settings: raw.Defaults(), Survey: func(_ context.Context, run *Run) ([]byte, error) {
		points, err := run.Streams[0].Read(nil, ms.Range{Max: 100.5}, ms.Offset{}, new(Buffer))
		if len(points) != surveyScans || points[0].MZ != 100 {
			t.Errorf("got %d points, from %v", len(points), points[:min(1, len(points))])
		}
		return nil, err
	}}
	if _, err := builder.Open(t.Context(), filepath.Join(dir, "run.mzML"), filepath.Join(dir, "run.idx")); err != nil {
		t.Fatal(err)
	}
}
