package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/report/internal/printing"
	"github.com/hpsim/hpsim/report/internal/safefile"
)

// sampleKind marks a file with a row for each trial.
const sampleKind = "sample"

var errSample = errors.New("is a sample, with a row for each trial, as hpsim sample writes: " +
	"read it with pandas or DuckDB, since hpsim itself works on the row for each cell that run writes")

// Sample plays the very trials that [Run] would, and gives a row for each, in order: the parameters,
// trial, converged, and each measure by its name. Its memory does not grow with the trials.
//
// With a Path, the rows go into a Parquet file, which appears whole or not at all, and replaces
// another only with Overwrite. Unless text is nil, they are printed there. It takes no Shard.
// With Sort, the printed rows are held in memory until the end.
func Sample(ctx context.Context, cells []batch.Cell, options Options, text io.Writer, format Format) error {
	sampler, err := batch.NewSampler(cells, batch.Options{Workers: options.Workers, ISA: options.ISA, Forecast: options.Progress != nil, Shard: options.Shard})
	if err != nil {
		return refusal{err}
	}
	if options.Workers == 0 {
		options.Workers = batch.DefaultWorkers()
	}
	s := &sampling{sampler: sampler, cells: cells, options: &options}
	if text != nil {
		if s.layout, err = sampleLayout(cells, format, options.Columns); err != nil {
			return err
		}
		if s.order, err = sampleOrder(cells, options.Sort); err != nil {
			return err
		}
		s.text = text
	} else if len(options.Columns)+len(options.Sort) > 0 {
		return refuse("--columns and --sort are for printed rows, and the file always has all of them in order: add --format")
	}
	if slices.ContainsFunc(cells, func(c batch.Cell) bool { return cellRecord{&c}.Value("windows") != nil }) {
		options.note("a sample measures each trial over all its slots; for the windows, use hpsim run --course")
	}
	if options.Path == "" {
		return s.play(ctx, nil)
	}
	out, err := safefile.Open(ctx, options.Path, 0, options.note)
	if err != nil {
		return refusal{err}
	}
	defer out.Close()
	if _, err := os.Stat(options.Path); err == nil && !options.Overwrite {
		return refuse("%s exists, and a sample is never added to: %s", options.Path, overwriteHint)
	}
	err = out.Replace(func(temp *os.File) error {
		if err := s.play(ctx, temp); err != nil {
			return err
		}
		return seal(temp)
	})
	if err != nil && ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
		return fmt.Errorf("%w; nothing was written to %s", context.Cause(ctx), options.Path)
	}
	return err
}

type sampling struct {
	sampler *batch.Sampler
	cells   []batch.Cell
	options *Options
	text    io.Writer
	layout  *printing.Stream
	order   []sortKey
}

// A sink is where the rows of a sample go. It must be closed, also after an error.
type sink interface {
	add(*batch.Sample) error
	close(complete bool) error
}

// play samples in the background, and reports on the caller's goroutine.
func (s *sampling) play(ctx context.Context, file *os.File) (err error) {
	var sinks []sink
	if file != nil {
		parquet, err := newSampleFile(file, s.cells, s.metadata(), s.options.Workers)
		if err != nil {
			return err
		}
		sinks = append(sinks, parquet)
	}
	if s.order != nil {
		sinks = append(sinks, &sortedSample{text: s.text, layout: s.layout, cells: s.cells, order: s.order})
	} else if s.text != nil {
		sinks = append(sinks, newSampleText(s.text, s.layout, s.options.Workers))
	}
	notes := newUnsettledNotes(s.options)
	running, ended := context.WithCancel(context.Background())
	go func() {
		defer ended()
		err = s.sampler.Run(ctx, func(sample *batch.Sample) (err error) {
			if tally := sample.Tally; tally != nil {
				notes.addSampled(&s.cells[sample.Cell].Point, tally)
			}
			for _, sink := range sinks {
				err = errors.Join(err, sink.add(sample))
			}
			return err
		})
		for _, sink := range sinks {
			if closing := sink.close(err == nil); err == nil {
				err = closing
			}
		}
	}()
	progress := func(last bool) {
		// Progress that shows all cells done is the last.
		if now := s.sampler.Progress(); s.options.Progress != nil && (last || now.CellsDone < now.Cells) {
			s.options.Progress(now)
		}
	}
	for sleep(running, progressInterval) {
		progress(false)
	}
	if err == nil {
		progress(true)
		notes.flush()
	}
	return err
}

