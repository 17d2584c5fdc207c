package main

import (
	"strings"
	"testing"
)

func TestALinkNamedPeakdetectorIsThatCommand(t *testing.T) {
	for program, want := range map[string]string{"bin/peakdetector": "peakdetector -h", "PeakDetector.EXE": "peakdetector -h", "peakdetector/elute": "-h"} {
		if got := strings.Join(arguments([]string{program, "-h"}), " "); got != want {
			t.Errorf("%s: got %q, want %q", program, got, want)
		}
	}
}
