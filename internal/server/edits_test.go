package server_test

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

// These are of edits that could reach more, or other, than was meant.

func idsOf(rows []record) (ids []int) {
	for _, r := range rows {
		ids = append(ids, r.id())
	}
	return ids
}

func TestEditingAnIonThatIsTiedToACompoundLeavesTheCompound(t *testing.T) {
	t.Parallel()
	l := newLabelled(t, "--untargeted", "--search-adducts", "[M+Na]+")
	table := l.file("features.csv")
	fractions, tried := l.download(object{"file": "labeling.csv"}), map[string]bool{}
	for _, r := range where(table) {
		lead := where(table, "id", r["cluster"])[0]
		kind := fmt.Sprint(r["status"] == "", r["adduct"] == lead["adduct"] || r["adduct"] == "")
		if lead["status"] == "" || tried[kind] || r["status"] != "" && r["adduct"] == lead["adduct"] {
			continue
		}
		tried[kind] = true
		edits := map[string]object{"peak/bounds": feature(r.id(), "from", r.number("rt")+0.005, "to", r.number("rt_max"))}
		if r["status"] == "" {
			best := ask[[]candidate](l.client, "candidates", feature(r.id()))[0]
			edits = map[string]object{"peak/bounds": feature(r.id(), "from", lead.number("rt_min"), "to", lead.number("rt_max")), "peak/choose": feature(r.id(), "mz", best.MZ, "rt", best.RT, "replace", true)}
		}
		for route, request := range edits {
			l.do(route, request)
			if now := l.file("features.csv"); !slices.Equal(idsOf(where(now, "compound", lead["compound"])), idsOf(where(table, "compound", lead["compound"]))) || len(l.file("labeling.csv").Rows) != strings.Count(fractions, "\n")-1 {
				t.Errorf("%s on %v has cost %s rows", route, r, lead["compound"])
			}
			l.do("undo", nil)
		}
	}
	if len(tried) < 3 {
		t.Errorf("only %v were tried", tried)
	}
}

func TestAPeakIsDrawnWhereItIsSeenThoughDeuteriumMovesIt(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--tracer", "2H", "--compounds", "20")
	c := serve(t, analysed(t, raw, "--compounds", filepath.Join(raw, "compounds.csv"), "--tracer", "2H", "--resolution", "140000"))
	table := c.file("features.csv")
	early := func(r record) float64 { return where(table, "id", r["cluster"])[0].number("rt") - r.number("rt") }
	row := slices.MaxFunc(slices.DeleteFunc(where(table), func(r record) bool { return !(r.number("A_03") > 1e5) }), func(a, b record) int { return cmp.Compare(early(a), early(b)) })
	c.do("peak/bounds", feature(row.id(), "from", row.number("rt")-0.05, "to", row.number("rt")+0.05, "new", true))
	added := where(c.file("features.csv"), "compound", row["compound"], "isotope", row["isotope"])[1]
	if early(row) < 0.015 || math.Abs(added.number("rt_min")-row.number("rt")+0.05) > 1e-3 {
		t.Errorf("drawn at %v, it is at %v", row, added)
	}
}

func TestInFlowInjectionTheBaselineIsTheSolventWhereverTheBoundsAre(t *testing.T) {
	t.Parallel()
	c := serve(t, analysed(t, testenv.Data(t, "flow-injection"), "--max-mz", "200"))
	row := slices.MaxFunc(where(c.file("features.csv")), func(a, b record) int { return cmp.Compare(a.number("C10A"), b.number("C10A")) })
	from := 0.4*row.number("rt_min") + 0.6*row.number("rt_max")
	for _, added := range []bool{true, false} {
		at := ask[placed](c, "peak/bounds", feature(row.id(), "from", from, "to", row.number("rt_max"), "new", added))
		if q := ask[detail](c, "feature", feature(at.ID)).Quantities; added == (at.ID == row.id()) || !(q["area"][1] > 0.8*q["area-not-corrected"][1]) {
			t.Errorf("feature %d has %v", at.ID, q)
		}
	}
}

func TestACompoundIsDeletedWholeAndItsNextPeakTakesOver(t *testing.T) {
	t.Parallel()
	l := newLabelled(t)
	rows := where(l.file("features.csv"), "compound", l.compound)
	l.refuses("features/delete", object{"table": "features", "ids": idsOf(rows[:1])}, "only be deleted together")
	l.do("peak/bounds", feature(rows[0].id(), "from", rows[0].number("rt_min"), "to", rows[0].number("rt_max"), "new", true))
	l.do("features/delete", object{"table": "features", "ids": idsOf(rows)})
	wantTrueLabelling(t, l.raw, l.compound, where(l.file("labeling.csv"), "compound", l.compound))
}

