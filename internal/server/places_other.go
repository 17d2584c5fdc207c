//go:build !windows

package server

import (
	"os"
	"path/filepath"
	"slices"
)

// places returns the user's own folders, and the disks of a Mac.
func places() []entry {
	var list []entry
	if home, err := os.UserHomeDir(); err == nil {
		list = append(list, folderEntry("Home", home), folderEntry("Documents", filepath.Join(home, "Documents")), folderEntry("Desktop", filepath.Join(home, "Desktop")))
	}
	return slices.DeleteFunc(append(list, folderEntry("Volumes", "/Volumes")), func(place entry) bool {
		_, err := os.Stat(place.Path)
		return err != nil
	})
}
