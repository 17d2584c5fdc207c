// Package testenv finds what tests need from outside the repository.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Data returns the path of a public data file, kept in shared/data beside the
// checkout. Without it the test is skipped, or fails in CI.
func Data(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", "data", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		missing(t, "the public data in ../shared/data")
	}
	return path
}

// Tool returns the path of a program. Without it the test is skipped, or fails in CI.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, "the program "+name)
	}
	return path
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("the test does not run inside the checkout")
	return ""
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal("this test needs " + what)
	}
	t.Skip("this test needs " + what)
}

// Example returns the path of one of OpenMS's example runs, as Debian's openms-doc
// holds them. OPENMS_EXAMPLES names their folder, if the package is not installed.
func Example(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(cmp.Or(os.Getenv("OPENMS_EXAMPLES"), "/usr/share/doc/openms/examples"), filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		missing(t, "the examples of the package openms-doc")
	}
	return path
}
