package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/elute-ms/elute/internal/align/sfams"
	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/report"
	"github.com/elute-ms/elute/internal/setting"
)

func newSFAMS() *cobra.Command {
	job := pipeline.MatrixJob{Draw: report.BeforeAndAfter}
	job.Settings.SFAMS = sfams.Defaults()
	cmd := &cobra.Command{
		Use:   "sfams [FILE.mat] --reference NAME --sample NAME -o FOLDER",
		Short: "Align one matrix of scans by channels to another, by SFA-MS",
		Long: `Align a sample to a reference by SFA-MS. Both are matrices with a row for each scan and a column for
each channel: two variables of a MAT file (version 5 to 7), or else two CSV files. It writes the
traces, the shifts with their scores, the aligned matrix and a picture. For raw files, use
elute run --align sfams.`,
		Example: "  elute sfams Micdata.mat --reference b2 --sample b3 --max-shift 30 -o aligned\n  elute sfams --reference run1.csv --sample run2.csv -o aligned",
		Args:    takes(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if job.Reference == "" || job.Sample == "" || job.Out == "" {
				return errors.New("name the --reference, the --sample, and the folder for the results with -o")
			}
			if len(args) > 0 {
				job.File = args[0]
			}
			return failed(alignMatrices(cmd.Context(), job, cmd.OutOrStdout(), newProgress(cmd.ErrOrStderr())))
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&job.Reference, "reference", "", "The `NAME` of the reference: a variable of the MAT file, or a CSV file.")
	cmd.Flags().StringVar(&job.Sample, "sample", "", "The `NAME` of the sample, likewise.")
	cmd.Flags().StringVarP(&job.Out, "out", "o", "", "The `FOLDER` for the results.")
	addSettings(cmd, setting.List(&job.Settings))
	return cmd
}

func alignMatrices(ctx context.Context, job pipeline.MatrixJob, out io.Writer, p *progress) error {
	job.Observer = p
	result, err := pipeline.AlignMatrices(ctx, job)
	if err != nil {
		return err
	}
	before, after := report.Correlation(result.Reference, result.Sample), report.Correlation(result.Reference, result.Aligned())
	switch {
	case result.Warp.Raw == nil:
		p.Warn("no region was moved, so the sample is as it was; try a lower --phi or --valve, or a larger --max-shift")
	case after < before:
		p.Warn("the alignment made the traces less alike")
	}
	fmt.Fprintf(out, "%d of %s moved; the correlation of the traces goes from %.3f to %.3f\nThe picture is %s\n",
		len(result.Warp.Raw)/2, pipeline.Count(len(result.Regions), "region"), before, after, printable(filepath.Join(job.Out, pipeline.PictureFile)))
	return nil
}
