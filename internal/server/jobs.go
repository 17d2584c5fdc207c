package server

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/result"
)

// job is how far an analysis has come.
type job struct {
	Kind     string    `json:"kind"` // read, align or detect
	Running  bool      `json:"running"`
	Stage    string    `json:"stage"`
	Done     int64     `json:"done"`
	Total    int64     `json:"total"`
	Messages []message `json:"messages"`
	// It has ended with one of these.
	Summary   []string `json:"summary"`
	Fault     string   `json:"fault"`
	Cancelled bool     `json:"cancelled"`
}

type message struct {
	Text    string `json:"text"`
	Warning bool   `json:"warning"`
}

// jobs runs one job at a time. It is that job's pipeline.Observer.
type jobs struct {
	mu     sync.Mutex
	job    *job
	cancel context.CancelFunc
	ended  sync.WaitGroup
}

func (j *jobs) update(change func(*job)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	change(j.job)
}

func (j *jobs) Begin(stage string, total int64) {
	j.update(func(job *job) { job.Stage, job.Done, job.Total = stage, 0, total })
}

func (j *jobs) Advance(done int64) { j.update(func(job *job) { job.Done += done }) }

func (j *jobs) Note(text string) {
	j.update(func(job *job) { job.Messages = append(job.Messages, message{Text: text}) })
}

func (j *jobs) Warn(text string) {
	j.update(func(job *job) { job.Messages = append(job.Messages, message{text, true}) })
}

// last returns a copy of the last job, or nil.
func (j *jobs) last() *job {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.job == nil {
		return nil
	}
	copied := *j.job
	copied.Messages, copied.Summary = some(slices.Clone(copied.Messages)), some(copied.Summary)
	return &copied
}

func (j *jobs) running() bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.job != nil && j.job.Running
}

// forget clears the report of a job that has ended.
func (j *jobs) forget() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.job != nil && !j.job.Running {
		j.job = nil
	}
}

// stop cancels the job, and waits for it.
func (j *jobs) stop() {
	j.mu.Lock()
	if j.cancel != nil {
		j.cancel()
	}
	j.mu.Unlock()
	j.ended.Wait()
}

func (j *jobs) start(ctx context.Context, kind string, work func(context.Context) ([]string, error)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	ctx, j.cancel = context.WithCancel(ctx)
	j.job = &job{Kind: kind, Running: true, Stage: "Starting"}
	j.ended.Go(func() {
		summary, err := work(ctx)
		j.update(func(job *job) {
			if job.Running, job.Summary, job.Cancelled = false, summary, errors.Is(err, context.Canceled); err != nil && !job.Cancelled {
				job.Fault = err.Error()
			}
		})
	})
}

type jobRequest struct {
	Kind string `json:"kind"`
}

func (s *Server) startJob(_ context.Context, r *jobRequest) (nothing, error) {
	s.gate.Lock()
	defer s.gate.Unlock()
	session := s.session
	switch {
	case session == nil:
		return nothing{}, errNoStudy
	case s.jobs.running():
		return nothing{}, errBusy
	case !slices.Contains([]string{"read", "align", "detect"}, r.Kind):
		return nothing{}, fmt.Errorf("there is no job %q", r.Kind)
	}
	members, err := session.file.Members()
	settings, _, err2 := session.setup()
	if err := errors.Join(err, err2, session.needFolder()); err != nil {
		return nothing{}, err
	}
	if members == nil {
		return nothing{}, errors.New("the study has no samples yet; add its raw files first")
	}
	// Until there are features, a file with the name of a result is not one.
	if _, err := session.view(result.Features); err != nil && r.Kind == "detect" {
		if err := refuseToReplace(session.file.Folder(), pipeline.ResultFiles(), "move or rename that, as the results would replace it"); err != nil {
			return nothing{}, err
		}
	}
	work := pipeline.Job{Samples: members, Out: session.file.Folder(), Settings: settings, Threads: s.Threads, Version: s.Version, Observer: &s.jobs, Report: report.QualityControl}
	session.follower.pause()
	s.jobs.start(s.life, r.Kind, func(ctx context.Context) ([]string, error) {
		defer session.follower.wake()
		if r.Kind != "detect" {
			return nil, pipeline.Try(ctx, work, r.Kind == "align")
		}
		start := time.Now()
		summary, err := pipeline.Run(ctx, work)
		if err != nil {
			return nil, err
		}
		summary.Remark(&s.jobs, &settings)
		return summary.Lines(time.Since(start), 0, &settings), nil
	})
	return nothing{}, nil
}

func (s *Server) cancelJob(context.Context, *nothing) (nothing, error) {
	s.jobs.stop()
	return nothing{}, nil
}
