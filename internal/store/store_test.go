package store

import (
	"bufio"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

var freeze = flag.Bool("freeze", false, "write the file of the latest version into testdata")

func check(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func sampleTable(name string, samples int) result.Table {
	t := result.Table{Name: name, Program: "elute 0.1.0", Settings: "ppm = 5", Quantity: "area"}
	for i := range samples {
		t.Columns = append(t.Columns, result.Column{
			Sample: result.Sample{Sample: ms.Sample{Name: fmt.Sprint("s'", i), Path: "C:/raw/s.mzML", Set: "A", Role: ms.RoleQC, Order: i + 1, Scaling: 2, Time: 2.5 * float64(i), Timed: true}, Colour: "#102030", Size: 9, SHA256: "ab"},
			Warp:   ms.Warp{Raw: []float64{0, 10}, Aligned: []float64{0.25, 10.5}}, Offsets: map[ms.Polarity]ms.Offset{ms.Negative: {PPM: 1.5}}, Interval: 0.01,
		})
	}
	return t
}

func sampleFeature(id int) result.Feature {
	return result.Feature{
		ID: id, MZ: 100 + float64(id), RT: 5, RTMin: 4.5, RTMax: 5.5, Width: 0.25, Polarity: ms.Negative, Quality: 0.75, Rank: 3, SignalToBlank: math.NaN(),
		Cluster: 1, Isotope: "13C1", Adduct: "[M-H]-", Charge: 1, NeutralMass: 101, Compound: "'); DROP TABLE features; --", CompoundID: "C1", Formula: "CH4", Category: "c",
		Status: "sure", Candidate: 1, ExpectedMZ: 102, ExpectedRT: 6, Transition: ms.Transition{Q1: 7, Q3: 8, Energy: 9},
		Spectrum: []ms.Point{{MZ: 50.123456789, Intensity: 10}}, MS2Scans: 4, Purity: 0.5, Match: "m", MatchScore: 0.875,
		Remark: "r", SumError: 0.1, Reading: ms.Reading{Window: ms.Range{Min: 1, Max: 2}, Sum: true, Acquisition: 3},
	}
}

// samplePeaks leaves the last sample unscanned.
func samplePeaks(id, samples int) []ms.Peak {
	peaks := make([]ms.Peak, samples)
	for i := range peaks[:samples-1] {
		peaks[i] = ms.Peak{
			Origin: ms.Detected, MZ: 100.123456789, RT: 5, RTMin: 4.5, RTMax: 5.5, Centre: 5.125, Height: 70, Baseline: 2,
			Area: float64(1000*id + i), AreaNotCorrected: 3, AreaTop: 60, AreaTopNotCorrected: 62, Points: 12, Quality: 0.5, BaselineEnds: [2]float64{1, 3},
		}
	}
	return peaks
}

func addTable(s *Study, table result.Table, n int) (kept string, err error) {
	w, err := s.Write()
	if err != nil {
		return "", err
	}
	defer w.Discard()
	kept, err = w.Start(table)
	var features []result.Feature
	for id := 1; id <= n && err == nil; id++ {
		features, err = append(features, sampleFeature(id)), w.Add(id, samplePeaks(id, len(table.Columns)))
	}
	if err == nil {
		_, err = w.Finish(features, ms.Tolerance{PPM: 5})
	}
	if err != nil {
		return "", err
	}
	return kept, w.Commit()
}

func sampleLabelling() *result.Labelling {
	one := result.Labelled{Measured: []float64{1}, Corrected: []float64{2}, Fraction: []float64{math.NaN()}, Flags: []string{"no peak"}, Enrichment: []float64{0.1}, Pool: 2, Misfit: 0.3, Flag: "f"}
	return &result.Labelling{Tracers: []string{"13C"}, Isotopes: []result.Isotope{{Name: "13C1", Product: "M0"}}, Samples: []result.Labelled{one, {}, one}}
}

func sampleCompound() *result.Listed {
	adduct, _ := chem.ParseAdduct("[M-H2O+Na]+")
	return &result.Listed{Compound: chem.Compound{
		Name: "n", ID: "i", Category: "c", Synonyms: []string{"s"}, Formula: chem.MustParse("[13]C2C4H12O6"), Charged: true, Mass: 1, MZ: 2, Rounding: 3, Adduct: &adduct,
		Charge: 4, Sign: -1, RT: 5, RTWindow: 6, Sites: 7, Transitions: []chem.Transition{{Q1: 8, Q3: 9, Energy: 10, Rounding: 11, Product: chem.MustParse("PO3")}},
	}}
}

func mark(s *Study, ids []int, m result.Mark) error {
	return s.ChangeTable("a mark", "", func(c TableChange) error { return c.Mark(ids, m) })
}

func note(s *Study, ids []int, text string) error {
	return s.ChangeTable("a note", "", func(c TableChange) error { return c.Note(ids, text) })
}

// curated makes a study with some of everything.
func curated(t *testing.T, folder string) *Study {
	t.Helper()
	s, err := OpenOrCreate(folder)
	check(t, err)
	t.Cleanup(s.Close)
	_, err = addTable(s, sampleTable(result.Features, 3), 3)
	check(t, err, s.ChangeTable("curating", "", func(c TableChange) error {
		return errors.Join(c.Mark([]int{1}, result.Good), c.Mark([]int{2}, result.Bad), c.Note([]int{2}, "é\n"), c.Attach(2, sampleLabelling()), c.Attach(2, sampleCompound()),
			c.Edit(2, map[int]*ms.Peak{1: {Area: 7, Height: 8}}), copyTo(c, result.Bookmarks, []int{2}), copyTo(c, result.Bookmarks, []int{2}))
	}))
	return s
}

func expectCurated(t *testing.T, s *Study) {
	t.Helper()
	want, peaks := sampleFeature(2), samplePeaks(2, 3)
	want.Mark, want.Note, peaks[1] = result.Bad, "é\n", ms.Peak{Origin: ms.Edited, Area: 7, Height: 8}
	want.Summary = result.Summary{Detected: 2, GoodPeaks: 2, Edited: 1, AreaTop: 60, Height: 70, Baseline: 2}
	for _, name := range []string{result.Features, result.Bookmarks} {
		v, err := s.View(result.Choice{Table: name, Marks: "bad"})
		if check(t, err); name == result.Bookmarks {
			want.ID = 1
		}
		var labelling result.Labelling
		var compound result.Listed
		_, err = s.Part(name, want.ID, &labelling)
		_, err2 := s.Part(name, want.ID, &compound)
		if check(t, err, err2); fmt.Sprint(labelling) != fmt.Sprint(*sampleLabelling()) || !reflect.DeepEqual(&compound, sampleCompound()) {
			t.Errorf("%s: got %v and %v", name, labelling, compound)
		}
		got, err := v.Peaks(want.ID)
		quantities, err2 := v.Quantities(want.ID)
		table := sampleTable(name, 3)
		for i := range table.Columns {
			table.Columns[i].Path = filepath.FromSlash(table.Columns[i].Path)
		}
		if check(t, err, err2); fmt.Sprint(v.Table, v.Features, got, quantities) != fmt.Sprint(table, []result.Feature{want}, peaks, []float64{2000, 7, math.NaN()}) {
			t.Errorf("%s: got %v\n%v\n%v %v", name, v.Table, v.Features, got, quantities)
		}
	}
}

func copyInto(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	folder := filepath.Join(t.TempDir(), "a #?% é")
	check(t, err, os.Mkdir(folder, 0o777), os.WriteFile(filepath.Join(folder, FileName), data, 0o600))
	return folder
}

func TestAllComesBackFromEveryVersion(t *testing.T) {
	s := curated(t, t.TempDir())
	if expectCurated(t, s); *freeze {
		_, err := s.db.Exec(`PRAGMA page_size = 512; VACUUM INTO ?`, fmt.Sprintf("testdata/version-%d.elute", len(migrations)))
		check(t, err)
	}
	for version := 1; version <= len(migrations); version++ {
		s, err := Open(copyInto(t, fmt.Sprintf("testdata/version-%d.elute", version)))
		check(t, err)
		expectCurated(t, s)
		s.Close()
	}
}

func TestMigrationIsWholeOrNothingAndNewerFilesAreLeftAlone(t *testing.T) {
	s := curated(t, t.TempDir())
	next := append(slices.Clone(migrations), `ALTER TABLE tables ADD COLUMN more TEXT`)
	if err := s.migrate(append(slices.Clone(next), `NONSENSE`)); err == nil {
		t.Error("a broken step passed")
	}
	check(t, s.migrate(next))
	expectCurated(t, s)
	before, _ := os.ReadFile(s.path)
	_, err := OpenOrCreate(s.folder)
	if after, _ := os.ReadFile(s.path); err == nil || !strings.Contains(err.Error(), "newer elute") || !bytes.Equal(before, after) {
		t.Errorf("got %v", err)
	}
	check(t, os.WriteFile(s.path, []byte(strings.Repeat("text", 500)), 0o600))
	if _, err := Open(s.path); err == nil || !strings.Contains(err.Error(), "no study") {
		t.Errorf("got %v", err)
	}
}

func TestNewTableKeepsWhatPeopleDid(t *testing.T) {
	s := curated(t, t.TempDir())
	kept, err := addTable(s, sampleTable(result.Features, 4), 2)
	check(t, err, s.ChangeTable("", "", func(c TableChange) error { return copyTo(c, result.Bookmarks, []int{1}) }), mark(s, []int{1, 2}, result.Unmarked), note(s, []int{2}, ""))
	again, err := addTable(s, sampleTable(result.Features, 4), 5)
	tables, err2 := s.Tables()
	const want = "[{features-earlier-1 elute 0.1.0 3 3 1 1 1 1} {bookmarks elute 0.1.0 4 2 1 1 1 1} {features elute 0.1.0 4 5 0 0 0 0}]"
	if check(t, err, err2); kept != "features-earlier-1" || again != "" || fmt.Sprint(tables) != want {
		t.Errorf("got %q, %q and %v", kept, again, tables)
	}
	check(t, s.ChangeTable("", kept, func(c TableChange) error { return c.Edit(2, map[int]*ms.Peak{1: nil}) }))
	for table, want := range map[string]string{kept: "[70 70 NaN]", result.Bookmarks: "[70 70 70 NaN]"} {
		v, err := s.View(result.Choice{Table: table, Quantity: "height"})
		check(t, err)
		if got, _ := v.Quantities(2); fmt.Sprint(got) != want {
			t.Errorf("%s: got %v", table, got)
		}
	}
	if err := mark(s, []int{1, 99}, result.Good); err == nil {
		t.Error("there is no feature 99")
	} else if v, _ := s.View(result.Choice{Marks: "good"}); len(v.Features) > 0 {
		t.Error("half of a change was made")
	}
}

func TestSecondWriterIsTold(t *testing.T) {
	t.Parallel()
	first := curated(t, t.TempDir())
	w, err := first.Write()
	check(t, err)
	defer w.Discard()
	second, err := Open(first.folder)
	check(t, err)
	defer second.Close()
	if err := note(second, []int{1}, "x"); !errors.Is(err, ErrBusy) {
		t.Errorf("got %v", err)
	}
	expectCurated(t, second)
}

// writeUntilKilled says a number when a change that holds it has been acknowledged.
func writeUntilKilled(t *testing.T, folder string) {
	s, err := Open(folder)
	check(t, err)
	for n := 1; ; n++ {
		check(t, note(s, []int{1, 3}, strconv.Itoa(n)))
		fmt.Println(n)
		_, err := addTable(s, sampleTable("large", 200), 250) // more than SQLite's cache, so that the file changes before the commit
		check(t, err)
	}
}

func TestKilledProcessLosesNothingAcknowledged(t *testing.T) {
	if folder := os.Getenv("STUDY_TO_WRITE"); folder != "" {
		writeUntilKilled(t, folder)
	}
	t.Parallel()
	folder := curated(t, t.TempDir()).folder
	for round := range 12 {
		child := exec.Command(os.Args[0], "-test.run=TestKilledProcess")
		child.Env = append(os.Environ(), "STUDY_TO_WRITE="+folder)
		out, err := child.StdoutPipe()
		check(t, err, child.Start())
		lines, last := bufio.NewScanner(out), 0
		for lines.Scan() {
			if last, err = strconv.Atoi(lines.Text()); last == 1 {
				time.AfterFunc(time.Duration(round*round)*time.Millisecond, func() { _ = child.Process.Kill() })
			}
			check(t, err)
		}
		_ = child.Wait()
		s, err := Open(folder)
		check(t, err)
		v, err := s.View(result.Choice{})
		tables, err2 := s.Tables()
		var integrity string
		check(t, err, err2, s.db.QueryRow(`PRAGMA integrity_check`).Scan(&integrity))
		if n, _ := strconv.Atoi(v.Features[0].Note); n < last || n > last+1 || v.Features[2].Note != v.Features[0].Note || integrity != "ok" || len(tables) > 2 && tables[2].Features != 250 {
			t.Errorf("after %d: got %d, %v, %s", last, n, tables, integrity)
		}
		expectCurated(t, s)
		s.Close()
	}
}

// BenchmarkLargeStudy has 1,000 samples and 20,000 features.
func BenchmarkLargeStudy(b *testing.B) {
	s, err := OpenOrCreate(b.TempDir())
	check(b, err)
	defer s.Close()
	var v *result.View
	for _, step := range []struct {
		name string
		do   func() error
	}{
		{"write", func() error { _, err := addTable(s, sampleTable(result.Features, 1000), 20_000); return err }},
		{"open", func() (err error) { v, err = s.View(result.DefaultChoice()); return err }},
		{"one feature", func() error { _, err := v.Peaks(12345); return err }},
		{"all quantities", func() (err error) {
			for id := 1; id <= 20_000 && err == nil; id++ {
				_, err = v.Quantities(id)
			}
			return err
		}},
		{"mark", func() error { return mark(s, []int{12345}, result.Good) }},
	} {
		b.Run(step.name, func(b *testing.B) {
			for b.Loop() {
				check(b, step.do())
			}
		})
	}
}

func copyTo(c TableChange, name string, ids []int) error {
	_, err := c.CopyTo(name, ids)
	return err
}
