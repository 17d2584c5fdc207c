package tracer

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/suggest"
)

// Settings describe the tracers, and the instrument that tells their isotopologues apart.
type Settings struct {
	Tracer     string `setting:"tracer" help:"The tracer: 13C, 15N, 2H, 34S or 18O, or two of them with a comma."`
	Purity     string `setting:"purity" help:"The share of a tracer's labelled atoms that are truly heavy; for two tracers, one share or two with a comma."`
	Resolution string `setting:"resolution" help:"The instrument's resolution at m/z 200; unit where it parts only nominal masses; or infinite where it parts every isotope."`
	Analyser   string `setting:"analyser" choices:"orbitrap|constant" help:"How the resolution changes with m/z: an Orbitrap's falls with its root, and a TOF's is about constant."`
	Core       bool   `setting:"correct-core" help:"Correct for natural isotopes at the atoms that can be labelled too. Turned off, they count as label, as with IsoCorrectoR's CorrectTracerElementCore = FALSE."`
}

// Defaults returns the settings of a study without a tracer.
func Defaults() Settings { return Settings{Purity: "0.99", Analyser: "orbitrap", Core: true} }

// The resolutions that are not numbers.
const (
	Unit     = "unit"
	infinite = "infinite"
)

const (
	// UnitGap joins the lines of one nominal mass.
	UnitGap = 0.5
	// finestGap, in Da, is above rounding and below any true difference of isotopes.
	finestGap = 1e-6
)

// Experiment is Settings, read and checked.
type Experiment struct {
	Tracers        chem.Tracers
	purity         [2]float64
	resolution     float64 // 0 for unit
	constant, core bool
}

// Parse checks the settings. A resolution that is left out counts as unit.
func (s Settings) Parse() (e Experiment, err error) {
	if e.Tracers, err = chem.ParseTracers(s.Tracer); err != nil {
		return e, err
	}
	// Below this, more of the tracer would be light than heavy.
	const leastPurity = 0.5
	shares := strings.Split(s.Purity, ",")
	for i := range e.purity {
		e.purity[i], err = strconv.ParseFloat(strings.TrimSpace(shares[min(i, len(shares)-1)]), 64)
		if err != nil || !(e.purity[i] > leastPurity && e.purity[i] <= 1) || len(shares) > max(1, len(e.Tracers)) {
			return e, fmt.Errorf("the purity cannot be %.40q: write a share above %g and up to 1, such as 0.99, for all tracers or for each", s.Purity, leastPurity)
		}
	}
	e.constant, e.core = s.Analyser == "constant", s.Core
	e.resolution, err = parseResolution(s.Resolution)
	return e, err
}

func parseResolution(text string) (float64, error) {
	// A quadrupole's is about 300 at m/z 200; less is a slip, such as 140 for 140,000.
	const least = 300
	switch suggest.Fold(text) {
	case "", Unit:
		return 0, nil
	case infinite, "inf":
		return math.Inf(1), nil
	}
	r, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(r >= least) {
		return 0, errors.New("the resolution must be unit, infinite, or a number such as 140000, with no separator of thousands")
	}
	return r, nil
}

// Gap returns the least difference of mass that is parted in an ion of an m/z and a number of charges.
func (e *Experiment) Gap(mz, charges float64) float64 {
	if e.resolution == 0 {
		return UnitGap
	}
	return min(max(parting(mz, e.resolution, e.constant)*charges, finestGap), UnitGap)
}

// Parting returns the resolution that just parts two lines at an m/z, given their distance.
func (s Settings) Parting(mz, gap float64) float64 { return parting(mz, gap, s.Analyser == "constant") }

// parting returns the gap for a resolution, or the reverse, as their product is fixed.
func parting(mz, given float64, constant bool) float64 {
	if constant {
		return chem.PartingWidths * mz / given
	}
	return chem.OrbitrapGap(mz, given)
}
