package simulate

import (
	"fmt"
	"strings"

	"github.com/elute-ms/elute/internal/chem"
)

const aminoAcids = `Gly C2H5NO2, Ala C3H7NO2, Ser C3H7NO3, Pro C5H9NO2, Val C5H11NO2, Thr C4H9NO3, Cys C3H7NO2S,
Leu C6H13NO2, Asn C4H8N2O3, Asp C4H7NO4, Gln C5H10N2O3, Lys C6H14N2O2, Glu C5H9NO4, Met C5H11NO2S, His C6H9N3O2,
Phe C9H11NO2, Arg C6H14N4O2, Tyr C9H11NO3, Trp C11H12N2O2`

const metabolites = `pyruvate C3H4O3, lactate C3H6O3, succinate C4H6O4, fumarate C4H4O4, malate C4H6O5, citrate C6H8O7,
aconitate C6H6O6, 2-oxoglutarate C5H6O5, 2-hydroxyglutarate C5H8O5, itaconate C5H6O4, glucose C6H12O6,
glucose_6-phosphate C6H13O9P, fructose_1;6-bisphosphate C6H14O12P2, 3-phosphoglycerate C3H7O7P, phosphoenolpyruvate C3H5O6P,
glycerol_3-phosphate C3H9O6P, ribose_5-phosphate C5H11O8P, sedoheptulose_7-phosphate C7H15O10P, 6-phosphogluconate C6H13O10P,
sucrose C12H22O11, sorbitol C6H14O6, glucosamine C6H13NO5, N-acetylglucosamine C8H15NO6, N-acetylneuraminate C11H19NO9,
ornithine C5H12N2O2, citrulline C6H13N3O3, argininosuccinate C10H18N4O6, creatine C4H9N3O2, creatinine C4H7N3O,
phosphocreatine C4H10N3O5P, taurine C2H7NO3S, hypotaurine C2H7NO2S, cystine C6H12N2O4S2, cystathionine C7H14N2O4S,
homocysteine C4H9NO2S, glutathione C10H17N3O6S, glutathione-disulfide C20H32N6O12S2, S-adenosylhomocysteine C14H20N6O5S,
S-adenosylmethionine C15H22N6O5S, methylthioadenosine C11H15N5O3S, carnitine C7H15NO3, putrescine C4H12N2,
spermidine C7H19N3, spermine C10H26N4, kynurenine C10H12N2O3, kynurenate C10H7NO3, serotonin C10H12N2O,
dopamine C8H11NO2, histamine C5H9N3, hippurate C9H9NO3, adenine C5H5N5, guanine C5H5N5O, cytosine C4H5N3O,
uracil C4H4N2O2, thymine C5H6N2O2, hypoxanthine C5H4N4O, xanthine C5H4N4O2, urate C5H4N4O3, allantoin C4H6N4O3,
orotate C5H4N2O4, adenosine C10H13N5O4, guanosine C10H13N5O5, inosine C10H12N4O5, cytidine C9H13N3O5,
uridine C9H12N2O6, thymidine C10H14N2O5, AMP C10H14N5O7P, ADP C10H15N5O10P2, ATP C10H16N5O13P3, GMP C10H14N5O8P,
GTP C10H16N5O14P3, UMP C9H13N2O9P, UDP-glucose C15H24N2O17P2, CMP C9H14N3O8P, IMP C10H13N4O8P, NAD C21H27N7O14P2,
FAD C27H33N9O15P2, coenzyme-A C21H36N7O16P3S, acetyl-CoA C23H38N7O17P3S, nicotinamide C6H6N2O, pantothenate C9H17NO5,
riboflavin C17H20N4O6, biotin C10H16N2O3S, pyridoxine C8H11NO3, folate C19H19N7O6, ascorbate C6H8O6,
caffeine C8H10N4O2, cholate C24H40O5, deoxycholate C24H40O4, glycocholate C26H43NO6, taurocholate C26H45NO7S,
cortisol C21H30O5, bilirubin C33H36N4O6, sphingosine C18H37NO2, thyroxine C15H11I4NO4`

type molecule struct {
	name    string
	formula chem.Formula
}

// parseMolecules reads names and formulas. In a name, _ stands for a space and ; for a comma.
func parseMolecules(list string) (molecules []molecule) {
	for entry := range strings.SplitSeq(list, ",") {
		words := strings.Fields(entry)
		molecules = append(molecules, molecule{strings.NewReplacer("_", " ", ";", ",").Replace(words[0]), chem.MustParse(words[1])})
	}
	return molecules
}

// library returns real molecules, each formula once: the common metabolites, and
// the lipids and short peptides that make a study as crowded as a real one.
func library() (common, others []molecule) {
	seen := map[chem.Formula]bool{}
	unseen := func(all []molecule) (kept []molecule) {
		for _, m := range all {
			if !seen[m.formula] && m.formula.Mass() < scanTo-50 {
				seen[m.formula] = true
				kept = append(kept, m)
			}
		}
		return kept
	}
	return unseen(parseMolecules(aminoAcids + "," + metabolites)), unseen(append(lipids(), peptides()...))
}

func lipids() (all []molecule) {
	// A class's formula is its head, plus CH2 for each carbon of its chains,
	// less H2 for each double bond.
	classes := []struct {
		name, head          string
		from, to, mostBonds int
	}{
		{"FA", "O2", 8, 26, 4}, {"CAR", "C7H13NO4", 2, 22, 2}, {"LPC", "C8H18NO7P", 14, 24, 4},
		{"LPE", "C5H12NO7P", 14, 24, 4}, {"PC", "C8H16NO8P", 28, 42, 6}, {"PE", "C5H10NO8P", 28, 42, 6},
		{"PS", "C6H10NO10P", 32, 42, 6}, {"PI", "C9H15O13P", 32, 40, 6}, {"PG", "C6H11O10P", 30, 40, 6},
		{"SM", "C5H13N2O6P", 32, 44, 2}, {"Cer", "HNO3", 32, 44, 2}, {"DG", "C3H4O5", 30, 40, 6}, {"TG", "C3H2O6", 42, 56, 7},
	}
	methylene, hydrogen := chem.MustParse("CH2"), chem.MustParse("H2")
	for _, class := range classes {
		for carbons := class.from; carbons <= class.to; carbons++ {
			for bonds := 0; bonds <= min(class.mostBonds, carbons/4); bonds++ {
				formula := chem.MustParse(class.head).Plus(carbons, methylene).Plus(-bonds, hydrogen)
				all = append(all, molecule{fmt.Sprintf("%s %d:%d", class.name, carbons, bonds), formula})
			}
		}
	}
	return all
}

func peptides() (all []molecule) {
	acids, water := parseMolecules(aminoAcids), chem.MustParse("H2O")
	var extend func(chain molecule, from, left int)
	extend = func(chain molecule, from, left int) {
		for i := from; i < len(acids) && left > 0; i++ {
			longer := molecule{chain.name + "-" + acids[i].name, chain.formula.Plus(1, acids[i].formula).Plus(-1, water)}
			all = append(all, longer)
			extend(longer, i, left-1)
		}
	}
	for i, first := range acids {
		extend(first, i, 2)
	}
	return all
}
