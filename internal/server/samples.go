package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/format/sheet"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

type pathsRequest struct {
	Paths []string `json:"paths"`
}

func (s *session) addSamples(_ context.Context, r *pathsRequest) (n notice, err error) {
	files, err := raw.List(r.Paths)
	members, err2 := s.file.Members()
	if err := errors.Join(err, err2); err != nil {
		return n, err
	}
	taken := pipeline.ReservedNames()
	for _, m := range members {
		taken = append(taken, m.Name)
	}
	all := len(files)
	files = withoutMembers(files, members)
	if len(files) < all {
		n.Warnings = append(n.Warnings, pipeline.Count(all-len(files), "file")+" had been added already")
	}
	for _, added := range sheet.Samples(files, taken) {
		if slices.Contains(taken, added.Name) {
			return n, fmt.Errorf("%s: the study has a sample %s already; remove that, or rename the file", added.Path, added.Name)
		}
		members = append(members, result.Sample{Sample: added})
	}
	return n, s.change("adding samples", func(c *store.Change) error { return c.SetMembers(members) })
}

// withoutMembers goes by the files and not by their paths, which may differ in case, or by a link or a mapped drive.
func withoutMembers(files []string, members []result.Sample) []string {
	bySize := map[int64][]string{} // which spares a large study most comparisons
	for _, m := range members {
		if info, err := os.Stat(m.Path); err == nil {
			bySize[info.Size()] = append(bySize[info.Size()], m.Path)
		}
	}
	return slices.DeleteFunc(files, func(file string) bool {
		info, err := os.Stat(file)
		return err == nil && whole.Among(file, bySize[info.Size()]) != ""
	})
}

type namesRequest struct {
	Names []string `json:"names"`
}

func (s *session) removeSamples(_ context.Context, r *namesRequest) (notice, error) {
	members, err := s.file.Members()
	if err != nil {
		return notice{}, err
	}
	return notice{}, s.change("removing samples", func(c *store.Change) error {
		// The tables that have it keep its column, which statistics must then pass over.
		for i := range members {
			if m := members[i]; slices.Contains(r.Names, m.Name) {
				m.LeftOut, m.Hidden = true, true
				if err := c.Describe(&m); err != nil {
					return err
				}
			}
		}
		return c.SetMembers(slices.DeleteFunc(members, func(m result.Sample) bool { return slices.Contains(r.Names, m.Name) }))
	})
}

// description says what changes in some samples. The rest is nil.
type description struct {
	Names   []string `json:"names"`
	Set     *string  `json:"set"`
	Role    *ms.Role `json:"role"`
	Order   *int     `json:"order"`
	Scaling *float64 `json:"scaling"`
	Time    *string  `json:"time"` // as in a sample sheet
	Colour  *string  `json:"colour"`
	Hidden  *bool    `json:"hidden"`
	LeftOut *bool    `json:"leftOut"`
}

func take[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

func (d *description) apply(s *result.Sample) (err error) {
	take(&s.Set, d.Set)
	take(&s.Role, d.Role)
	take(&s.Order, d.Order)
	take(&s.Scaling, d.Scaling)
	take(&s.Colour, d.Colour)
	take(&s.Hidden, d.Hidden)
	take(&s.LeftOut, d.LeftOut)
	switch s.Set = strings.TrimSpace(s.Set); {
	case d.Set != nil && strings.Contains(s.Set, ","):
		return errors.New("the name of a set cannot hold a comma, as commas part the sets that are compared")
	case d.Role != nil && !slices.Contains([]ms.Role{ms.RoleSample, ms.RoleBlank, ms.RoleQC, ms.RoleStandard}, s.Role):
		return fmt.Errorf("%q is no role; there are sample, blank, qc and standard", s.Role)
	case d.Scaling != nil && !(s.Scaling > 0 && s.Scaling <= sheet.MostScaling):
		return errors.New("the scaling must be a number above 0")
	case s.Order < 0:
		return errors.New("the order must be a whole number from 1, or empty")
	case d.Colour != nil && !report.IsColour(s.Colour):
		return errors.New("a colour is written as #0072b2")
	case d.Time != nil:
		s.Time, s.Timed, err = sheet.ParseTime(*d.Time)
	}
	return err
}

func (s *session) describeSamples(_ context.Context, d *description) (notice, error) {
	all, err := s.file.Samples()
	if err != nil {
		return notice{}, err
	}
	byName := map[string]result.Sample{}
	for _, sample := range all { // the newest of a name comes last
		byName[sample.Name] = sample
	}
	return notice{}, s.change("describing samples", func(c *store.Change) error {
		for _, name := range d.Names {
			sample, known := byName[name]
			if !known {
				return fmt.Errorf("it has no sample %q", name)
			}
			if err := d.apply(&sample); err != nil {
				return err
			}
			if err := describe(c, &sample, d.Scaling != nil); err != nil {
				return err
			}
		}
		return nil
	})
}

func describe(c *store.Change, sample *result.Sample, scaled bool) error {
	if err := c.Describe(sample); err != nil || !scaled {
		return err
	}
	return c.Scale(sample.Name, sample.Scaling)
}

// applySheet describes the members as a sample sheet does.
func applySheet(c *store.Change, members []result.Sample, path string) (warnings []string, err error) {
	if len(members) == 0 {
		return nil, errors.New("add the raw files before their sample sheet")
	}
	samples := make([]ms.Sample, len(members))
	for i := range members {
		samples[i] = members[i].Sample
	}
	warnings, err = sheet.Apply(path, samples)
	for i := 0; i < len(members) && err == nil; i++ {
		scaled := members[i].Scaling != samples[i].Scaling
		members[i].Sample = samples[i]
		err = describe(c, &members[i], scaled)
	}
	return warnings, err
}

func (s *session) locateSamples(ctx context.Context, r *pathsRequest) (n notice, err error) {
	defer s.forgetAll()
	_, missing, err := pipeline.Locate(ctx, s.file, r.Paths)
	for _, m := range missing {
		if _, err := os.Stat(m.Path); err != nil {
			n.Warnings = append(n.Warnings, m.Name+" is not among those files")
		}
	}
	return n, err
}
