package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/export"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/stats"
	"github.com/elute-ms/elute/internal/store"
	"github.com/elute-ms/elute/internal/whole"
)

type statsPicture struct {
	path string
	draw func(io.Writer, *stats.Comparison) error
}

func (j *statsJob) pictures() []statsPicture {
	stem := strings.TrimSuffix(j.out, filepath.Ext(j.out))
	return []statsPicture{
		{stem + "_volcano.png", report.Volcano}, {stem + "_scatter.png", report.MeansScatter},
		{stem + "_pca.png", report.SampleScores}, {stem + "_heatmap.png", report.HeatMap},
	}
}

// checkOut refuses a result that would replace an input, or one of the study's own files.
func (j *statsJob) checkOut(study *store.Study) error {
	if slices.Contains([]string{".elute", ".xlsx", ".tsv", ".parquet", ".png", ".pdf", ".svg"}, strings.ToLower(filepath.Ext(j.out))) {
		return fmt.Errorf("%s: the result is CSV; end its name in .csv", j.out)
	}
	kept := []string{store.PathOf(j.study), j.settings.Samples}
	if info, err := os.Stat(j.out); err == nil && info.Size() > 0 && !isStatsResult(j.out) {
		kept = append(kept, filepath.Join(study.Folder(), filepath.Base(j.out)))
	}
	return checkOutPaths(study, kept, []string{j.out})
}

func isStatsResult(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	const header = "id,log2_fold,"
	start, _ := bufio.NewReader(file).Peek(len(header))
	return string(start) == header
}

func (j *statsJob) write(c *stats.Comparison) error {
	var batch whole.Batch
	defer batch.Discard()
	file, err := batch.Create(j.out)
	if err != nil {
		return err
	}
	export.WriteComparison(file.Writer, c)
	for _, picture := range j.pictures() {
		if j.settings.NoPictures {
			batch.Remove(picture.path) // it would show an earlier result
			continue
		}
		if file, err = batch.Create(picture.path); err != nil {
			return err
		}
		if err := picture.draw(file, c); err != nil {
			return err
		}
	}
	return batch.Commit(true)
}
