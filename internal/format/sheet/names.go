package sheet

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/ms"
)

// Samples makes a sample of each raw file, in order of name. A sample is named
// as its file without extensions. Files that would share a name, or take one
// that is reserved, are told apart by their folders, or else by their extensions.
func Samples(files, reserved []string) []ms.Sample {
	samples := make([]ms.Sample, len(files))
	choices := make([][]string, len(files))
	for i, file := range files {
		samples[i] = ms.Sample{Path: file, Role: ms.RoleSample, Scaling: 1}
		if strings.Contains(strings.ToLower(raw.Name(file)), "blank") {
			samples[i].Role = ms.RoleBlank
		}
		choices[i] = namesOf(file, files)
	}
	for clash := true; clash; {
		clash = false
		uses := map[string]int{}
		for _, name := range reserved {
			uses[name]++
		}
		for _, names := range choices {
			uses[names[0]]++
		}
		for i, names := range choices {
			if samples[i].Name = names[0]; uses[names[0]] > 1 && len(names) > 1 {
				choices[i], clash = names[1:], true
			}
		}
	}
	slices.SortFunc(samples, func(a, b ms.Sample) int { return ms.CompareNames(a.Name, b.Name) })
	return samples
}

// namesOf returns ever longer names for a file.
func namesOf(file string, files []string) []string {
	name, dir := raw.Name(file), filepath.Dir(file)
	names := []string{name}
	// Only a file with the same beginning can be a twin, which spares most the test.
	prefix := filepath.Join(dir, name)
	if slices.ContainsFunc(files, func(other string) bool {
		return other != file && strings.HasPrefix(other, prefix) && filepath.Dir(other) == dir && raw.Name(other) == name
	}) {
		name = filepath.Base(file)
		names = append(names, name)
	}
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	for _, folder := range slices.Backward(strings.Split(filepath.ToSlash(dir), "/")) {
		name = folder + "/" + name
		names = append(names, name)
	}
	for i := range names {
		names[i] = norm.NFC.String(names[i]) // macOS stores accents apart from their letters
	}
	return names
}
