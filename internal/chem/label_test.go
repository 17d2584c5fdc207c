package chem

import "testing"

func TestIsotopesJoin(t *testing.T) {
	for _, c := range [][3]string{{"13C2", "M0", "13C2"}, {"13C2", "41K1", "13C2 41K1"}, {"13C2 15N1", "13C1", "13C3 15N1"}, {"M0", "13C1", "13C1"}, {"", "M0", "M0"}, {"13C1", "", ""}} {
		if got := JoinIsotopes(c[0], c[1]); got != c[2] {
			t.Errorf("%q with %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
