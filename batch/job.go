package batch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hpsim/hpsim/kernel"
)

const maxTrials = 1_000_000_000_000 // per cell

// Options say how a Job runs. Apart from Shard they do not affect its results.
type Options struct {
	Workers int        // 0 for DefaultWorkers
	ISA     kernel.ISA // empty for the fastest
	Shard   Shard
	// SameShard says that the earlier tallies come from this Shard alone.
	SameShard bool
	// Forecast asks for Progress.SecondsLeft. Timing cells ahead for it takes up to 4% of the job's
	// time or, if that is more, 20 ms.
	Forecast bool
}

// Progress says how far a Job has come.
type Progress struct {
	Cells, CellsDone int64
	// Played counts this job's trials, and Left those still to play. Left is a guess for shards
	// and with a precision, and improves as cells start.
	Played, Left int64
	// SecondsLeft weighs cells by their measured cost. It is 0 without Options.Forecast, and until
	// something has been timed.
	SecondsLeft float64
	Rough       bool // SecondsLeft is mostly for cells that were too slow to time
}

// Job plays the trials that some cells lack. Tallies and Progress may be called while it runs.
//
// Each worker takes a cell of its own while there are any, and then joins those still running.
// So a sweep of tiny cells pays for no coordination, and a single cell uses every worker.
type Job struct {
	cells   []Cell
	options Options
	tallies []atomic.Pointer[Tally]

	cellsDone, played, left atomic.Int64

	began      time.Time
	forecaster atomic.Pointer[forecaster]

	mu      sync.Mutex
	started atomic.Int64 // cells; changes only under mu
	running []*task      // by worker
}

// NewJob checks its arguments and plays nothing yet. Unless earlier is nil, it holds for each cell
// the tally to build on, or nil.
func NewJob(cells []Cell, earlier []*Tally, options Options) (*Job, error) {
	if err := options.resolve(); err != nil {
		return nil, err
	}
	if earlier != nil && len(earlier) != len(cells) {
		return nil, fmt.Errorf("%d earlier tallies for %d cells", len(earlier), len(cells))
	}
	j := &Job{
		cells: cells, options: options,
		tallies: make([]atomic.Pointer[Tally], len(cells)), running: make([]*task, options.Workers),
	}
	for i, tally := range earlier {
		j.tallies[i].Store(tally)
	}
	var left int64
	for i := range cells {
		switch cell := &cells[i]; {
		case cell.Trials < 1 || cell.Trials > maxTrials:
			return nil, fmt.Errorf("trials is %d, but must lie between 1 and %d", cell.Trials, int64(maxTrials))
		case !(cell.Precision >= 0):
			return nil, fmt.Errorf("precision is %g, but must be above 0", cell.Precision)
		case cell.Precision > 0 && options.Shard != Shard{}:
			return nil, errors.New("a precision cannot be used with a shard, which sees only part of the trials: ask for a number of trials")
		}
		left += j.guessLeft(i)
	}
	j.left.Store(left)
	return j, nil
}

func (o *Options) resolve() (err error) {
	if o.Workers == 0 {
		o.Workers = DefaultWorkers()
	}
	if o.Workers < 1 || o.Workers > MaxWorkers {
		return fmt.Errorf("workers is %d, but must lie between 1 and %d", o.Workers, MaxWorkers)
	}
	if o.Shard != (Shard{}) {
		if err := o.Shard.validate(); err != nil {
			return err
		}
	}
	o.ISA, err = o.ISA.Resolve()
	return err
}

// guessLeft is about how many trials cell i lacks, at no cost worth mentioning.
func (j *Job) guessLeft(i int) int64 {
	cell, tally := &j.cells[i], j.tally(i)
	wanted := cell.Trials
	switch {
	case tally.gaveUp:
		return 0
	case cell.Precision > 0:
		wanted = tally.projectedTrials(cell)
	case j.options.Shard.Count > 1:
		wanted = (wanted-1)/int64(j.options.Shard.Count) + 1
	}
	return max(wanted-tally.Trials(), 0)
}

var noTrials Tally

func (j *Job) tally(i int) *Tally {
	if tally := j.tallies[i].Load(); tally != nil {
		return tally
	}
	return &noTrials
}

// Tallies returns what each cell has so far, which is nil until it has something.
func (j *Job) Tallies() []*Tally {
	tallies := make([]*Tally, len(j.tallies))
	for i := range tallies {
		tallies[i] = j.tallies[i].Load()
	}
	return tallies
}

// Progress returns how far the job has come.
func (j *Job) Progress() Progress {
	p := Progress{
		Cells: int64(len(j.cells)), CellsDone: j.cellsDone.Load(),
		Played: j.played.Load(), Left: max(j.left.Load(), 0),
	}
	if f := j.forecaster.Load(); f != nil && p.CellsDone < p.Cells {
		p.SecondsLeft, p.Rough = f.secondsLeft()
	}
	return p
}

// begin starts the clock and, if it is wanted, the forecast.
func (j *Job) begin(inProgress progressFunc) {
	j.began = time.Now()
	if j.options.Forecast {
		j.forecaster.Store(newForecaster(j, inProgress))
	}
}

func (j *Job) elapsed() time.Duration { return time.Since(j.began) }

// openCells lists the cells that lack trials.
func (j *Job) openCells() (open []int) {
	for i := range j.cells {
		if j.guessLeft(i) > 0 {
			open = append(open, i)
		}
	}
	return open
}

// Run plays until every cell is done. If ctx is cancelled first, it returns the cause within
// milliseconds, and a new Job can build on the tallies. Call it once.
func (j *Job) Run(ctx context.Context) error {
	j.begin(j.inProgress)
	group, groupCtx := errgroup.WithContext(ctx)
	for seat := range j.options.Workers {
		group.Go(func() error {
			w, part := worker{isa: j.options.ISA}, surveyor{}
			for {
				j.forecaster.Load().survey(groupCtx, &w, &part)
				t := j.assign(seat)
				if t == nil {
					return nil
				}
				if err := w.work(groupCtx, t); err != nil {
					return err
				}
			}
		})
	}
	err := group.Wait()
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// assign gives a worker the next cell or, after the last, the running one with the fewest workers.
func (j *Job) assign(seat int) *task {
	next := &task{job: j, helpers: 1}
	j.mu.Lock()
	defer j.mu.Unlock()
	if next.index = int(j.started.Load()); next.index < len(j.cells) {
		j.started.Add(1)
		j.running[seat] = next
		return next
	}
	j.running[seat] = nil
	open := slices.DeleteFunc(slices.Clone(j.running), func(t *task) bool { return t == nil || t.handedOut.Load() })
	if len(open) == 0 {
		return nil
	}
	next = slices.MinFunc(open, func(a, b *task) int { return a.helpers - b.helpers })
	next.helpers++
	j.running[seat] = next
	return next
}

// endsSoon reports whether workers are about to run out of cells of their own.
func (j *Job) endsSoon() bool {
	return int64(len(j.cells))-j.started.Load() < int64(j.options.Workers)
}
