package main

import (
	"fmt"
	"path/filepath"

	"github.com/elute-ms/elute/internal/score"
)

// strongHeight is the median height from which one of xcms's faahko peaks is strong.
const strongHeight = 20_000

// real runs the public studies with no settings, and draws a sample of each table.
func (b *bench) real() error {
	fmt.Println("| Study | Time | Features | Result |\n|---|---|---|---|")
	for _, name := range []string{"orbitrap-dda", "faahko", "qtof-replicates"} {
		study := filepath.Join(b.shared, "data", name)
		out, c, err := b.run(study, name)
		if err != nil {
			return err
		}
		features, err := score.ReadTable(filepath.Join(out, "features.csv"))
		if err != nil {
			return err
		}
		text, err := compare(name, study, out, features)
		if err != nil {
			return err
		}
		fmt.Printf("| `%s` | %.2f s | %d | %s |\n", name, c.seconds, len(features.Rows), text)
		if err := drawStudy(study, out, features, filepath.Join(b.work, name)); err != nil {
			return err
		}
	}
	fmt.Println("\nPictures:", filepath.Join(b.work, "*.png"))
	return nil
}

func compare(name, study, out string, features *score.Table) (string, error) {
	switch name {
	case "orbitrap-dda":
		export, err := score.ReadTable(filepath.Join(study, "mzmine_features.csv"))
		if err != nil {
			return "", err
		}
		found, missing := score.MZmine(export, features)
		return fmt.Sprintf("%d of MZmine's %d features%s", found.Hits, found.Of, list(missing)), nil
	case "faahko":
		export, err := score.ReadTable(filepath.Join(study, "xcms_peaks.csv"))
		if err != nil {
			return "", err
		}
		warps, err := score.ReadWarps(out)
		r := score.XCMS(export, features, warps, strongHeight)
		return fmt.Sprintf("%d of xcms's %d strong peaks%s; their spread falls from %.1f s to %.1f s; log areas correlate at %.3f",
			r.Found.Hits, r.Found.Of, list(r.Missing), 60*r.Before, 60*r.After, r.AreaCorrelation), err
	}
	cvs := score.CVs(features, features.After("rank"))
	var steady score.Share
	for _, cv := range cvs {
		steady.Add(cv < 0.3)
	}
	return fmt.Sprintf("median CV %.1f %%; %d features under 30 %%", 100*score.Quantile(cvs, 0.5), steady.Hits), nil
}

func list(missing []score.Target) (text string) {
	for i, t := range missing {
		if i == 0 {
			text = " (missing:"
		}
		text += fmt.Sprintf(" %.4f at %.2f min,", t.MZ, t.RT)
	}
	if text == "" {
		return ""
	}
	return text[:len(text)-1] + ")"
}
