package pipeline

// The results that other packages point a person to.
const (
	FeaturesFile = "features.csv"
	ReportFile   = "report.html"
)

// The other results. A new one belongs in ResultFiles too, which keeps it from being written over.
const (
	inputsFile      = "quality_inputs.csv" // what each feature's quality was worked out from
	originsFile     = "origins.csv"
	settingsFile    = "settings.toml"
	runsFile        = "runs.csv"
	alignmentFile   = "alignment.csv"
	reviewFile      = "review.csv"
	spectraFile     = "spectra.mgf"
	matchesFile     = "matches.csv"
	labellingFile   = "labeling.csv"
	enrichmentFile  = "enrichment.csv"
	transitionsFile = "labeling_transitions.csv"
	qcFile          = "qc.csv"
	qcWideFile      = "qc_wide.csv"
	qcFlagsFile     = "qc_flags.csv"
	qcFeaturesFile  = "qc_features.csv"
	mzQCFile        = "qc.mzqc"
)

// ResultFiles returns the name of every file that a run may write beside the study.
func ResultFiles() []string {
	return []string{
		FeaturesFile, originsFile, inputsFile, settingsFile, runsFile, alignmentFile, reviewFile, spectraFile, matchesFile,
		labellingFile, enrichmentFile, transitionsFile, qcFile, qcWideFile, qcFlagsFile, qcFeaturesFile, mzQCFile, ReportFile,
	}
}
