package qc

import "fmt"

// Term is a metric of the PSI-MS vocabulary: 53 is MS:4000053.
type Term int

// none is the term of a metric that the vocabulary lacks.
const none Term = 0

// String returns the accession, or nothing.
func (t Term) String() string {
	if t == none {
		return ""
	}
	return fmt.Sprintf("MS:4%06d", int(t))
}

// param is a term of any vocabulary, as mzQC writes it.
type param struct {
	Accession string `json:"accession"`
	Name      string `json:"name"`
	Value     any    `json:"value,omitempty"`
	Unit      *param `json:"unit,omitempty"`
	Version   string `json:"version,omitempty"`
}

var (
	fraction      = &param{Accession: "UO:0000191", Name: "fraction"}
	second        = &param{Accession: "UO:0000010", Name: "second"}
	countUnit     = &param{Accession: "UO:0000189", Name: "count unit"}
	hertz         = &param{Accession: "UO:0000106", Name: "hertz"}
	mzUnit        = &param{Accession: "MS:1000040", Name: "m/z"}
	intensityUnit = &param{Accession: "MS:1000043", Name: "intensity unit"}
)

const vocabularyVersion = "4.1.257"

// vocabulary holds the names and units of the terms in use, from the PSI-MS controlled vocabulary (HUPO-PSI, CC BY 4.0).
var vocabulary = map[Term]struct {
	name string
	unit *param
}{
	30:  {"area under TIC in MS2", nil},
	50:  {"XIC50 fraction", fraction},
	51:  {"XIC-FWHM quantiles", second},
	53:  {"chromatography duration", second},
	54:  {"obsolete TIC quarters RT fraction", fraction},
	55:  {"obsolete MS1 quarter RT fraction", fraction},
	56:  {"obsolete MS2 quarter RT fraction", fraction},
	57:  {"obsolete MS1 TIC-change quartile ratios", nil},
	58:  {"obsolete MS1 TIC quartile ratios", nil},
	59:  {"number of MS1 spectra", countUnit},
	60:  {"number of MS2 spectra", countUnit},
	61:  {"MS1 density quantiles", countUnit},
	62:  {"MS2 density quantiles", countUnit},
	63:  {"MS2 known precursor charges fractions", nil},
	64:  {"MS2 unknown and likely precursor charges fractions", nil},
	65:  {"fastest frequency for MS level 1 collection", hertz},
	66:  {"fastest frequency for MS level 2 collection", hertz},
	69:  {"m/z acquisition range", mzUnit},
	70:  {"retention time acquisition range", second},
	97:  {"MS1 signal jump (10x) count", countUnit},
	98:  {"MS1 signal fall (10x) count", countUnit},
	99:  {"number of empty MS1 scans", countUnit},
	100: {"number of empty MS2 scans", countUnit},
	101: {"number of empty MS3 scans", countUnit},
	116: {"MS2 precursor intensity distribution", intensityUnit},
	117: {"MS2 precursor intensity distribution mean", intensityUnit},
	118: {"MS2 precursor intensity distribution sigma", intensityUnit},
	152: {"MS2 precursor median m/z of identified quantification data points", mzUnit},
	153: {"interquartile RT period for identified quantification data points", second},
	154: {"rate of the interquartile RT period for identified quantification data points", hertz},
	155: {"area under TIC", nil},
	156: {"area under TIC RT quantiles", nil},
	157: {"extent of identified MS2 precursor intensity", nil},
	158: {"median of TIC values in the RT range in which the middle half of quantification data points are identified", nil},
	159: {"median of TIC values in the shortest RT range in which half of the quantification data points are identified", nil},
	160: {"MS2 precursor intensity range", nil},
	161: {"identified MS2 precursor intensity distribution", intensityUnit},
	162: {"unidentified MS2 precursor intensity distribution", intensityUnit},
	163: {"identified MS2 precursor intensity distribution mean", intensityUnit},
	164: {"unidentified MS2 precursor intensity distribution mean", intensityUnit},
	165: {"identified MS2 precursor intensity distribution sigma", intensityUnit},
	166: {"unidentified MS2 precursor intensity distribution sigma", intensityUnit},
	167: {"ratio of 1+ over 2+ of all MS2 known precursor charges", nil},
	168: {"ratio of 1+ over 2+ of identified MS2 known precursor charges", nil},
	169: {"ratio of 3+ over 2+ of all MS2 known precursor charges", nil},
	170: {"ratio of 3+ over 2+ of identified MS2 known precursor charges", nil},
	171: {"ratio of 4+ over 2+ of all MS2 known precursor charges", nil},
	172: {"ratio of 4+ over 2+ of identified MS2 known precursor charges", nil},
	173: {"mean MS2 precursor charge in all spectra", nil},
	174: {"mean MS2 precursor charge in identified spectra", nil},
	175: {"median MS2 precursor charge in all spectra", nil},
	176: {"median MS2 precursor charge in identified spectra", nil},
	182: {"XIC-Height quantile ratios", fraction},
	183: {"TIC quantile RT fraction", fraction},
	184: {"MS1 quantile RT fraction", fraction},
	185: {"MS2 quantile RT fraction", fraction},
	186: {"MS1 TIC-change quantile ratios", fraction},
	187: {"MS1 TIC quantile ratios", fraction},
	188: {"identified MS2 quantile RT fraction", fraction},
}
