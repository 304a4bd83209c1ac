package report

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/report/internal/safefile"
)

// Options say how and where [Run] and [Merge] work. Merge heeds Path, Overwrite, Command, LockWait, Where and Note.
type Options struct {
	Path      string // of the results file; Run can do without one
	Overwrite bool   // discard what the file holds
	Command   string // recorded in the file
	// LockWait is how long to wait for another writer of the file to end. Overwrite never waits.
	LockWait time.Duration

	// Where has conditions as [Where] takes them. Merge keeps only the rows that meet them, once those are added up.
	Where []string
	// Columns and Sort are names as [Choose] and [Sort] take them, for the rows that [Sample] prints.
	Columns, Sort []string

	Workers int        // 0 for batch.DefaultWorkers
	ISA     kernel.ISA // empty for the fastest
	Shard   batch.Shard

	// Progress is called ten times a second and at the end. Note receives what a user should know,
	// such as that a file is being resumed; warnings start with "warning: ". Either may be nil.
	// They are called one at a time, on the caller's goroutine.
	Progress func(batch.Progress)
	Note     func(string)
}

const (
	progressInterval   = 100 * time.Millisecond
	checkpointInterval = 2 * time.Second
	checkpointRatio    = 60 // work lasts at least this many times as long as saving it
)

func (o *Options) note(message string) {
	if o.Note != nil {
		o.Note(message)
	}
}

func (o *Options) notef(format string, args ...any) { o.note(fmt.Sprintf(format, args...)) }

// Run plays the cells and returns one row for each, in order.
//
// With a Path, it plays only the trials that the file lacks, keeps the file's other rows, and
// replaces the file atomically every few seconds. If ctx is cancelled, it saves and returns an error
// that wraps the cause. If only the last save fails, it returns the rows along with the error.
func Run(ctx context.Context, cells []batch.Cell, options Options) ([]Row, error) {
	var out *output
	if options.Path != "" {
		var err error
		if out, err = openOutput(ctx, &options); err != nil {
			return nil, err
		}
		defer out.Close()
	}
	p, err := newPlan(cells, &options)
	if err != nil {
		return nil, err
	}
	p.announce()
	if err := p.play(ctx, out); err != nil {
		return nil, err
	}
	rows := p.rows()
	p.warn()
	if out != nil {
		err = p.save(out, true)
	}
	return rows, err
}

// Estimate forecasts a [Run] with the same arguments, and changes no file.
func Estimate(ctx context.Context, cells []batch.Cell, options Options) (batch.Estimate, error) {
	if options.Path != "" {
		if err := safefile.CheckPlace(options.Path); err != nil {
			return batch.Estimate{}, refusal{err}
		}
	}
	p, err := newPlan(cells, &options)
	if err != nil {
		return batch.Estimate{}, err
	}
	return p.job.Estimate(ctx)
}

// play runs the job, reporting progress and saving to out unless that is nil.
func (p *plan) play(ctx context.Context, out *output) error {
	jobCtx, stop := context.WithCancel(ctx)
	defer stop()
	var background sync.WaitGroup
	var playErr, saveErr error
	background.Go(func() {
		defer stop()
		playErr = p.job.Run(jobCtx)
	})
	if out != nil {
		background.Go(func() {
			defer stop()
			saveErr = p.checkpoint(jobCtx, out)
		})
	}
	p.watch(jobCtx)
	background.Wait()
	switch {
	case playErr == nil:
		p.reportProgress()
		return nil
	case out == nil:
		return playErr
	case saveErr != nil:
		return saveErr
	}
	if err := p.save(out, false); err != nil {
		return err
	}
	if ctx.Err() == nil {
		return playErr
	}
	return fmt.Errorf("%w; the work so far is saved in %s, and running again without overwriting resumes it", playErr, p.options.Path)
}

func (p *plan) watch(ctx context.Context) {
	for sleep(ctx, progressInterval) {
		p.reportProgress()
	}
}

func (p *plan) reportProgress() {
	if p.options.Progress != nil {
		p.options.Progress(p.job.Progress())
	}
}

// checkpoint saves as often as that is cheap. In between it encodes rows as they pile up, which
// has to be done once anyway, so that little is left to do when a signal comes.
func (p *plan) checkpoint(ctx context.Context, out *output) (err error) {
	saved, encodedCells := time.Now(), int64(0)
	for err == nil && sleep(ctx, progressInterval) {
		switch done := p.job.Progress().CellsDone; {
		case time.Since(saved) >= max(checkpointInterval, checkpointRatio*out.cost):
			err = p.save(out, false)
			saved = time.Now()
		case done-encodedCells >= 4*groupRows:
			rows := p.fileRows()
			err, encodedCells = out.encoder.update(rows[:len(rows)-len(rows)%groupRows]), done
		}
	}
	return err
}

// sleep reports false if ctx ends first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// save writes the file, unless it would say nothing new.
func (p *plan) save(out *output, finished bool) error {
	isa, _ := p.options.ISA.Resolve() // the job has accepted it
	rows, header := p.fileRows(), &File{
		Stream: kernel.StreamVersion, Shards: p.shards(finished), Finished: finished,
		Version: Version(), Command: p.options.Command, CPU: kernel.CPUName(), ISA: isa,
	}
	if p.earlier != nil {
		header.Stream, header.findings = max(header.Stream, p.earlier.Stream), p.earlier.findings
	}
	if last := p.savedHeader; last != nil && (last.Finished || !finished) &&
		slices.Equal(last.Shards, header.Shards) && sameRows(p.savedRows, rows) && out.Intact() {
		return nil
	}
	err := out.save(header.metadata(), rows)
	if err == nil {
		p.savedHeader, p.savedRows = header, rows
	}
	return err
}
