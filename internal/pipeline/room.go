package pipeline

import (
	"fmt"
	"os"
	"strings"

	"github.com/elute-ms/elute/internal/whole"
)

// An index has 12 bytes for each centroid. As a share of its raw file, that is from a twentieth for
// profile spectra to about three for gzipped Numpress, and near one for what msconvert writes by default.
const (
	leastIndexShare, usualIndexShare = 0.05, 1.0
	gzipGain                         = 2
)

// checkRoom refuses a job that cannot fit on its disk, and warns of one that may not.
func (s *study) checkRoom() error {
	var usual float64
	for _, r := range s.runs {
		info, err := os.Stat(r.Path)
		if _, missing := os.Stat(s.indexPath(r)); err != nil || missing == nil {
			continue
		}
		size := float64(info.Size()) * usualIndexShare
		if strings.HasSuffix(strings.ToLower(r.Path), ".gz") {
			size *= gzipGain
		}
		usual += size
	}
	bytes, known := whole.FreeRoom(s.Out)
	if !known {
		return nil
	}
	warning, err := judgeRoom(s.Out, usual, float64(bytes))
	if warning != "" {
		s.Observer.Warn(warning)
	}
	return err
}

func judgeRoom(folder string, usual, free float64) (warning string, err error) {
	text := fmt.Sprintf("%s: the index of these files may take about %.3g GB, and its disk has %.3g GB free", folder, usual/1e9, free/1e9)
	switch {
	case free < usual*leastIndexShare/usualIndexShare:
		return "", fmt.Errorf("%s; free some space, or choose another folder", text)
	case free < usual:
		return text + "; if it fills up, free some space and run again, which goes on from the files that are done", nil
	}
	return "", nil
}
