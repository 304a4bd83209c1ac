package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hpsim/hpsim/report/plot"
)

func init() { register(newPlotCommand) }

func newPlotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot FILE... -o FIGURE",
		Short: "Draw stored results as SVG, PNG or PDF",
		Long: `Draw a measure against a parameter with 95% intervals, or the distribution of steps.

There is a line for each combination of the other parameters, leaving out those that
follow from --x. A cell on which --x has no effect, such as ALOHA, is a level line.
With --x slot, each row that was run with --windows is a line over time.`,
		Example: `  hpsim plot steps.parquet --x channels --y steps -o steps.svg
  hpsim plot steps.parquet --x channels --y steps_p50,steps_p999 --log-y -o tail.pdf
  hpsim plot study.parquet --x agents --y jain --where channels=N/2 --panel entry -o jain.png
  hpsim plot recovery.parquet --x slot --y throughput -o recovery.svg
  hpsim plot steps.parquet --hist --where channels=32 -o hist.svg`,
		Args:              needFiles,
		ValidArgsFunction: completeResults,
	}
	var o plot.Options
	flags := cmd.Flags()
	flags.SortFlags = false
	output := flags.StringP("output", "o", "", "the `FIGURE` to write: a name that ends in .svg, .png or .pdf")
	flags.StringVarP(&o.X, "x", "x", "", "`COLUMN` on the x axis, or slot (default: slot if all rows have windows, else the one parameter that varies)")
	flags.StringSliceVarP(&o.Y, "y", "y", nil, "`MEASURES` or other result columns on the y axis (default: steps, or throughput)")
	flags.BoolVar(&o.Hist, "hist", false, "draw the distribution of steps and its tail, a line for each row")
	flags.StringArrayVar(&o.Where, "where", nil, "keep the rows that meet a `CONDITION`, such as backoff=constant,linear or 'agents>=16'; may be repeated")
	flags.StringSliceVar(&o.By, "by", nil, "draw a line for each value of these `PARAMETERS`")
	flags.StringSliceVar(&o.Panel, "panel", nil, "draw a panel for each value of these `PARAMETERS`")
	logX := flags.Bool("log-x", false, "use a log x axis, or with =false a linear one (default: as the values call for)")
	logY := flags.Bool("log-y", false, "the same for the y axis")
	title := flags.String("title", "", "`TEXT` above the figure, or '' for none (default: the settings that all lines share)")
	flags.StringVar(&o.XLabel, "x-label", "", "`TEXT` of the x axis")
	flags.StringVar(&o.YLabel, "y-label", "", "`TEXT` of the y axis")
	flags.Float64Var(&o.Width, "width", 0, "width of the figure in `INCHES` (default: 5, or 3.75 a panel)")
	flags.Float64Var(&o.Height, "height", 0, "height of a row of panels in `INCHES`, without title and legend (default: 3.2, or 2.7 for several panels)")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		o.LogX, o.LogY, o.Title = ifGiven(cmd, "log-x", logX), ifGiven(cmd, "log-y", logY), ifGiven(cmd, "title", title)
		ignoreBrokenPipes()
		o.Note = newProgress(cmd, true).note
		format, err := figureFormat(*output)
		if err != nil {
			return badInput(err)
		}
		rows, err := readRows(cmd, paths)
		if err != nil {
			return err
		}
		figure, err := plot.Draw(rows, format, o)
		if err != nil {
			return badInput(err)
		}
		return writeFigure(*output, figure)
	}
	return cmd
}

func ifGiven[T any](cmd *cobra.Command, flag string, value *T) *T {
	if cmd.Flags().Changed(flag) {
		return value
	}
	return nil
}

func figureFormat(path string) (string, error) {
	if path == "" {
		return "", errors.New("plot needs -o and the name of the figure, such as -o steps.svg")
	}
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("-o %s: the name must end in .svg, .png or .pdf", path)
	}
	return format, nil
}

// writeFigure takes a file that cannot be opened for bad input, and a write that fails for a failure.
func writeFigure(path string, figure []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return badInput(fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err)))
	}
	_, err = file.Write(figure)
	return errors.Join(err, file.Close())
}
