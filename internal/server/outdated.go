package server

import (
	"errors"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
)

// outdated says what has changed since a job made its table, which only another job can take in.
func (s *session) outdated(v *result.View) ([]string, error) {
	var asked result.Asked
	if found, err := s.file.Part(v.Name, 0, &asked); !found || v.Name != result.Features && v.Name != result.Trial {
		return nil, err
	}
	members, err := s.file.Members()
	var changes, names []string
	added, left, roles := 0, len(asked.Samples), false
	for _, m := range members {
		given := slices.Contains(asked.Samples, m.Name)
		switch {
		case m.LeftOut:
		case given:
			left, roles = left-1, roles || (m.Role == ms.RoleBlank) != slices.Contains(asked.Blanks, m.Name)
		default:
			added++
		}
	}
	say := func(applies bool, change string) {
		if applies {
			changes = append(changes, change)
		}
	}
	say(added > 0, "added "+pipeline.Count(added, "sample"))
	say(left > 0 && v.Name == result.Features, "left out "+pipeline.Count(left, "sample")+" that it and its exports still hold")
	if v.Name == result.Trial {
		return changes, err
	}
	say(roles, "changed which runs are blanks")
	now, _, err2 := s.setup()
	before, err3 := pipeline.ParseSettings("the settings of "+v.Name, asked.Settings)
	used, err4 := pipeline.SettingsOf(&v.Table)
	given, made := setting.List(&before), setting.List(&used)
	for i, d := range setting.List(&now) {
		if d.String() != given[i].String() && d.String() != made[i].String() {
			names = append(names, d.Name)
		}
	}
	say(names != nil, "changed "+strings.Join(names, ", "))
	return changes, errors.Join(err, err2, err3, err4)
}
