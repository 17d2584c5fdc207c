package server_test

import (
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv/browser"
)

// This file imitates what Windows does to a workbench.

type studyState struct {
	Study struct {
		Trouble string
		Samples []struct{ Name string }
	}
}

func TestThePagesFilesHaveTheirTypesWhateverTheSystemSays(t *testing.T) {
	c := serve(t, "")
	for path, want := range map[string]string{"/workbench.css": "text/css", "/workbench.js": "text/javascript", "/icon.svg": "image/svg+xml"} {
		extension := filepath.Ext(path)
		usual := mime.TypeByExtension(extension)
		check(t, mime.AddExtensionType(extension, "application/x-editor")) // as a program may, in the registry
		response, _ := c.send(http.MethodGet, path, nil, nil)
		check(t, mime.AddExtensionType(extension, usual))
		if got := response.Header.Get("Content-Type"); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s", path, got)
		}
	}
}

func TestFilesCatchUpOnceTheyCanBeWrittenAgain(t *testing.T) {
	t.Parallel()
	out := analysed(t, simulated(t, "--runs", "2", "--scans", "200"))
	held := filepath.Join(out, "origins.csv") // a folder in its place stands in for a spreadsheet that has it open
	check(t, os.Remove(held))
	check(t, os.Mkdir(held, 0o700))
	c := serve(t, out)
	c.do("features/mark", object{"table": "features", "ids": []int{1}, "mark": "good"})
	c.refuses("export", object{"file": "features.csv"}, "origins.csv")
	check(t, os.Remove(held))
	browser.Until(t, func() bool { return ask[studyState](c, "state", nil).Study.Trouble == "" }, func() string { return "the trouble to end" })
	if got := readTable(t, out, "features.csv").Texts("mark")[0]; got != "good" {
		t.Errorf("got the mark %q", got)
	}
}

func TestARawFileIsAddedOnceHoweverItsPathIsSpelt(t *testing.T) {
	t.Parallel()
	raw, other := simulated(t, "--runs", "2", "--scans", "200"), filepath.Join(t.TempDir(), "drive")
	if err := os.Symlink(raw, other); err != nil {
		t.Skip(err)
	}
	c := serve(t, "")
	c.do("open", object{"path": t.TempDir(), "create": true})
	c.do("samples/add", object{"paths": []string{raw}})
	c.do("samples/add", object{"paths": []string{other}})
	if got := ask[studyState](c, "state", nil).Study.Samples; len(got) != 2 {
		t.Errorf("got %v", got)
	}
}

func TestAPathMayBePastedWithItsQuotes(t *testing.T) {
	t.Parallel()
	list := filepath.Join(t.TempDir(), "my list.csv")
	check(t, os.WriteFile(list, []byte("name,formula\nglucose,C6H12O6\n"), 0o600))
	c := serve(t, "")
	c.do("open", object{"path": t.TempDir(), "create": true})
	c.do("settings/set", object{"values": object{"compounds": `"` + list + `" `}})
	if got := ask[struct{ Compounds []struct{ Name string } }](c, "compounds", nil).Compounds; len(got) != 1 {
		t.Errorf("got %d compounds", len(got))
	}
	if got := ask[struct{ Chosen string }](c, "files", object{"path": `"` + list + `"`}).Chosen; got != list {
		t.Errorf("got %s", got)
	}
}
