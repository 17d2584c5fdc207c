package pipeline

import (
	"errors"
	"math"

	"github.com/elute-ms/elute/internal/quality"
	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/store"
)

// wasRated reports whether a row of the table features was rated when that was made.
func wasRated(f *result.Feature, rows []rated) bool {
	return f.Place == 0 && f.ID <= len(rows) && !math.IsNaN(f.RT)
}

// takeMarks returns the marks of a study. An ion that has the mark of the one that it is tied to was
// probably marked with that, and never seen; nor is a compound counted for each of its channels.
func (t *Training) takeMarks(folder string, rows []rated) (examples []quality.Example, err error) {
	study, err := store.Open(folder)
	if err != nil {
		return nil, err
	}
	defer study.Close()
	view, err := study.View(result.Choice{Table: result.Features})
	if err != nil {
		return nil, err
	}
	marks := map[int]result.Mark{}
	for _, f := range view.Features {
		marks[f.ID] = f.Mark
	}
	for i := range view.Features {
		if f := &view.Features[i]; f.Mark != result.Unmarked && wasRated(f, rows) && (f.Leads() || !f.IsListed() && marks[f.Cluster] != f.Mark) {
			examples = t.add(examples, &rows[f.ID-1], f.Mark == result.Good)
		}
	}
	return examples, nil
}

// Rescore gives the table features the qualities and ranks of a model, and has the next analysis use that.
func Rescore(study *store.Study, path string) error {
	model, err := readModel(path)
	rows, err2 := readRated(study.Folder())
	view, err3 := study.View(result.Choice{Table: result.Features})
	setup, err4 := study.Setup()
	if err := errors.Join(err, err2, err3, err4); err != nil {
		return err
	}
	made, err := SettingsOf(&view.Table)
	next, err2 := ParseSettings("the study's settings", setup.Settings)
	if err := errors.Join(err, err2); err != nil {
		return err
	}
	network, ours := model.(*quality.Network)
	if !ours {
		return errors.New("only a model of elute's can score a table again")
	}
	next.Quality.Model, made.Quality.Model = path, path
	setup.Settings = next.TOML(nil)
	return study.ChangeTable("scoring again", result.Features, func(c store.TableChange) error {
		for i := range view.Features {
			if f := &view.Features[i]; wasRated(f, rows) {
				score := network.Predict(&rows[f.ID-1].inputs)
				if err := c.Score(f.ID, score, f.Rank*made.Detect.Ranking.Rank(score, 1, 1)/made.Detect.Ranking.Rank(f.Quality, 1, 1)); err != nil {
					return err
				}
			}
		}
		return errors.Join(c.SetSetup(setup), c.SetSettings(made.TOML(setting.Measured(view.Settings))))
	})
}
