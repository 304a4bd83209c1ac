package batch

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hpsim/hpsim/kernel"
)

// A Sampler plays the very trials that a [Job] would, and hands them over in order instead of adding
// them up. Its memory does not grow with the trials.
//
// Workers play consecutive blocks, a few of them ahead of the one that is handed over. Whether a cell
// gives up or is precise enough shows only then, so what was played beyond that point is dropped.
type Sampler struct {
	job      *Job         // checks the arguments and keeps the progress, but is never run
	perTrial atomic.Int64 // nanoseconds, in the block that ended last

	pace      atomic.Pointer[pace] // of the cell that is being handed over; nil between cells
	cellBegan time.Duration        // when the one before it ended
}

// blocksAhead is how many blocks for each worker may wait for a slow one before them.
const blocksAhead = 4

// sampledCell is a cell in progress.
type sampledCell struct {
	index  int
	config kernel.Config
	ctx    context.Context // ends when no more of its trials are wanted
	stop   context.CancelFunc
	timed  atomic.Bool

	tally *Tally // of the trials handed over
	left  int64  // its part of the job's
}

type sampledBlock struct {
	cell   *sampledCell
	trials trialRange
	played chan struct{} // closed once the rest is set, or will never be
	sample *Sample
	tally  *Tally
}

// NewSampler checks its arguments and plays nothing yet. It takes no Shard.
func NewSampler(cells []Cell, options Options) (*Sampler, error) {
	if options.Shard != (Shard{}) {
		return nil, errors.New("a sample cannot be split into shards")
	}
	job, err := NewJob(cells, nil, options)
	if err != nil {
		return nil, err
	}
	return &Sampler{job: job}, nil
}

// Progress returns how many trials have been handed over. It may be called while Run is running.
func (s *Sampler) Progress() Progress { return s.job.Progress() }

