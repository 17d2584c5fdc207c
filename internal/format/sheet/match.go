package sheet

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/ms"
)

// matcher finds the samples that a row may mean.
type matcher struct {
	exact map[string][]int
	loose map[string][]int // by file name alone, in lower case and without extensions
	paths []string         // each sample's, likewise
}

func newMatcher(samples []ms.Sample) *matcher {
	m := &matcher{exact: map[string][]int{}, loose: map[string][]int{}}
	for i, s := range samples {
		absolute, _ := filepath.Abs(s.Path)
		m.paths = append(m.paths, loosen(absolute))
		m.exact[s.Name] = append(m.exact[s.Name], i)
		m.loose[path.Base(m.paths[i])] = append(m.loose[path.Base(m.paths[i])], i)
	}
	return m
}

func loosen(name string) string {
	dir, base := path.Split(strings.ReplaceAll(norm.NFC.String(name), `\`, "/"))
	return strings.ToLower(dir + strings.TrimSpace(raw.Name(base)))
}

// find returns the samples that a row names, and the column that names them.
func (m *matcher) find(row table.Row) (column string, found []int) {
	for _, c := range []string{"file", "sample"} {
		if row.Text(c) == "" {
			continue
		}
		if found = m.named(row.Text(c)); len(found) > 0 {
			return c, found
		}
		column = cmp.Or(column, c)
	}
	if column == "" && !row.Has("sample") {
		return "file", nil
	}
	return cmp.Or(column, "sample"), nil
}

func (m *matcher) named(name string) []int {
	for _, spelling := range []string{name, raw.Name(name)} {
		if found := m.exact[spelling]; found != nil && (spelling == name || !strings.ContainsAny(name, `/\`)) {
			return found
		}
	}
	// Our own tables put an apostrophe before a name that looks like a formula.
	loose := loosen(name)
	found := m.loose[path.Base(loose)]
	if found == nil {
		found = m.loose[strings.TrimPrefix(loose, "'")]
	}
	// Among namesakes, the last folders of the row's path decide.
	parts := strings.Split(loose, "/")
	for n := 2; len(found) > 1 && n <= len(parts); n++ {
		tail := "/" + strings.Join(parts[len(parts)-n:], "/")
		if fewer := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return !strings.HasSuffix(m.paths[i], tail) }); len(fewer) > 0 {
			found = fewer
		}
	}
	return found
}
