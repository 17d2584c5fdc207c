package pipeline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/elute-ms/elute/internal/format/raw"
	"github.com/elute-ms/elute/internal/whole"
)

// StagesFolder is the folder, among the results, of the files that the stages of a job talk through.
const StagesFolder = "stages"

const planFile = "plan.json"

// Plan is a job that is done in stages. The workflow reads it too.
type Plan struct {
	Version string `json:"version"`
	Program string `json:"program"` // its path
	// Parts is the number of jobs that index the files, and Shards of those that detect.
	Parts  int `json:"parts"`
	Shards int `json:"shards"`
	// Inputs is a hash of the files that the settings name.
	Inputs   string        `json:"inputs"`
	Settings string        `json:"settings"`
	Files    []PlannedFile `json:"files"`
}

// PlannedFile is a raw file as it was, so that a plan changes with it.
type PlannedFile struct {
	Path     string `json:"path"`
	Size     int64  `json:"size"`
	Modified int64  `json:"modified"`
}

// bytesPerJob makes a job long enough to be worth its place in a queue: some minutes at most.
const bytesPerJob = 8 << 30

// WritePlan checks a job, and writes its plan. Numbers of parts and shards that are 0 go by the size of the files.
func WritePlan(job Job, plan Plan) (Plan, error) {
	files, err := raw.List(job.Paths)
	if err != nil {
		return plan, err
	}
	var size int64
	job.Paths, plan.Version = nil, job.Version
	for _, file := range files {
		planned := PlannedFile{Path: absolute(file)}
		if info, err := os.Stat(file); err == nil { // otherwise reading tells
			planned.Size, planned.Modified = info.Size(), info.ModTime().Unix()
		}
		job.Paths, plan.Files, size = append(job.Paths, planned.Path), append(plan.Files, planned), size+planned.Size
	}
	s, err := newStudy(job)
	if err == nil {
		plan.Inputs, err = s.hashInputs()
	}
	if err == nil {
		err = os.MkdirAll(job.Out, 0o777)
	}
	if err == nil {
		err = s.checkRoom()
	}
	if err != nil {
		return plan, err
	}
	usual := int(size/bytesPerJob) + 1
	plan.Settings, plan.Parts, plan.Shards = s.asked.TOML(nil), min(cmp.Or(plan.Parts, usual), len(s.runs)), cmp.Or(plan.Shards, usual)
	text, err := json.MarshalIndent(plan, "", " ")
	path := filepath.Join(job.Out, StagesFolder, planFile)
	// A workflow would take a new date for a new plan.
	if old, _ := os.ReadFile(path); err != nil || bytes.Equal(old, text) {
		return plan, err
	}
	return plan, whole.WriteFile(path, text)
}

// hashInputs passes over a folder, which identifications may be.
func (s *study) hashInputs() (string, error) {
	return sha256Of(slices.DeleteFunc(slices.Clone(s.inputPaths), func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && info.IsDir()
	})...)
}

// readPlan completes a job, of which the folder and the way of working are given.
func readPlan(job *Job) (plan Plan, text []byte, err error) {
	path := filepath.Join(job.Out, StagesFolder, planFile)
	if text, err = os.ReadFile(path); err != nil {
		return plan, nil, fmt.Errorf("%s: it cannot be read (%w); run elute stage plan first", path, errors.Unwrap(err))
	}
	switch err := json.Unmarshal(text, &plan); {
	case err != nil || plan.Parts < 1 || plan.Shards < 1 || len(plan.Files) == 0:
		return plan, nil, fmt.Errorf("%s: it is not as elute wrote it; run elute stage plan again", path)
	case plan.Version != job.Version:
		return plan, nil, fmt.Errorf("%s: it was made by elute %s, and this is %s; use one version on all machines", path, plan.Version, job.Version)
	}
	for _, file := range plan.Files {
		job.Paths = append(job.Paths, file.Path)
	}
	job.Settings, err = ParseSettings(path, plan.Settings)
	return plan, text, err
}
