package export

import (
	"bufio"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/stats"
)

// WriteComparison writes the outcome of statistics as CSV.
func WriteComparison(out *bufio.Writer, c *stats.Comparison) {
	w := table.NewWriter(out)
	w.Text("id", "log2_fold", "p", "q", "mz", "rt", "compound", "isotope", "adduct", "statistic")
	for _, set := range c.Sets {
		w.Text("n_"+set.Name, "mean_"+set.Name)
	}
	w.Text("remark").End()
	for _, r := range c.Rows {
		if !r.Kept {
			continue
		}
		w.Int(r.ID).Number(r.Log2Fold, r.P, r.Q).MZ(r.MZ).Number(r.RT).Text(r.Compound, r.Isotope, r.Adduct).Number(r.Statistic)
		for k := range c.Sets {
			w.Int(r.N[k]).Number(r.Means[k])
		}
		w.Text(strings.Join(r.Remarks, "; ")).End()
	}
}
