package cli

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/chem"
	"github.com/elute-ms/elute/internal/format/adducts"
	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/setting"
)

// heaviestPattern is in Da. The fine structure of a protein would have millions of lines.
const heaviestPattern = 5000

func newMass() *cobra.Command {
	var settings struct {
		Adduct     string  `setting:"adduct" help:"The ion whose isotope pattern is listed, such as [M-H]-; by default the first adduct."`
		Adducts    string  `setting:"adducts" path:"" help:"Your own list of adducts, with the column name and perhaps nmol, charge and mass, in place of the built-in one."`
		Resolution float64 `setting:"resolution" range:"0," help:"Merge the isotopes that an Orbitrap of this resolution at m/z 200 cannot part; 0 lists the fine structure."`
	}
	cmd := &cobra.Command{
		Use:   "mass FORMULA",
		Short: "List a formula's adducts and its isotope pattern",
		Long: `List the m/z of a formula's adducts, and then the isotope pattern of one, as one CSV table.
A formula may have brackets, heavy atoms ([13]C6, D3) and a charge of its own (C5H14NO+).
[M]+ is the ion of electron ionisation.`,
		Example: "  elute mass C6H12O6\n  elute mass \"[13]C5H9NO4\" --adduct \"[M-H]-\" --resolution 70000",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one formula")
			}
			formula, charge, err := chem.Parse(args[0])
			if err != nil {
				return err
			}
			if formula.Mass() > heaviestPattern {
				return fmt.Errorf("%v has a mass of %.0f, above the limit of %d", formula, formula.Mass(), heaviestPattern)
			}
			list, err := adductsFor(cmd, charge, settings.Adducts)
			if err != nil {
				return failed(err)
			}
			list = slices.DeleteFunc(list, func(a chem.Adduct) bool { return !a.Atoms(formula).Valid() || a.MZ(formula.Mass()) <= 0 })
			chosen, err := chooseAdduct(list, settings.Adduct, formula)
			if err != nil {
				return err
			}
			return failed(writeMasses(cmd, formula, charge, list, chosen, settings.Resolution))
		},
	}
	addSettings(cmd, setting.List(&settings))
	return cmd
}

func adductsFor(cmd *cobra.Command, charge int, path string) ([]chem.Adduct, error) {
	switch {
	case charge != 0: // it is an ion already
		return []chem.Adduct{chem.Bare(charge)}, nil
	case path == "":
		return chem.AllAdducts(), nil
	}
	list, warnings, err := adducts.Read(path)
	for _, warning := range warnings {
		newProgress(cmd.ErrOrStderr()).Warn(warning)
	}
	return list, err
}

func chooseAdduct(list []chem.Adduct, name string, formula chem.Formula) (chem.Adduct, error) {
	if i := slices.IndexFunc(list, func(a chem.Adduct) bool { return a.Name == name || name == "" }); i >= 0 {
		return list[i], nil
	}
	if name == "" {
		return chem.Adduct{}, fmt.Errorf("%v can form none of the adducts listed", formula)
	}
	a, err := chem.ParseAdduct(name)
	if err == nil && !a.Atoms(formula).Valid() {
		err = fmt.Errorf("%v lacks the atoms that %s loses", formula, name)
	}
	return a, err
}

