package store

import (
	"database/sql"
	"errors"
	"fmt"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/result"
)

// dump returns every value that a study holds, read without the package's own readers.
func dump(t *testing.T, s *Study) (all string) {
	t.Helper()
	for _, table := range []string{"samples", "tables", "columns", "features", "cells", "edits", "parts"} {
		check(t, each(s.db, func(rows *sql.Rows) error {
			names, _ := rows.Columns()
			values := make([]any, len(names))
			for i := range values {
				values[i] = &values[i]
			}
			err := rows.Scan(values...)
			all += fmt.Sprintf("%s %#v\n", table, values)
			return err
		}, `SELECT * FROM `+table+` ORDER BY 1, 2, 3`))
	}
	return all
}

func TestEveryKindOfChangeIsUndoneAndRedoneExactly(t *testing.T) {
	s := curated(t, t.TempDir())
	check(t, s.KeepHistory())
	members, err := s.Members()
	check(t, err)
	described := members[0]
	described.Set, described.Hidden = "'; --", true
	states := []string{dump(t, s)}
	for i, change := range []func(TableChange) error{
		func(c TableChange) error { return c.Note([]int{2, 3}, "it's\x01") },
		func(c TableChange) error { return c.Score(1, 0.1+0.2, 1e-300/3) },
		func(c TableChange) error { return c.Score(1, 1.0/3, 0) },
		func(c TableChange) error { return c.Edit(2, map[int]*ms.Peak{0: {Area: 1}, 1: {Area: 2}}) },
		func(c TableChange) error { return c.Edit(2, map[int]*ms.Peak{1: nil}) },
		func(c TableChange) error { return c.Delete([]int{1}) },
		func(c TableChange) error { return c.Add(sampleFeature(4), samplePeaks(4, 3)) },
		func(c TableChange) error { return copyTo(c, "chosen", []int{2, 3}) },
		func(c TableChange) error { return errors.Join(c.Describe(&described), c.Scale(described.Name, 0.7)) },
		func(c TableChange) error { return c.SetMembers(members[1:]) },
		func(c TableChange) error { return c.SetSetup(result.Setup{Settings: "ppm = 3"}) },
		func(c TableChange) error { return c.Drop() },
	} {
		check(t, s.ChangeTable(fmt.Sprint(i), result.Features, change))
		if states = append(states, dump(t, s)); states[i] == states[i+1] {
			t.Errorf("change %d changed nothing", i)
		}
	}
	for i := len(states) - 2; i >= 0; i-- {
		if check(t, s.Undo()); dump(t, s) != states[i] {
			t.Fatalf("change %d was not undone", i)
		}
	}
	if s.Undo() == nil {
		t.Error("there was nothing more to undo")
	}
	for i := range states[1:] {
		if check(t, s.Redo()); dump(t, s) != states[i+1] {
			t.Fatalf("change %d was not redone", i)
		}
	}
}

func TestAnotherProgramsChangeEndsTheHistory(t *testing.T) {
	s := curated(t, t.TempDir())
	other, err := Open(s.folder)
	check(t, err, s.KeepHistory(), note(s, []int{1}, "mine"), s.SetWritten(1, 0))
	defer other.Close()
	if changed, _ := s.ChangedElsewhere(); changed {
		t.Error("its own changes passed for another's")
	}
	if check(t, note(other, []int{1}, "theirs")); s.Undo() == nil {
		t.Error("another program's note was written over")
	}
}

func TestATableWhoseMarksWereAllCarriedOverIsNotKept(t *testing.T) {
	s, err := OpenOrCreate(t.TempDir())
	check(t, err)
	defer s.Close()
	for round, step := range []struct {
		features int
		want     string
	}{{3, "[{features elute 0.1.0 2 3 0 0 0 0}]"}, {3, "[{features elute 0.1.0 2 3 1 0 0 0}]"}, {2, "[{features-earlier-1 elute 0.1.0 2 3 1 0 0 0} {features elute 0.1.0 2 2 0 0 0 0}]"}} {
		_, err := addTable(s, sampleTable(result.Features, 2), step.features)
		tables, err2 := s.Tables()
		if check(t, err, err2); fmt.Sprint(tables) != step.want {
			t.Errorf("round %d: got %v", round, tables)
		}
		if round == 0 {
			check(t, mark(s, []int{3}, result.Good))
		}
	}
}
