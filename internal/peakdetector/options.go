package peakdetector

// The sections of a config file.
const (
	optionsSection = "OptionsDialogArguments"
	peaksSection   = "PeaksDialogArguments"
	generalSection = "GeneralArguments"
)

// option is one of El-MAVEN's settings, under all its names.
type option struct {
	flag string // its letter and its long name, as in "a alignSamples"
	// config is its key in a config file, followed by its type and value if the template has it.
	section, config string
	keys            string // in a settings file, of any release
	apply           action
	help            string
}

// options lists those of the template in its order.
func options() []option {
	return append([]option{
		{"v ionizationMode", optionsSection, "ionizationMode int -1", "ionizationMode", nil, "Not used: each scan has its own polarity."},
		{"k charge", optionsSection, "charge int 1", "", setCharge, "The number of charges of a listed compound's ion (1)."},
		{"C compoundPPMWindow", optionsSection, "compoundPPMWindow float 10", "compoundExtractionWindow compoundMassCutoffWindow",
			toTargeted("compound-ppm"), "How far a group may lie from its compound's m/z, in ppm (5)."},
		{"c matchRtFlag", peaksSection, "matchRtFlag int 0", "", setRTMatching, "How far it may lie from the listed time, in minutes; 0 ignores the times (0)."},
		{"d db", peaksSection, "Db string 0", "", path(toTargeted("compounds")), "The compound list."},
		{"e processAllSlices", peaksSection, "processAllSlices int 0", "automatedDetection",
			toggle(func(c *Command, on bool) { c.isUntargeted = on }), "1 searches for everything, without a list (0)."},
		{"f pullIsotopes", peaksSection, "pullIsotopes int 0", "", setLabels, "The labels: four digits for 2H, 15N, 34S, 13C, or a bit mask up to 15 (0001)."},
		{"g grouping_maxRtWindow", peaksSection, "grouping_maxRtWindow float 0.5", "maxRtDiffBetweenPeaks grouping_maxRtWindow",
			to("max-rt-diff"), "How far a peak may lie from its group, in minutes (measured)."},
		{"i minGroupIntensity", peaksSection, "minGroupIntensity float 5000", "minGroupIntensity", to("min-height"), "The least height of a group (5000)."},
		{"I quantileIntensity", peaksSection, "quantileIntensity float 0", "intensityQuantile quantileIntensity",
			to("min-height-percent"), "The percentage of samples that must reach it (0)."},
		{"m model", peaksSection, "model string 0", "", path(to("model")), "A quality model, El-MAVEN's or elute's (elute's own)."},
		{"n eicMaxGroups", peaksSection, "eicMaxGroups int 1000000", "limitGroupsPerCompound eicMaxGroups", toTargeted("candidates"), "The most groups of a compound (10)."},
		{"p ppmMerge", peaksSection, "ppmMerge float 30", "massDomainResolution massCutoffMerge", toUntargeted("ppm"), "The tolerance of the untargeted search, in ppm (measured)."},
		{"q minQuality", peaksSection, "minQuality float 0.5", "minGroupQuality minQuality", to("min-quality"), "The least quality of a group (0.5)."},
		{"Q quantileQuality", peaksSection, "quantileQuality float 0", "qualityQuantile quantileQuality",
			to("min-quality-percent"), "The percentage of samples that must reach it (0)."},
		{"r rtStepSize", peaksSection, "rtStepSize float 20", "timeDomainResolution rtStep", nil, "Not used: elute makes no slices of time."},
		{"w minPeakWidth", peaksSection, "minPeakWidth int 1", "minPeakWidth minNoNoiseObs", to("min-width"), "The least number of scans above the baseline (3)."},
		{"y eicSmoothingWindow", peaksSection, "eicSmoothingWindow int 10", "eicSmoothingWindow eic_smoothingWindow",
			amount(func(c *Command, x float64) { c.window = x }), "The smoothing window, in scans (suited to each peak)."},
		{"z minSignalBaseLineRatio", peaksSection, "minSignalBaseLineRatio float 2", "minSignalBaselineRatio sigBaselineRatio",
			to("min-signal-to-baseline"), "The least ratio of height to baseline (2)."},
		{"b minGoodGroupCount", peaksSection, "minGoodGroupCount", "minGoodGroupCount", to("min-good-peaks"), "The least number of good peaks (0)."},
		{"", peaksSection, "quantitationType int 0", "peakQuantitation", setQuantity, ""},
		{"", peaksSection, "minScanMz float 0", "minMz mzMin", toUntargeted("min-mz"), ""},
		{"", peaksSection, "maxScanMz float 1e+09", "maxMz mzMax", upTo("max-mz", 1e6), ""},
		{"", peaksSection, "minScanRt float 0", "minRt rtMin", toUntargeted("min-rt"), ""},
		{"", peaksSection, "maxScanRt float 1e+09", "maxRt rtMax", upTo("max-rt", 1e6), ""},
		{"", peaksSection, "minScanIntensity float 0", "minIntensity", nil, ""},
		{"", peaksSection, "maxScanIntensity float 1e+10", "maxIntensity", upTo("max-height", 9999999999), ""},
		{"", peaksSection, "minSignalBaselineDifference", "minSignalBaselineDifference", to("min-signal-minus-baseline"), ""},
		{"", peaksSection, "minPeakQuality", "minPeakQuality", nil, ""},
		{"", peaksSection, "minIsotopicPeakQuality", "minIsotopicPeakQuality isotopeMinPeakQuality minIsotopePeakQuality", nil, ""},
		{"a alignSamples", generalSection, "alignSamples int 0", "", setAlignment, "1 aligns by OBI-Warp, 2 by a polynomial (0)."},
		{"j saveEicJson", generalSection, "saveEicJson int 0", "", toggle(func(c *Command, on bool) { c.json = on }), "1 also writes compounds.json, with the traces (0)."},
		{"o outputdir", generalSection, "outputdir string 0", "", path(func(c *Command, v string) error { c.Out = v; return nil }), "The folder for the results (reports)."},
		{"s saveProject", "", "", "", setProject, "The project to write, .emDB or .mzroll; 1 is compounds.mzroll in that folder."},
		{"s savemzroll", generalSection, "savemzroll", "", toggle(func(c *Command, on bool) { c.mzroll = on }), "1 writes compounds.mzroll (0)."},
		{"", generalSection, "samples string path/to/sample1 path/to/sample2 path/to/sample3", "",
			path(func(c *Command, v string) error { c.Samples = append(c.Samples, v); return nil }), ""},
		{"P pollyCred", "", "", "", nil, "Not used: nothing is uploaded."},
	}, desktopOptions()...)
}