func writeMasses(cmd *cobra.Command, formula chem.Formula, charge int, list []chem.Adduct, chosen chem.Adduct, resolution float64) error {
	// Weaker lines are below what any instrument shows beside the first.
	const leastAbundance = 1e-4
	mz, gap := chosen.MZ(formula.Mass()), 0.0
	if resolution > 0 {
		gap = chosen.Charges() * chem.OrbitrapGap(mz, resolution)
	}
	lines := chosen.Atoms(formula).Pattern(leastAbundance, gap)
	if lines == nil {
		return fmt.Errorf("the isotope pattern of %v has too many lines to list", formula)
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	w := table.NewWriter(out)
	w.Text("formula", "adduct", "isotope", "charge", "mz", "abundance").End()
	if charge == 0 {
		w.Text(formula.String(), "M", "M0").Int(0).MZ(formula.Mass()).Number(math.NaN()).End()
	}
	for _, a := range list {
		if a.Name != chosen.Name {
			w.Text(formula.String(), a.Name, "M0").Int(a.Charge).MZ(a.MZ(formula.Mass())).Number(math.NaN()).End()
		}
	}
	for _, line := range lines {
		w.Text(formula.String(), chosen.Name, line.Name).Int(chosen.Charge).MZ(mz + line.Shift/chosen.Charges()).Number(line.Abundance).End()
	}
	return out.Flush()
}

func newFormula() *cobra.Command {
	settings := struct {
		Adduct   string  `setting:"adduct" help:"What kind of ion it is, such as [M-H]-, or [M]+ for electron ionisation."`
		PPM      float64 `setting:"ppm" range:"0,1000" help:"The tolerance to each side, in ppm."`
		MDa      float64 `setting:"mda" range:"0,500" help:"The tolerance in mDa. With ppm as well, the wider holds."`
		Elements string  `setting:"elements" help:"The elements that may occur, of C, H, N, O, P, S, F, Cl, Br, I and Si."`
		Top      int     `setting:"top" range:"0," help:"How many formulas to list; 0 is all."`
	}{Adduct: "[M+H]+", PPM: 5, Elements: "CHNOPS", Top: 20}
	var pattern []float64
	cmd := &cobra.Command{
		Use:   "formula MZ",
		Short: "Predict the formulas that an m/z may have",
		Long: `List, as CSV, the neutral formulas whose ion lies within the tolerance of an m/z and that obey the
usual rules of valence and element ratios. They are ranked by mass error, and by the isotope
pattern if you give it.`,
		Example: "  elute formula 308.0911\n  elute formula 306.0765 --adduct \"[M-H]-\" --ppm 3 --pattern 100,12.9,6.4",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one m/z")
			}
			mz, err := strconv.ParseFloat(args[0], 64)
			if err != nil {
				return fmt.Errorf("%q is not an m/z; write it with a decimal point", args[0])
			}
			if cmd.Flags().Changed("mda") && !cmd.Flags().Changed("ppm") {
				settings.PPM = 0
			}
			q := chem.Query{MZ: mz, Window: max(settings.PPM*1e-6*mz, settings.MDa*1e-3), Pattern: pattern}
			if q.Window <= 0 || len(pattern) > 0 && (len(pattern) < 2 || !(pattern[0] > 0 && slices.Min(pattern) >= 0)) {
				return errors.New("the m/z and the tolerance must be above 0, and a pattern must give M and M+1 at least, as in 100,6.9")
			}
			var adductErr, elementsErr error
			q.Adduct, adductErr = chem.ParseAdduct(settings.Adduct)
			q.Elements, _, elementsErr = chem.Parse(settings.Elements)
			if err := errors.Join(adductErr, elementsErr); err != nil {
				return err
			}
			found, err := chem.Predict(q)
			if err != nil {
				return err
			}
			return failed(writePredictions(cmd, found, q, settings.Top))
		},
	}
	cmd.Flags().SortFlags = false
	addSettings(cmd, setting.List(&settings))
	cmd.Flags().Float64SliceVar(&pattern, "pattern", nil, "The intensities of M, M+1 and so on, as a `LIST` with commas; sum the fine structure of each.")
	cmd.Flags().Lookup("pattern").DefValue = ""
	return cmd
}

func writePredictions(cmd *cobra.Command, found []chem.Prediction, q chem.Query, top int) error {
	p := newProgress(cmd.ErrOrStderr())
	if len(found) == 0 {
		p.Note("No formula fits; try another --adduct, more --elements or a wider --ppm")
	} else if top > 0 && len(found) > top {
		p.Note(fmt.Sprintf("The best %d of %d; --top 0 lists all", top, len(found)))
		found = found[:top]
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	w := table.NewWriter(out)
	w.Text("formula", "adduct", "mz", "error_ppm", "rings_and_double_bonds", "pattern_misfit").End()
	for _, f := range found {
		if len(q.Pattern) == 0 {
			f.Misfit = math.NaN()
		}
		w.Text(f.Formula.String(), q.Adduct.Name).MZ(f.MZ).Number(f.PPM, f.Rings, f.Misfit).End()
	}
	return out.Flush()
}