func (n *unsettledNotes) addSampled(point *batch.Point, tally *batch.Tally) {
	if lost := tally.Trials() - tally.Measured(); tally.GaveUp() {
		n.add(point, tally)
	} else if lost > 0 {
		n.cutOff.add("warning: %d of %s cut off at max-steps, with null measures (%v)", lost, counted(tally.Trials(), "trial"), point)
	}
}

func (s *sampling) metadata() map[string]string {
	isa, _ := s.options.ISA.Resolve() // the sampler has accepted it
	header := File{Stream: kernel.StreamVersion, Finished: true, Version: Version(), Command: s.options.Command, CPU: kernel.CPUName(), ISA: isa}
	metadata := header.metadata()
	metadata[kindKey] = sampleKind
	return metadata
}

const (
	trialColumn     = "trial"
	convergedColumn = "converged"
	stepsColumn     = "steps"
)

// trialColumns come after the parameters.
var trialColumns = func() []Column {
	columns := []Column{{Name: trialColumn, Type: Int}, {Name: convergedColumn, Type: Bool}}
	for _, measure := range batch.Measures() {
		if measure == stepsColumn {
			columns = append(columns, Column{Name: measure, Type: Int})
		} else {
			columns = append(columns, Column{Name: measure, Type: Float})
		}
	}
	return columns
}()

func columnsOfSample() []Column { return slices.Concat(WithParameters(), trialColumns) }

// trialNumbers has a sample's values in one of the trialColumns, with NaN for a null, or nil for only nulls.
func trialNumbers(sample *batch.Sample, column string) (numbers []float64) {
	switch column {
	case trialColumn:
		numbers = make([]float64, sample.Count)
		for i := range numbers {
			numbers[i] = float64(sample.First + int64(i))
		}
	case convergedColumn:
		numbers = slices.Clone(sample.Values(stepsColumn))
		for i, steps := range numbers {
			if numbers[i] = 1; math.IsNaN(steps) {
				numbers[i] = 0
			}
		}
	default:
		numbers = sample.Values(column)
	}
	return numbers
}

// cellRecord is the parameters of a cell.
type cellRecord struct{ *batch.Cell }

func (c cellRecord) Value(column string) any { return Row{Point: c.Point}.Value(column) }

func sampleLayout(cells []batch.Cell, format Format, chosen []string) (*printing.Stream, error) {
	columns, err := Choose(columnsOfSample(), format, chosen...)
	if err != nil {
		return nil, err
	}
	var constant []Column
	var fields []printing.Field
	for _, c := range columns {
		if c.Parameter {
			constant = append(constant, c)
			continue
		}
		field := printing.Field{Column: printing.Column{Name: c.Name, Kind: printedAs[c.Type]}, After: len(constant)}
		if format == Table {
			if field.Width = tableWidth(c.Name, cells); field.Width == 0 && !c.Chosen {
				continue
			}
		}
		fields = append(fields, field)
	}
	sheet := sheetOf(constant, []Row(nil))
	sheet.Rows, sheet.Row = len(cells), func(r int) printing.Record { return cellRecord{&cells[r]} }
	switch format {
	case Table:
		return sheet.TableStream(fields), nil
	case CSV:
		return sheet.CSVStream(fields), nil
	case JSON:
		return sheet.JSONStream(fields), nil
	}
	return nil, refuse("unknown format %q: choose table, csv or json", format)
}

// tableWidth foresees the room that one of the trialColumns needs, which is 0 if no cell has it.
func tableWidth(column string, cells []batch.Cell) (width int) {
	digits := func(n any) int { whole, _ := n.(int64); return len(strconv.FormatInt(whole, 10)) }
	for i := range cells {
		switch cell := &cells[i]; {
		case column == trialColumn:
			width = max(width, digits(cell.Trials-1))
		case column == convergedColumn && cell.Has(stepsColumn):
			return len("false")
		case column == stepsColumn && cell.Has(stepsColumn):
			width = max(width, digits(cellRecord{cell}.Value("max_steps")))
		case cell.Has(column):
			return len("-0.000123456")
		}
	}
	return width
}
