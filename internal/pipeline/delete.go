package pipeline

import (
	"fmt"
	"slices"

	"github.com/elute-ms/elute/internal/result"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/target"
)

// Delete deletes some of a table's rows, given all of them. A compound that loses its best peak gets its next.
func Delete(c store.TableChange, all []result.Feature, ids []int) error {
	gone, traced, orphaned := map[int]bool{}, map[int]*result.Feature{}, map[string]bool{}
	for _, id := range ids {
		gone[id] = true
	}
	for i := range all {
		if f := &all[i]; gone[f.ID] && f.IsListed() {
			if orphaned[f.Compound] = orphaned[f.Compound] || isBest(f); f.Isotope != "" {
				traced[f.Cluster] = f
			}
		}
	}
	heirs := map[string]*result.Feature{}
	for i := range all {
		f := &all[i]
		if gone[f.ID] || !f.IsListed() {
			continue
		}
		if o := traced[f.Cluster]; o != nil && f.Isotope != "" && f.Adduct == o.Adduct && f.Polarity == o.Polarity {
			return fmt.Errorf("the isotopologues of %s are corrected together, so they can only be deleted together; fold them and delete the compound, or mark one as bad", f.Compound)
		}
		if heir := heirs[f.Compound]; orphaned[f.Compound] && f.Leads() && (heir == nil || f.Candidate < heir.Candidate) {
			heirs[f.Compound] = f
		}
	}
	for i := range all {
		if f, heir := &all[i], heirs[all[i].Compound]; heir != nil && f.Cluster == heir.ID && f.IsListed() && !gone[f.ID] {
			status := f.Status
			if f.Place > 0 { // a person has put it there
				status = target.Sure.String()
			}
			if err := c.Promote(f.ID, status); err != nil {
				return err
			}
		}
	}
	return c.Delete(slices.Compact(slices.Sorted(slices.Values(ids))))
}
