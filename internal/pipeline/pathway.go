package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/pathways"
	"github.com/elute-ms/elute/internal/pathway"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
)

// This file finds a study's maps, and searches its runs for their metabolites.

// ReadMap reads a map from a file, with its model if one is named, and lays out a table of reactions.
func ReadMap(path, model string) (*result.Map, []string, error) {
	m, warnings, err := pathways.Read(path, model)
	if err == nil && len(m.Reactions) > 0 && m.Reactions[0].Curves == nil {
		pathway.LayOut(m)
	} else if err == nil {
		pathway.MakeRoom(m)
	}
	return m, warnings, err
}

// MapNames lists our maps, and then those that were loaded into a study.
func MapNames(file *store.Study) ([]string, error) {
	var own result.OwnMaps
	names, err := pathways.Names(), file.OwnPart(&own)
	for _, m := range own.Maps {
		names = append(names, m.Name)
	}
	return names, err
}

// NamedMap returns one that MapNames lists.
func NamedMap(file *store.Study, name string) (*result.Map, error) {
	if m := pathways.Own(name); m != nil {
		return m, nil
	}
	var own result.OwnMaps
	err := file.OwnPart(&own)
	if i := slices.IndexFunc(own.Maps, func(m result.Map) bool { return m.Name == name }); i >= 0 && err == nil {
		return &own.Maps[i], nil
	}
	names, _ := MapNames(file)
	return nil, errors.Join(err, fmt.Errorf("there is no map or file %q; the maps are %s", name, strings.Join(names, ", ")))
}

// FindMap takes a name or a file. Our own names go first, and then a file.
func FindMap(file *store.Study, name, model string) (*result.Map, []string, error) {
	if _, err := os.Stat(name); err == nil && !slices.Contains(pathways.Names(), name) {
		return ReadMap(name, model)
	}
	m, err := NamedMap(file, name)
	if err == nil && model != "" {
		err = fmt.Errorf("a model goes with the file of an Escher map, and not with %s", name)
	}
	return m, nil, err
}

// MapSource returns a table as maps read it.
func MapSource(file *store.Study, v *result.View) *pathway.Source {
	settings, _ := SettingsOf(&v.Table) // a map needs them only for a hint
	return &pathway.Source{
		View: v, NoiseLevel: settings.Detect.Traces.NoiseLevel,
		Part: func(id int, part result.Part) (bool, error) { return file.Part(v.Name, id, part) },
	}
}

// SearchMap adds to the table the metabolites of a chart that it lacks. All are ambiguous, until a person marks them good.
// It returns a sentence on the outcome.
func (e *Explorer) SearchMap(ctx context.Context, chart *pathway.Chart, source *pathway.Source) (outcome string, err error) {
	switch fault := cmp.Or(e.faults...); {
	case fault != nil:
		return "", fault
	case e.table.Name == result.Trial:
		return "", errors.New("detect the features before searching for a map's metabolites")
	case len(e.Polarities()) == 0:
		return "", errors.New("the runs have no survey scans to search by formula; name their transitions, or match them by hand")
	}
	all, err := e.findListed(ctx, chart.Wanted(source))
	present, spectra := 0, make([][]spectrum, len(all))
	for i := 0; i < len(all) && err == nil; i++ {
		if lead := &all[i].Rows[0]; !math.IsNaN(lead.RT) {
			present, lead.Remark = present+1, strings.TrimSuffix("it was found for a map, by its formula alone; "+lead.Remark, "; ")
			for k := range all[i].Rows { // no one has said that the sample holds it, and most formulas have many compounds
				all[i].Rows[k].Status = target.Ambiguous.String()
			}
			spectra[i], err = e.spectraOf(ctx, all[i].Rows)
			err = errors.Join(err, e.inTableUnits(ctx, all[i]))
		}
	}
	if err != nil || all == nil {
		return "There was nothing to search for", err
	}
	outcome = fmt.Sprintf("Searched for %s by formula, and found a peak of %d", Count(len(all), "metabolite"), present)
	return outcome, e.file.ChangeTable("searching for a map's metabolites", e.table.Name, func(c store.TableChange) (err error) {
		for i := 0; i < len(all) && err == nil; i++ {
			_, err = e.put(c, c, all[i], spectra[i], 0)
		}
		return err
	})
}

// findListed searches for the compounds of a list that have no time. Those with one only keep their peaks from their isomers.
func (e *Explorer) findListed(ctx context.Context, list []chem.Compound) (all []Found, err error) {
	err = e.withEngine(ctx, nil, func(own *engine) error {
		// No person looks at each peak, so the table's own filters hold.
		s := *own.study
		filters, listing := &s.Settings.Detect.Filters, &s.Settings.Target.List
		*filters = e.Settings.Detect.Filters
		fill(&filters.MinHeight, s.LeastHeight)
		listing.MatchRT, listing.Candidates = true, 1
		g, err := newEngine(s, own.tuning)
		if err != nil {
			return err
		}
		for _, isomers := range g.searcher.Targets(list) {
			for _, t := range isomers {
				t.Held = t.Compound().RT > 0
			}
			findings, err := g.searcher.Search(ctx, isomers)
			if err != nil {
				return err
			}
			for i, t := range isomers {
				if !t.Held {
					all = append(all, g.foundOf(findings[i], t.Compound()))
				}
			}
		}
		return nil
	})
	return all, err
}
