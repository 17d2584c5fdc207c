package main

import (
	"os"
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

// asElute makes the test program elute itself.
const asElute = "BE_ELUTE"

func TestMain(m *testing.M) {
	if os.Getenv(asElute) != "" {
		main()
	}
	m.Run()
}
