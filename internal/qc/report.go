package qc

import "github.com/elute-ms/elute/internal/ms"

// Report is the outcome of quality control for a batch of runs: all that its page shows.
type Report struct {
	Version string // of the program
	Runs    []RunReport
	Columns []Column
	// Notes say what could not be judged, in whole sentences.
	Notes []string
	// Components are the first principal components of the metrics: up to three, and none with too few runs.
	Components []Component
	// Analysis is nil for quality control alone.
	Analysis *Analysis
}

// Analysis is what a page tells of the job that made a feature table.
type Analysis struct {
	Lists   []List
	Methods string // a paragraph for a paper
	// Components are those of the strongest features.
	Components []Component
}

// List is some named facts under a title.
type List struct {
	Title string
	Items [][2]string
}

// RunReport is one run's part of a report.
type RunReport struct {
	ms.Sample
	Flags []Flag
	// Judged says that there were runs enough of its kind to hold it against.
	Judged bool
	// Values holds a value for each of the report's columns. One that is NaN, or beyond the end, is missing.
	Values []float64
	// TIC is the total signal at even steps from the start of Span to its end, in minutes. It may be empty.
	TIC  []float32
	Span ms.Range
	// Scores holds its place on each component. It is empty for a blank, and for a run that could not be read.
	Scores []float64
	// In an analysis, FeatureScores are Scores for its components. Shifts holds what alignment added to its time, in seconds, at even steps over Span.
	FeatureScores, Shifts []float64
}

// Flag is a reason to doubt a run.
type Flag struct {
	Kind   string // a short, stable word, such as "low-signal"
	Reason string // in plain words, with the figures
	Column string // the Name of the column that shows it best, or nothing
}

// Column is one value of one metric.
type Column struct {
	Name      string // as in the wide table, such as "areaUnderTic_MS1"
	Label     string // in plain words
	Unit      string // such as "s" or "ppm", or nothing
	Accession string // or nothing
	// Key marks the few that runs are judged by, and that a page shows first.
	Key bool
}

// Component is a principal component of the metrics.
type Component struct {
	Share   float64  // of the variance, from 0 to 1
	Drivers []string // the Labels of the columns that weigh most in it
}
