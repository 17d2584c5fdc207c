package whole

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestFailedBatchLeavesEarlierFilesWhole(t *testing.T) {
	dir := t.TempDir()
	write := func(text string, spoil func(*File)) error {
		var batch Batch
		defer batch.Discard()
		for _, name := range []string{"a", "b"} {
			f, err := batch.Create(filepath.Join(dir, name))
			if err != nil {
				return err
			}
			if _, _ = f.WriteString(text); name == "b" {
				spoil(f)
			}
		}
		return batch.Commit(true)
	}
	if err := write("old", func(*File) {}); err != nil {
		t.Fatal(err)
	}
	err := write("new", func(f *File) {
		full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
		if err != nil {
			t.Skip("this system has no device that acts as a full disk")
		}
		hidden := filepath.Join(dir, "link")
		_, _, _ = f.part.Close(), os.Remove(f.part.Name()), full.Close()
		// Through a link, so that discarding the file removes only the link.
		if err := os.Symlink("/dev/full", hidden); err != nil {
			t.Fatal(err)
		}
		f.part, _ = os.OpenFile(hidden, os.O_WRONLY, 0)
	})
	if want := "cannot write " + filepath.Join(dir, "b") + ": no space left on device; free some room"; err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if text, _ := os.ReadFile(filepath.Join(dir, e.Name())); string(text) != "old" || len(entries) != 2 {
			t.Errorf("%s holds %q, among %d files", e.Name(), text, len(entries))
		}
	}
}

func TestFileTakesACopy(t *testing.T) {
	var b Batch
	defer b.Discard()
	f, err := b.Create(filepath.Join(t.TempDir(), "a"))
	if err != nil {
		t.Fatal(err)
	}
	if n, err := f.ReadFrom(strings.NewReader(strings.Repeat("x", 1<<17))); n != 1<<17 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestWildcardsAreExpandedUnlessAFileHasThatName(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a1.txt", "a2.txt", "a[1].txt"} {
		if err := os.WriteFile(name, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got := Expand([]string{"a?.txt", "a[1].txt", "b*.txt", "[.txt"})
	if want := []string{"a1.txt", "a2.txt", "a[1].txt", "b*.txt", "[.txt"}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

// As in dir, case does not count and a bracket is a plain letter. As in any shell, * passes over hidden files.
func TestWildcardsFollowWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	const dir = "Batch [2]"
	for _, name := range []string{"a.CDF", "b.cdf", "._b.cdf", "c.txt"} {
		if err := WriteFile(filepath.Join(dir, name), nil); err != nil {
			t.Fatal(err)
		}
	}
	want := []string{filepath.Join(dir, "a.CDF"), filepath.Join(dir, "b.cdf")}
	for _, pattern := range []string{filepath.Join(dir, "*.cdf"), filepath.Join("batch*", "?.Cdf")} {
		if got := Expand([]string{pattern}); !slices.Equal(got, want) {
			t.Errorf("%s: got %v", pattern, got)
		}
	}
}

func TestSweepTakesOnlyWhatNobodyIsWriting(t *testing.T) {
	dir, ended := t.TempDir(), exec.CommandContext(t.Context(), os.Args[0], "-test.run=^$")
	var live Batch
	defer live.Discard()
	file, err := live.Create(filepath.Join(dir, "a"))
	if err := errors.Join(err, ended.Run()); err != nil {
		t.Fatal(err)
	}
	abandoned := filepath.Join(dir, fmt.Sprintf("%s%d-X.part", ownPrefix(), ended.Process.Pid))
	remote := filepath.Join(dir, fmt.Sprintf(".elute-elsewhere-%d-X.part", ended.Process.Pid))
	if err := errors.Join(os.WriteFile(abandoned, nil, 0o600), os.WriteFile(remote, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	Sweep(dir)
	for path, want := range map[string]bool{file.Part(): true, remote: true, abandoned: false} {
		if _, err := os.Stat(path); (err == nil) != want {
			t.Errorf("%s: %v", path, err)
		}
	}
}
