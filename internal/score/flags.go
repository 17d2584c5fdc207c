package score

import (
	"path/filepath"
	"slices"
)

// Flags is how well quality control has told the faults of simulated batches.
type Flags struct {
	Faults, Sound int
	// Missed holds the kind of each fault that did not get its flag, and False that of each sound run's first flag.
	Missed, False []string
}

// Add scores the results of a batch.
func (f *Flags) Add(study, out string) error {
	var tables [3]*Table
	for i, path := range []string{filepath.Join(study, "truth_faults.csv"), filepath.Join(out, "qc_flags.csv"), filepath.Join(out, "qc_wide.csv")} {
		var err error
		if tables[i], err = ReadTable(path); err != nil {
			return err
		}
	}
	truth, flags := map[string]string{}, map[string][]string{}
	for _, row := range tables[0].Rows {
		truth[row[0]] = row[1]
	}
	for _, row := range tables[1].Rows {
		flags[row[0]] = append(flags[row[0]], row[1])
	}
	verdicts := tables[2].Texts("verdict")
	for i, sample := range tables[2].Texts("sample") {
		if fault := truth[sample]; fault != "" {
			if f.Faults++; !slices.Contains(flags[sample], fault) {
				f.Missed = append(f.Missed, fault)
			}
		} else if verdicts[i] != "not judged" {
			f.Sound, f.False = f.Sound+1, append(f.False, flags[sample][:min(1, len(flags[sample]))]...)
		}
	}
	return nil
}
