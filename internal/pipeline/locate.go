package pipeline

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
)

// Locate looks among some paths for the raw files that a study has lost, and notes those that it finds.
func Locate(ctx context.Context, study *store.Study, paths []string) (found, missing []result.Sample, err error) {
	if missing, err = study.Samples(); err != nil {
		return nil, nil, err
	}
	missing = slices.DeleteFunc(missing, func(s result.Sample) bool {
		info, err := os.Stat(s.Path)
		return err == nil && (s.Size == 0 || info.Size() == s.Size)
	})
	if len(paths) == 0 {
		return nil, missing, nil
	}
	files, err := raw.List(paths)
	if err != nil {
		return nil, nil, err
	}
	for _, file := range files {
		info, err := os.Stat(file)
		sum := ""
		if err == nil && slices.ContainsFunc(missing, func(s result.Sample) bool { return s.Size == info.Size() }) {
			sum, err = sha256Of(file)
		}
		if err != nil {
			return nil, nil, &raw.FileError{Path: file, Err: err}
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		missing = slices.DeleteFunc(missing, func(s result.Sample) bool {
			same := s.SHA256 != "" && s.SHA256 == sum || s.SHA256 == "" && s.Name == raw.Name(file)
			if s.Path = file; same {
				found = append(found, s)
			}
			return same
		})
	}
	return found, missing, study.Change("finding raw files", func(c *store.Change) error { return c.PutSamples(found...) })
}

// sha256Of returns the hash of some files' contents, one after another.
func sha256Of(paths ...string) (string, error) {
	sum := sha256.New()
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		_, err = io.Copy(sum, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}