func TestABadMarkFlagsTheLabellingAlsoAfterAnotherRun(t *testing.T) {
	t.Parallel()
	l := newLabelled(t)
	l.do("features/mark", object{"table": "features", "ids": idsOf(where(l.file("features.csv"), "compound", l.compound)), "mark": "bad"})
	l.do("settings/set", object{"values": object{"purity": "0.98"}})
	for _, want := range []string{"[changed purity]", "[]"} {
		if got := ask[struct{ Outdated []string }](l.client, "table", object{"table": "features"}).Outdated; fmt.Sprint(got) != want {
			t.Errorf("got %v", got)
		}
		if got := where(l.file("enrichment.csv"), "flag", "marked bad"); len(got) != 6 || got[0]["compound"] != l.compound {
			t.Errorf("got %v", got)
		}
		l.job("detect")
	}
}

func TestABookmarkIsEditedWithTheSettingsThatMadeIt(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--tracer", "13C")
	c := serve(t, analysed(t, raw, "--compounds", filepath.Join(raw, "compounds.csv"), "--baseline", "asls"))
	c.do("features/bookmark", object{"table": "features", "ids": []int{1}})
	c.do("settings/set", object{"values": object{"tracer": "13C", "resolution": "140000", "baseline": "local"}})
	c.job("detect")
	rows := where(c.file("features.csv"), "compound", muchLabelled(t, raw))
	c.do("features/bookmark", object{"table": "features", "ids": idsOf(rows)})
	var got [2]struct {
		Labelling struct{ Corrected [][]float64 }
	}
	for k, look := range []object{feature(rows[0].id()), feature(2, "table", "bookmarks")} {
		c.do("peak/bounds", feature(look["id"].(int), "table", look["table"], "to", rows[0].number("rt")))
		got[k] = ask[struct {
			Labelling struct{ Corrected [][]float64 }
		}](c, "feature", look)
	}
	if a, b := got[0].Labelling.Corrected[0], got[1].Labelling.Corrected[0]; a[0] == 0 || !slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 0.01*x }) {
		t.Errorf("got %v in the table, and %v in the bookmarks", a, b)
	}
	if again := ask[struct{ Warnings []string }](c, "features/copy", object{"table": "features", "ids": idsOf(rows), "to": "bookmarks"}); len(again.Warnings) != 1 {
		t.Error("a copy that changed nothing passed in silence")
	}
}

func TestAbsentIsomersHaveTheirOwnBookmarks(t *testing.T) {
	t.Parallel()
	list := filepath.Join(t.TempDir(), "list.csv")
	check(t, os.WriteFile(list, []byte("name,formula\none,C6H13O9PS\nother,C6H13O9PS\n"), 0o600))
	c := serve(t, analysed(t, simulated(t, "--runs", "2", "--scans", "200"), "--compounds", list))
	for _, id := range []int{1, 2} {
		c.do("features/bookmark", object{"table": "features", "ids": []int{id}})
	}
	if got := ask[struct{ Rows []any }](c, "table", object{"table": "bookmarks"}); len(got.Rows) != 2 {
		t.Errorf("got %v", got)
	}
}

func TestAChangeToATableThatHasBeenReplacedIsRefused(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--runs", "2", "--scans", "200")
	out := analysed(t, raw)
	c := serve(t, out)
	epoch := ask[struct{ Epoch int }](c, "table", object{"table": "features"}).Epoch
	for _, want := range []int{http.StatusOK, http.StatusConflict} {
		response, text := c.send(http.MethodPost, "/api/features/mark", []byte(`{"table":"features","ids":[1],"mark":"good"}`), func(r *http.Request) {
			r.Header.Set("Elute-Epoch", fmt.Sprint(epoch))
			r.Header.Set("Elute-Tab", "another")
		})
		if response.StatusCode != want || ask[struct{ Others int }](c, "state", nil).Others != 1 {
			t.Errorf("got %s: %s", response.Status, text)
		}
		elute(t, "run", raw, "-o", out, "--min-mz", "200")
	}
}

func TestFilesThatAreNotTheStudysOwnAreNotWrittenOver(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--runs", "2", "--scans", "200")
	out := analysed(t, raw)
	worked := contents(t, out, "features.csv") + "my own line\n"
	for name, text := range map[string]string{"copy.elute": contents(t, out, "study.elute"), "features.csv": worked} {
		check(t, os.WriteFile(filepath.Join(out, name), []byte(text), 0o600))
	}
	if elute(t, "mark", filepath.Join(out, "copy.elute"), "1", "--bad"); contents(t, out, "features.csv") != worked {
		t.Error("a copy of the study wrote the study's files")
	}
	elute(t, "mark", out, "1", "--good")
	elute(t, "mark", out, "2", "--good")
	if aside, _ := filepath.Glob(filepath.Join(out, "features-*")); len(aside) != 1 || contents(t, aside[0]) != worked {
		t.Errorf("got %v", aside)
	}
	c, fresh := serve(t, ""), t.TempDir()
	c.do("open", object{"path": fresh, "create": true})
	c.do("samples/add", object{"paths": []string{raw}})
	check(t, os.WriteFile(filepath.Join(fresh, "runs.csv"), []byte("sample,set\n"), 0o600))
	c.refuses("job/start", object{"kind": "detect"}, "holds a runs.csv already")
}
