// Package workflow holds the Snakemake workflow, for a user who has only the program.
package workflow

import (
	"bytes"
	"embed"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/elute-ms/elute/internal/whole"
)

//go:embed Snakefile slurm
var files embed.FS

// Write puts the workflow into a folder. It keeps a file that is there already, as a person may have changed it, and returns those that differ.
func Write(folder string) (kept []string, err error) {
	err = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, _ := files.ReadFile(name) // it is embedded
		path := filepath.Join(folder, filepath.FromSlash(name))
		if old, err := os.ReadFile(path); err == nil {
			if !bytes.Equal(old, text) {
				kept = append(kept, path)
			}
			return nil
		}
		if err := whole.WriteFile(path, text); err != nil || !bytes.HasPrefix(text, []byte("#!")) {
			return err
		}
		return os.Chmod(path, 0o755)
	})
	return kept, err
}
