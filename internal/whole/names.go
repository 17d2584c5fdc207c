package whole

import (
	"fmt"
	"os"
	"path/filepath"
)

// Among returns the first of some paths that leads to the same existing file as another, or nothing.
func Among(path string, others []string) string {
	target, err := os.Stat(path)
	for i := 0; i < len(others) && err == nil; i++ {
		if info, err := os.Stat(others[i]); err == nil && os.SameFile(info, target) {
			return others[i]
		}
	}
	return ""
}

// FreeName returns the first path, of a stem with a number and an extension, that no file has.
func FreeName(stem, extension string) string {
	for n := 1; ; n++ {
		path := fmt.Sprintf("%s-%d%s", stem, n, extension)
		if _, err := os.Lstat(path); err != nil {
			return path
		}
	}
}

// Expand replaces paths with wildcards, which a Windows shell leaves alone, by their matches. One that has none stays.
func Expand(paths []string) (all []string) {
	for _, path := range paths {
		var matches []string
		if _, err := os.Stat(path); err != nil { // Windows calls a name with * invalid, and not missing
			matches, _ = filepath.Glob(path)
		}
		if all = append(all, matches...); matches == nil {
			all = append(all, path)
		}
	}
	return all
}
