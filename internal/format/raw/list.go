package raw

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/whole"
)

// List returns the raw files that paths name, each once, in an order that does
// not depend on theirs. A folder gives the raw files directly in it, and a path
// with wildcards gives its matches.
func List(paths []string) ([]string, error) {
	var files []string
	var problems []error
	for _, path := range whole.Expand(paths) {
		found, err := listPath(filepath.Clean(path))
		files, problems = append(files, found...), append(problems, err)
	}
	slices.SortFunc(files, ms.CompareNames)
	// Whether two spellings that differ in case are one file is for the disk to say.
	spellings := map[string][]string{}
	files = slices.DeleteFunc(files, func(path string) bool {
		absolute, _ := filepath.Abs(path)
		key := strings.ToLower(absolute)
		repeated := slices.Contains(spellings[key], absolute) || spellings[key] != nil && whole.Among(absolute, spellings[key]) != ""
		spellings[key] = append(spellings[key], absolute)
		return repeated
	})
	return files, errors.Join(problems...)
}

func listPath(path string) ([]string, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err != nil && strings.ContainsAny(path, "*?") {
		return nil, &FileError{path, fs.ErrNotExist}
	} else if err != nil || !info.IsDir() {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, &FileError{path, err}
	}
	var files, vendor []string
	converted := map[string]bool{}
	advice := ""
	for _, entry := range entries {
		file := filepath.Join(path, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."): // hidden, or macOS's "._" companions
		case vendorOf(file) != "" && !holdsRun(file):
			vendor = append(vendor, file)
		case entry.IsDir():
			advice = "; folders inside it are not searched, so name them"
		case HasExtension(file) || mayBeMisnamed(file) && holdsRun(file):
			files = append(files, file)
			converted[strings.ToLower(Name(file))] = true
		}
	}
	if len(files) == 0 && vendorOf(path) != "" {
		return []string{path}, nil
	}
	// A vendor file with no converted twin is a sample that would go missing
	// unnoticed. Listing it gets it refused by name.
	for _, file := range vendor {
		if !converted[strings.ToLower(Name(file))] {
			files = append(files, file)
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no mzML, mzXML, mzData or netCDF file%s", path, advice)
	}
	return files, nil
}

func extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// HasExtension reports whether a file is named as a raw file that elute reads.
func HasExtension(name string) bool {
	return slices.Contains([]string{".mzml", ".mzxml", ".mzdata", ".cdf", ".nc", ".netcdf", ".mzmlb", ".mz5"}, extension(name))
}

// mayBeMisnamed rules out tables, documents and leftover copies, which are not
// so much as opened.
func mayBeMisnamed(name string) bool {
	others := []string{
		".csv", ".tsv", ".xlsx", ".toml", ".json", ".md", ".pdf", ".png", ".html", ".log", ".elute",
		".bak", ".old", ".orig", ".tmp", ".part", ".partial", ".crdownload",
	}
	return !slices.Contains(others, extension(name)) && !strings.HasSuffix(name, "~")
}

// holdsRun reports whether a file begins as one of our formats does.
func holdsRun(path string) bool {
	s, err := open(path, nil)
	if err == nil {
		s.close()
	}
	return err == nil
}

// Name returns the name of the run in a file: the file's, without the
// extensions of its format. Other dots are part of the name.
func Name(path string) string {
	name := filepath.Base(path)
	for outer := true; ; {
		ext := strings.ToLower(filepath.Ext(name))
		// Converters keep .raw and .wiff inside the name, but an inner ".D" is as likely a vitamin.
		known := HasExtension(ext) || slices.Contains([]string{".gz", ".raw", ".wiff"}, ext) ||
			outer && (vendorOf(ext) != "" || slices.Contains([]string{".xml", ".dat", ".txt", ".bin"}, ext))
		if !known || len(ext) == len(name) {
			return name
		}
		name, outer = strings.TrimSuffix(name, filepath.Ext(name)), outer && ext == ".gz"
	}
}
