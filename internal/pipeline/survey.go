package pipeline

import (
	"bytes"
	"context"
	"encoding/gob"

	"github.com/elute-ms/elute/internal/index"
	"github.com/elute-ms/elute/internal/ms"
	"github.com/elute-ms/elute/internal/parallel"
	"github.com/elute-ms/elute/internal/survey"
)

// This file surveys a run once, for its index to keep.

// surveyed is what the index keeps. A change to it, or to how it is measured, needs a new number in that package's magic.
type surveyed struct {
	Streams   []survey.Result // of each of the run's; zero for one that serves no m/z
	Monitored *survey.Result
}

// bandBuffer is the room to read one band in.
type bandBuffer struct {
	index.Buffer
	points []ms.Point
}

func (w *reader) survey(ctx context.Context, r *index.Run) (data []byte, err error) {
	all := surveyed{Streams: make([]survey.Result, len(r.Streams))}
	for i, st := range r.Streams {
		if st.Serves.Width() > 0 {
			if all.Streams[i], err = w.surveyStream(ctx, st); err != nil {
				return nil, err
			}
		}
	}
	if all.Monitored, err = w.surveyMonitored(r); err != nil {
		return nil, err
	}
	var b bytes.Buffer
	err = gob.NewEncoder(&b).Encode(all)
	return b.Bytes(), err
}

// surveyStream has further cores read the next bands meanwhile.
func (w *reader) surveyStream(ctx context.Context, st *index.Stream) (survey.Result, error) {
	bands, workers := index.Bands([]*index.Stream{st}, st.Serves, survey.BandPoints), w.builder.Workers
	w.surveyor.Begin(&st.Stream, len(bands))
	held := parallel.Held(workers)
	w.bands = append(w.bands, make([]bandBuffer, max(0, held-len(w.bands)))...)
	err := parallel.Ordered(ctx, workers, len(bands), func(_, i int) (points []ms.Point, err error) {
		b := &w.bands[i%held]
		b.points, err = st.Read(b.points[:0], bands[i], ms.Offset{}, &b.Buffer)
		return b.points, err
	}, func(points []ms.Point) error {
		w.surveyor.Add(points)
		return nil
	})
	if err != nil {
		return survey.Result{}, err
	}
	return w.surveyor.Finish(), nil
}

func (r *run) takeSurvey() error {
	var all surveyed
	if gob.NewDecoder(bytes.NewReader(r.index.Survey)).Decode(&all) != nil || len(all.Streams) != len(r.index.Streams) {
		return index.ErrDamaged
	}
	r.streams, r.monitored, r.index.Survey = nil, all.Monitored, nil
	for i, st := range r.index.Streams {
		if st.Serves.Width() > 0 {
			r.streams = append(r.streams, stream{st, all.Streams[i]})
		}
	}
	return nil
}

// surveyMonitored measures a run's transitions or, without any, its series.
// A landmark's m/z is then the place of its acquisition.
func (w *reader) surveyMonitored(r *index.Run) (*survey.Result, error) {
	var traces []ms.Chromatogram
	for i, t := range r.Transitions {
		rt, y, err := r.Chromatogram(&r.Transitions[i])
		if err != nil {
			return nil, err
		}
		traces = append(traces, ms.Chromatogram{Polarity: t.Polarity, RT: rt, Intensity: y})
	}
	level := 0.0
	if traces == nil && r.Series != nil {
		scans, err := r.Fragmentations()
		if err != nil {
			return nil, err
		}
		for i := range r.Series {
			traces = append(traces, totalOf(&r.Series[i], scans))
		}
		level = r.Floor
	}
	if traces == nil {
		return nil, nil
	}
	result := w.surveyor.Traces(traces, level)
	return &result, nil
}
