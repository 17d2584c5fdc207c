package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

// The blocks of a page are taken in order, in an empty folder. In one marked sh, each line that calls elute is run. One marked text
// has lines that the last command must have printed. One marked csv has a file's name after that, and is written to it.
var block = regexp.MustCompile("(?ms)^ *```(\\w*) ?(\\S*)\n(.*?)^ *```")

func TestTheCommandsOfTheManualDoAsItSays(t *testing.T) {
	for page, data := range map[string][]string{
		"README.md": {"faahko"}, "docs/tutorial-unlabelled.md": {"faahko"}, "docs/tutorial-labelled.md": nil, "docs/tutorial-srm.md": {"srm-13c"},
	} {
		t.Run(page, func(t *testing.T) {
			text, dir := contents(t, testenv.Root(t), page), t.TempDir()
			for _, name := range data {
				if err := os.CopyFS(filepath.Join(dir, name), os.DirFS(testenv.Data(t, name))); err != nil {
					t.Fatal(err)
				}
			}
			t.Chdir(dir)
			follow(t, text)
		})
	}
}

func follow(t *testing.T, page string) {
	var printed string
	timeless := regexp.MustCompile(`, in [\d.]+ s`)
	for _, b := range block.FindAllStringSubmatch(page, -1) {
		switch kind, text := b[1], b[3]; kind {
		case "csv":
			put(t, text, b[2])
		case "sh":
			for line := range strings.Lines(strings.ReplaceAll(text, "go run ./cmd/elute", "elute")) {
				words := regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(line, -1)
				for i := range words {
					words[i] = strings.Trim(words[i], `"`)
				}
				if words[0] == "elute" {
					printed = untilItServes(t, words[1:])
				}
			}
		case "text":
			for line := range strings.Lines(timeless.ReplaceAllString(text, "")) {
				if !strings.Contains(printed, strings.TrimSpace(line)) {
					t.Errorf("%q is not in\n%s", line, printed)
				}
			}
		default:
			t.Errorf("a block is marked %q: %s", kind, text)
		}
	}
	if printed == "" {
		t.Error("the page has no commands")
	}
}

// untilItServes runs a command, and ends a workbench as soon as that has printed its link.
func untilItServes(t *testing.T, args []string) string {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	if args[0] == "open" || args[0] == "demo" {
		args = append(args, "--no-browser")
	}
	var printed strings.Builder
	if status := Main(ctx, args, io.MultiWriter(&printed, linkWatcher(stop)), &printed); status != 0 {
		t.Fatalf("elute %v: status %d\n%s", args, status, &printed)
	}
	return printed.String()
}

type linkWatcher func()

func (seen linkWatcher) Write(p []byte) (int, error) {
	if strings.HasPrefix(string(p), "http://") {
		seen()
	}
	return len(p), nil
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(testenv.Root(t), "docs", "*.md"))
	for _, page := range append(pages, filepath.Join(testenv.Root(t), "README.md"), filepath.Join(testenv.Root(t), "CONTRIBUTING.md")) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`).FindAllStringSubmatch(contents(t, page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			text, err := os.ReadFile(target)
			heading := regexp.MustCompile(`(?mi)^#+ ` + strings.ReplaceAll(link[2], "-", `\W+`) + `$`)
			if err != nil || link[2] != "" && !heading.Match(text) {
				t.Errorf("%s: %s leads nowhere", filepath.Base(page), link[0])
			}
		}
	}
}