// desktopOptions lists those that only a settings file has.
func desktopOptions() (list []option) {
	for keys, apply := range map[string]action{
		"databaseSearch dbDetection":           toggle(func(*Command, bool) {}), // automatedDetection decides
		"massCutoffType":                       setMassUnit,
		"matchRt":                              toggle(func(c *Command, on bool) { c.matchesRT = on }),
		"compoundRtWindow compoundRTWindow":    amount(func(c *Command, x float64) { c.rtWindow = x }),
		"reportIsotopes reportIsotopesOptions": toggle(func(c *Command, on bool) { c.pullsLabels = on }),
		"C13LabelBPE C13Labeled_BPE":           label(carbon),
		"N15LabelBPE N15Labeled_BPE":           label(nitrogen),
		"S34LabelBPE S34Labeled_BPE":           label(sulfur),
		"D2LabelBPE D2Labeled_BPE":             label(deuterium),

		"minSignalBlankRatio sigBlankRatio":                       to("min-signal-to-blank"),
		"signalBlankRatioQuantile quantileSignalBlankRatio":       to("min-signal-to-blank-percent"),
		"signalBaselineRatioQuantile quantileSignalBaselineRatio": to("min-signal-to-baseline-percent"),
		"peakWidthQuantile":                                       to("min-width-percent"),

		"q1Accuracy amuQ1": to("q1-tolerance"),
		"q3Accuracy amuQ3": to("q3-tolerance"),
		"filterline":       to("filter-line"),
		"eicType":          coded(to("trace"), "max", "sum"),

		"eicSmoothingAlgorithm eic_smoothingAlgorithm": coded(to("smoother"), "savitzky-golay", "gaussian", "moving-average"),
		"baselineQuantile baseline_quantile":           to("baseline-drop"),
		"baselineSmoothing baseline_smoothing":         to("baseline-smoothing"),
		"aslsBaselineMode":                             coded(to("baseline"), "quantile", "asls"),

		"distXWeight":                  to("group-rt-weight"),
		"distYWeight":                  to("group-intensity-weight"),
		"overlapWeight":                to("group-overlap-weight"),
		"qualityWeight":                to("rank-quality-weight"),
		"intensityWeight":              to("rank-intensity-weight"),
		"deltaRTWeight":                amount(func(c *Command, x float64) { c.rtWeight = x }),
		"considerDeltaRT deltaRTCheck": toggle(func(c *Command, on bool) { c.ranksByRT = on }),

		"scanFilterMinIntensity": to("scan-min-intensity"),
		"scanFilterMinQuantile":  to("scan-min-quantile"),
		"scanFilterMsLevel":      to("ms-level"),
		"scanFilterPolarity":     coded(to("polarity"), "both", "positive", "negative"),
	} {
		list = append(list, option{keys: keys, apply: apply})
	}
	return list
}

// set applies an option that was given under a name.
func (c *Command) set(o *option, name, value string) error {
	if o.apply == nil {
		c.ignore(name)
		return nil
	}
	return o.apply(c, value)
}
