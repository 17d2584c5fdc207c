package whole

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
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
		var found []string
		if _, err := os.Stat(path); err != nil { // Windows calls a name with * invalid, and not missing
			found = matches(filepath.Clean(path))
		}
		if all = append(all, found...); found == nil {
			all = append(all, path)
		}
	}
	return all
}

// matches returns the files of a clean pattern, in order. It is not filepath.Glob, which would
// pass over a.CDF for *.cdf, and take the brackets in a folder's name for a pattern.
func matches(pattern string) (found []string) {
	if !strings.ContainsAny(pattern[len(filepath.VolumeName(pattern)):], "*?") {
		if _, err := os.Stat(pattern); err != nil {
			return nil
		}
		return []string{pattern}
	}
	name := filepath.Base(pattern)
	for _, folder := range matches(filepath.Dir(pattern)) {
		entries, _ := os.ReadDir(folder) // what is no folder holds no match
		for _, entry := range entries {
			if fits(entry.Name(), name) {
				found = append(found, filepath.Join(folder, entry.Name()))
			}
		}
	}
	return found
}

// fits knows only * and ?, and no case. A hidden file, such as the ._ twin that macOS leaves on a shared disk, needs its dot.
func fits(name, pattern string) bool {
	pattern = strings.NewReplacer(`\`, `\\`, `[`, `\[`).Replace(pattern)
	fit, _ := path.Match(strings.ToLower(pattern), strings.ToLower(name))
	return fit && (name[0] != '.' || pattern[0] == '.')
}

// ReadError words a failure to open or read a user's file.
func ReadError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: there is no such file", path)
	}
	if system := new(fs.PathError); errors.As(err, &system) { // which names the file again
		err = system.Err
	}
	return fmt.Errorf("%s: it cannot be read: %w", path, err)
}
