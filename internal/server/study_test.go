package server_test

import (
	"archive/zip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
	"github.com/elute-ms/elute/internal/testenv/browser"
)

func TestTheWorkbenchGivesTheBytesOfTheCommandLine(t *testing.T) {
	t.Parallel()
	raw, c, out := simulated(t), serve(t, ""), filepath.Join(t.TempDir(), "new")
	sheet := filepath.Join(raw, "samples.csv")
	c.do("open", object{"path": out, "create": true})
	c.refuses("job/start", object{"kind": "detect"}, "no samples")
	c.do("samples/add", object{"paths": []string{raw}})
	c.do("settings/set", object{"values": object{"samples": sheet, "exclude": "B_03", "align": "loess", "quantity": "height"}})
	for _, kind := range []string{"read", "align", "detect", "detect"} {
		if job := c.job(kind); job.Fault != "" {
			t.Fatal(job.Fault)
		}
	}
	want, files := analysed(t, raw, "--samples", sheet, "--exclude", "B_03", "--align", "loess", "--quantity", "height"), t.TempDir()
	elute(t, "stats", want, "--sets", "A,B", "--no-log", "--no-pictures", "-o", filepath.Join(files, "stats.csv"))
	elute(t, "export", want, "--format", "elmaven", "--ids", "3-9", "-o", filepath.Join(files, "groups.csv"))
	for path, request := range map[string]object{
		filepath.Join(want, "features.csv"): {"file": "features.csv"}, filepath.Join(want, "alignment.csv"): {"file": "alignment.csv"},
		filepath.Join(files, "stats.csv"):  {"statistics": object{"sets": "A,B", "no-log": "true"}},
		filepath.Join(files, "groups.csv"): {"format": "elmaven", "choice": object{"ids": "3-9"}},
	} {
		if c.download(request) != contents(t, path) {
			t.Errorf("%v differs", request)
		}
	}
	packed := c.download(object{"format": "metaboanalyst"})
	if archive, err := zip.NewReader(strings.NewReader(packed), int64(len(packed))); err != nil || len(archive.File) != 2 {
		t.Errorf("a format of two files: %v", err)
	}
}

func TestFilesThatFollowAnEditAreThoseThatARunWrites(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{
		{testenv.Data(t, "srm-13c"), "--compounds", testenv.Data(t, "srm-13c/transitions.csv"), "--tracer", "13C", "--untargeted"},
		{testenv.Data(t, "orbitrap-dda"), "--max-mz", "300", "--library", testenv.Data(t, "libraries/MoNA_CASMI_2016.msp")},
	} {
		out := analysed(t, args...)
		paths, _ := filepath.Glob(filepath.Join(out, "*.csv"))
		before := map[string]string{}
		for _, path := range paths {
			before[path] = contents(t, path)
		}
		if elute(t, "mark", out, "2", "--bad"); where(readTable(t, out, "features.csv"), "mark", "bad")[0].id() != 2 {
			t.Error("features.csv does not follow")
		}
		elute(t, "mark", out, "2", "--unmark")
		after, _ := filepath.Glob(filepath.Join(out, "*.csv"))
		for _, path := range after {
			if contents(t, path) != before[path] {
				t.Errorf("%s differs", path)
			}
		}
	}
}

func TestACancelledOrFailedJobLeavesTheStudy(t *testing.T) {
	t.Parallel()
	out := analysed(t, simulated(t, "--runs", "3"))
	c, before := serve(t, out), contents(t, out, "features.csv")
	c.do("samples/remove", object{"names": []string{"A_01", "A_02", "B_01"}})
	c.do("samples/add", object{"paths": []string{simulated(t, "--runs", "12", "--scans", "2000", "--spikes", "200")}})
	c.do("job/start", object{"kind": "detect"})
	c.refuses("table", object{"table": "features"}, "being analysed")
	c.do("job/cancel", nil)
	if job := ask[struct{ Job jobState }](c, "state", nil).Job; !job.Cancelled {
		t.Errorf("got %+v", job)
	}
	c.do("settings/set", object{"values": object{"tracer": "13C"}})
	if job := c.job("detect"); !strings.Contains(job.Fault, "a tracer needs") || c.download(object{"file": "features.csv"}) != before {
		t.Errorf("got %+v", job)
	}
}

func TestTheWorkbenchSeesWhatAnotherProgramDidAndWorksWithoutRawFiles(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--runs", "3")
	out := analysed(t, raw)
	check(t, os.Remove(filepath.Join(raw, "A_01.mzML")))
	c := serve(t, out)
	type table struct{ Rows []struct{ Mark string } }
	ask[table](c, "table", object{"table": "features"})
	if elute(t, "mark", out, "1", "--good"); ask[table](c, "table", object{"table": "features"}).Rows[0].Mark != "good" {
		t.Error("the mark is not seen")
	}
	if seen := ask[traces](c, "traces", feature(1, "columns", []int{0, 1, 2})).Traces; len(seen) != 2 || len(ask[[]candidate](c, "candidates", feature(1))) == 0 {
		t.Errorf("got %d traces", len(seen))
	}
	c.do("features/delete", object{"table": "features", "ids": []int{1}})
	browser.Until(t, func() bool { return readTable(t, out, "features.csv").Texts("id")[0] == "2" }, func() string { return "features.csv to follow" })
}

func TestAUsersTextStaysTextWhenCopiedOrDrawn(t *testing.T) {
	t.Parallel()
	raw := simulated(t, "--runs", "2", "--scans", "300")
	check(t, os.Rename(filepath.Join(raw, "A_01.mzML"), filepath.Join(raw, "=1+1.mzML")))
	c := serve(t, analysed(t, raw))
	if text := ask[string](c, "clipboard", object{"table": "features", "ids": []int{1}}); !strings.Contains(text, "\t'=1+1\t") || strings.Count(text, "\t") != 18 {
		t.Errorf("got %q", text)
	}
	drawing := object{"width": 99, "height": 99, "shapes": []object{{"points": []int{5, 5}, "text": "<b>α&", "size": 11, "fill": "#000000"}}}
	if _, svg := c.try("drawing/svg", drawing); !strings.Contains(svg, ">&lt;b&gt;α&amp;</text>") {
		t.Errorf("got %q", svg)
	}
}
