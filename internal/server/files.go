package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/store"
)

// A browser tells a page no paths, and raw files are too large to be sent through it. So the page chooses among those that the server sees.

type filesRequest struct {
	Path string `json:"path"` // nothing is where elute was started
}

type folder struct {
	Path    string  `json:"path"`
	Parent  string  `json:"parent"`
	Study   bool    `json:"study"`
	Entries []entry `json:"entries"`
	Places  []entry `json:"places"`
	// Chosen is the file that was asked for, if it was not a folder.
	Chosen    string `json:"chosen"`
	Separator string `json:"separator"`
}

type entry struct {
	Name string `json:"name"`
	Path string `json:"path"`
	Kind string `json:"kind"` // folder, study, raw or file
	Size int64  `json:"size"`
}

// typedPath returns the path that a person means. Windows copies one with quotes around it.
func typedPath(text string) string {
	path := strings.Trim(text, `" `)
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(filepath.ToSlash(path), "~/")) {
		return home + path[1:]
	}
	if path != "" && path == filepath.VolumeName(path) { // D: alone would be the working folder on that drive
		return path + string(filepath.Separator)
	}
	return path
}

func listFiles(_ context.Context, r *filesRequest) (f folder, err error) {
	if f.Path, err = filepath.Abs(typedPath(r.Path)); err != nil {
		return f, err
	}
	if info, err := os.Stat(f.Path); err == nil && !info.IsDir() {
		f.Chosen, f.Path = f.Path, filepath.Dir(f.Path)
	}
	found, err := os.ReadDir(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return f, fmt.Errorf("%s: there is no such folder or file", f.Path)
	} else if err != nil {
		return f, err
	}
	f.Parent, f.Study, f.Places, f.Entries, f.Separator = filepath.Dir(f.Path), holdsStudy(f.Path), places(), []entry{}, string(filepath.Separator)
	for _, e := range found {
		path := filepath.Join(f.Path, e.Name())
		if info, err := os.Stat(path); err == nil && !strings.HasPrefix(e.Name(), ".") {
			f.Entries = append(f.Entries, entry{e.Name(), path, kindOf(path, info), info.Size()})
		}
	}
	rank := map[string]int{"folder": 0, "study": 0, "raw": 1, "file": 1}
	slices.SortFunc(f.Entries, func(a, b entry) int { return cmp.Or(rank[a.Kind]-rank[b.Kind], ms.CompareNames(a.Name, b.Name)) })
	return f, nil
}

func kindOf(path string, info fs.FileInfo) string {
	switch {
	case info.IsDir() && holdsStudy(path):
		return "study"
	case info.IsDir():
		return "folder"
	case raw.HasExtension(path):
		return "raw"
	}
	return "file"
}

func holdsStudy(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, store.FileName))
	return err == nil
}

// folderEntry returns a place where a search for files may begin.
func folderEntry(name, path string) entry { return entry{Name: name, Path: path, Kind: "folder"} }
