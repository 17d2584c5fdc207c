package ms

import (
	"cmp"
	"strings"
)

// Role is what a run is for.
type Role string

// The roles.
const (
	RoleSample   Role = "sample"
	RoleBlank    Role = "blank"
	RoleQC       Role = "qc"
	RoleStandard Role = "standard"
)

// Sample is a run with what the user says about it.
type Sample struct {
	Name    string
	Path    string
	Set     string
	Role    Role
	Order   int     // the place in the injection sequence; 0 when unknown
	Scaling float64 // multiplies the sample's quantities
	// Time is its place in a time course, in minutes, if it is Timed.
	Time  float64
	Timed bool
}

// CompareNames orders names as people do, with runs of digits read as numbers:
// "s2" comes before "s10". Only identical names compare as equal.
func CompareNames(a, b string) int {
	x, y := strings.ToLower(a), strings.ToLower(b)
	for x != "" && y != "" {
		dx, dy := leadingDigits(x), leadingDigits(y)
		if dx == "" || dy == "" {
			if x[0] != y[0] {
				return cmp.Compare(x[0], y[0])
			}
			x, y = x[1:], y[1:]
			continue
		}
		nx, ny := strings.TrimLeft(dx, "0"), strings.TrimLeft(dy, "0")
		if c := cmp.Or(cmp.Compare(len(nx), len(ny)), cmp.Compare(nx, ny)); c != 0 {
			return c
		}
		x, y = x[len(dx):], y[len(dy):]
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

func leadingDigits(s string) string {
	return s[:len(s)-len(strings.TrimLeft(s, "0123456789"))]
}