// Run calls take with every trial of the first cell in rising order, then of the second, and so on.
// It returns take's first error or, if ctx is cancelled, the cause. Call it once.
func (s *Sampler) Run(ctx context.Context, take func(*Sample) error) error {
	s.job.begin(s.inProgress)
	group, groupCtx := errgroup.WithContext(ctx)
	toPlay, inOrder := make(chan *sampledBlock), make(chan *sampledBlock, blocksAhead*s.job.options.Workers)
	group.Go(func() error {
		defer close(toPlay)
		defer close(inOrder)
		return s.deal(groupCtx, inOrder, toPlay)
	})
	for range s.job.options.Workers {
		group.Go(func() error { return s.play(groupCtx, toPlay) })
	}
	group.Go(func() error {
		for b := range inOrder {
			select {
			case <-b.played:
			case <-b.cell.ctx.Done():
			}
			if b.cell.ctx.Err() != nil {
				continue
			}
			if err := take(s.admit(b)); err != nil {
				return err
			}
		}
		return groupCtx.Err()
	})
	err := group.Wait()
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// deal cuts the cells into blocks, and sends each to all the queues.
func (s *Sampler) deal(ctx context.Context, queues ...chan<- *sampledBlock) (err error) {
	for i := range s.job.cells {
		cell := &sampledCell{index: i, tally: &noTrials, left: s.job.guessLeft(i)}
		if cell.config, err = s.job.cells[i].Config(); err != nil {
			return err
		}
		cell.ctx, cell.stop = context.WithCancel(ctx)
		grain, call := int64(cell.config.Grain()), int64(callSize(&cell.config))
		for next := int64(0); next < s.job.cells[i].Trials && cell.ctx.Err() == nil; {
			end := min(next+min(s.blockSize(cell, next, grain), call), s.job.cells[i].nextVerdict(next))
			b := &sampledBlock{cell: cell, trials: trialRange{next, end}, played: make(chan struct{})}
			for _, queue := range queues {
				select {
				case queue <- b:
				case <-cell.ctx.Done():
				}
			}
			next = end
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// nextVerdict is the first number of trials above n at which a cell that has not given up may end.
func (c *Cell) nextVerdict(n int64) int64 {
	if c.Precision > 0 {
		return min(rungFor(n+1), c.Trials)
	}
	return c.Trials
}

// blockSize aims at the same times as a task does. Until one of a cell's own blocks has been timed, it
// goes by the cell before, with caution.
func (s *Sampler) blockSize(cell *sampledCell, first, grain int64) int64 {
	perTrial, workers := time.Duration(s.perTrial.Load()), int64(s.job.options.Workers)
	if perTrial == 0 || first < giveUpTrials && cell.config.MaxSteps >= giveUpSteps && !cell.timed.Load() {
		return grain
	}
	size := int64(blockTime / perTrial)
	if grain > 1 {
		size = max(size, min(efficientTrials, int64(longBlockTime/perTrial)))
	}
	trials, cellsLeft := s.job.cells[cell.index].Trials, int64(len(s.job.cells)-cell.index)
	switch timed := cell.timed.Load(); {
	case !timed && grain > 1 && cellsLeft > workers:
		size = min(size, efficientTrials, max(trials/workers, 8*grain))
	case !timed:
		size = min(size, efficientTrials, trials/workers)
	case cellsLeft == 1:
		size = min(size, max((trials-first)/workers, int64(shortBlockTime/perTrial)))
	}
	return max((size+grain-1)/grain, 1) * grain
}

func (s *Sampler) play(ctx context.Context, blocks <-chan *sampledBlock) error {
	w := worker{isa: s.job.options.ISA}
	s.job.forecaster.Load().survey(ctx, &w, new(surveyor))
	var last *sampledCell
	for b := range blocks {
		cell, trials := b.cell, trialSet{b.trials}
		w.prepared, last = w.prepared && cell == last, cell
		if err := w.prepare(&cell.config); err != nil {
			return err
		}
		began := time.Now()
		if err := w.run(cell.ctx, trials); cell.ctx.Err() != nil {
			continue
		} else if err != nil {
			return err
		}
		s.perTrial.Store(max(int64(time.Since(began))/trials.size(), 1))
		cell.timed.Store(true)
		b.sample = newSample(cell.index, b.trials, &cell.config, w.outcomes)
		whole := cell.config
		whole.Windows = 0
		w.counter.start(trials)
		w.counter.add(&whole, trials, w.outcomes)
		b.tally = w.counter.finish()
		close(b.played)
	}
	return nil
}

// admit adds a block to its cell, and ends the cell where a task would.
func (s *Sampler) admit(b *sampledBlock) *Sample {
	job, cell, sample := s.job, b.cell, b.sample
	asked := &job.cells[cell.index]
	cell.tally = cell.tally.plus(b.tally)
	ends := b.trials.end == asked.nextVerdict(b.trials.first) && (b.trials.end == asked.Trials || cell.tally.Within(asked.Precision))
	if cell.tally.mayGiveUp(&cell.config) && cell.tally.done.hasFirst(giveUpTrials) {
		ends, cell.tally, sample.Count = true, givenUp(0), int(giveUpTrials-sample.First)
	}
	left := asked.Trials - b.trials.end
	if ends {
		left, sample.Tally = 0, cell.tally
		cell.stop()
		job.cellsDone.Add(1)
	} else if asked.Precision > 0 {
		left = max(cell.tally.projectedTrials(asked), asked.nextVerdict(b.trials.end)) - b.trials.end
	}
	job.played.Add(int64(sample.Count))
	job.left.Add(left - cell.left)
	cell.left = left
	s.notePace(cell, b.trials.end, ends)
	return sample
}

// notePace goes by the clock, as the receiver may be slower than the workers.
func (s *Sampler) notePace(cell *sampledCell, played int64, ends bool) {
	now := s.job.elapsed()
	if worked := now - s.cellBegan; ends {
		s.pace.Store(nil)
		s.cellBegan = now
	} else if worked > 10*blockTime { // before that, blocks that were played ahead would distort it
		workers := s.job.options.Workers
		s.pace.Store(&pace{index: cell.index, played: played, left: cell.left, worked: worked * time.Duration(workers), blocks: float64(workers)})
	}
}

func (s *Sampler) inProgress() (started int, running []pace) {
	if p := s.pace.Load(); p != nil {
		return p.index + 1, []pace{*p}
	}
	return int(s.job.cellsDone.Load()), nil
}

// A Sample holds the measures of consecutive trials of one cell. It is the receiver's to keep.
type Sample struct {
	Cell  int   // its index
	First int64 // the number of the first trial
	Count int
	// Tally is nil except in a cell's last Sample, where it sums up all its trials, without a course.
	Tally *Tally

	values [len(measures)][]float64
}

func newSample(cell int, trials trialRange, config *kernel.Config, out *kernel.Outcomes) *Sample {
	s := &Sample{Cell: cell, First: trials.first, Count: int(trials.end - trials.first)}
	for id, m := range measures {
		if !m.applies(config) {
			continue
		}
		values := make([]float64, s.Count)
		if m.values != nil {
			copy(values, m.values(out))
		}
		for i, steps := range out.Steps[:s.Count] {
			if steps == kernel.CutOff {
				values[i] = math.NaN()
			} else if m.values == nil {
				values[i] = float64(steps)
			}
		}
		s.values[id] = values
	}
	return s
}

// Values has one of [Measures] for each trial, with NaN for those that were cut off. It is nil if the
// measure does not apply.
func (s *Sample) Values(measure string) []float64 {
	for id, values := range s.values {
		if values != nil && measures[id].name == measure {
			return values[:s.Count]
		}
	}
	return nil
}

// Has reports whether the trials of the point have one of [Measures].
func (p Point) Has(measure string) bool {
	config := p.config()
	for _, m := range measures {
		if m.name == measure {
			return m.applies(&config)
		}
	}
	return false
}
