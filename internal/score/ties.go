package score

// Ties says how well a table ties the ions of one compound together.
type Ties struct {
	// Precision is over the rows tied to a parent: both are of one compound.
	Precision Share
	// Recall is over the ions found beside their compound's main one: both are in one cluster.
	Recall Share
	// Isotopes and Adducts are over the true ions' rows that name one: it is the right one.
	Isotopes, Adducts Share
}

// JudgeTies scores a table's ties, given each true ion's row.
func (t *Truth) JudgeTies(features *Table, rows []int) (ties Ties) {
	compound, cluster := t.Texts("compound_id"), features.Numbers("cluster")
	compoundOf, main := map[int]string{}, map[string]int{}
	for ion, row := range rows {
		if _, seen := main[compound[ion]]; !seen { // a compound's main ion comes first
			main[compound[ion]] = row
		}
		compoundOf[row] = compound[ion]
	}
	for row, parent := range cluster {
		if int(parent)-1 != row {
			ties.Precision.Add(compoundOf[row] != "" && compoundOf[row] == compoundOf[int(parent)-1])
		}
	}
	for ion, row := range rows {
		if first := main[compound[ion]]; row >= 0 && first >= 0 && row != first {
			ties.Recall.Add(cluster[row] == cluster[first])
		}
	}
	for name, share := range map[string]*Share{"isotope": &ties.Isotopes, "adduct": &ties.Adducts} {
		got, want := features.Texts(name), t.Texts(name)
		for ion, row := range rows {
			if row >= 0 && got[row] != "" {
				share.Add(got[row] == want[ion])
			}
		}
	}
	return ties
}
