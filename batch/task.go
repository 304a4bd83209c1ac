package batch

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hpsim/hpsim/kernel"
)

// A trial takes from nanoseconds to minutes, so blocks are sized by measured time.
const (
	blockTime      = 20 * time.Millisecond  // makes handing out a block negligible
	shortBlockTime = 100 * time.Microsecond // is not worth splitting further for balance
	// The kernel's lanes drain at the end of a call. A block of slow trials may take up to
	// longBlockTime, which an interruption loses, to reach the efficientTrials that hide this.
	longBlockTime   = time.Second
	efficientTrials = 1024
	blockGrowth     = 64 // limits the harm of timing a few trials that were unusually quick
)

// claimed is a block that a worker plays between two visits to its task.
type claimed struct {
	trials trialSet
	probe  bool          // played only for the verdict on giving up
	at     time.Duration // on the job's clock
}

// task is a cell in progress. It hands out blocks and collects their tallies.
type task struct {
	job       *Job
	index     int
	helpers   int         // workers assigned so far; guarded by job.mu
	handedOut atomic.Bool // another worker would find nothing to do

	mu      sync.Mutex
	changed sync.Cond
	ctx     context.Context // ends with the task, which stops the blocks of a cell that gave up
	cancel  context.CancelFunc
	config  kernel.Config
	grain   int64 // the number of trials that take as long as one

	seat       int64    // the shard's, in the deal of this cell
	goal       int64    // the shard's share of this many trials is wanted, for now
	todo       trialSet // the part of that which is neither tallied nor being played
	ownsFirst  bool     // the share includes the trials that decide on giving up
	probed     bool
	inFlight   int
	left       int64 // this task's part of Job.left
	lastTrials int64
	lastTime   time.Duration
	finished   bool

	// For the forecast.
	played     int64
	worked     time.Duration
	claimTimes time.Duration // summed over the blocks in flight
}

// enter admits a worker. The first one sets the task up.
func (t *task) enter(ctx context.Context) (err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.ctx != nil {
		return nil
	}
	cell, tally := &t.job.cells[t.index], t.job.tally(t.index)
	if t.config, err = cell.Config(); err != nil {
		return err
	}
	t.changed.L, t.grain = &t.mu, int64(t.config.Grain())
	t.ctx, t.cancel = context.WithCancel(ctx)
	t.left = t.job.guessLeft(t.index)
	var own *Tally
	if t.job.options.SameShard {
		own = tally
	}
	t.seat = t.job.options.Shard.seat(cell, own)
	goal := cell.Trials
	if cell.Precision > 0 {
		goal = min(goal, rungFor(tally.done.end()))
	}
	// Gaps below trials that are already there are filled too, or the row would depend on its history.
	t.aim(max(goal, tally.done.end()), tally)
	t.update(tally)
	return nil
}

func (t *task) aim(goal int64, tally *Tally) {
	share := t.job.options.Shard.trials(t.seat, goal)
	t.goal, t.ownsFirst, t.todo = goal, share.hasFirst(1), share.without(tally.done)
}

func (t *task) needsProbe(tally *Tally) bool {
	return !t.ownsFirst && !t.probed && t.goal >= giveUpTrials && tally.mayGiveUp(&t.config)
}

// claim returns the next block, or false if the task has no more for this worker.
func (t *task) claim() (claimed, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for !t.finished && t.ctx.Err() == nil {
		switch {
		case t.needsProbe(t.job.tally(t.index)):
			t.probed = true
			return t.handOut(trialSet{{0, giveUpTrials}}, true), true
		case len(t.todo) > 0:
			return t.handOut(t.todo.take(t.blockSize()), false), true
		case t.job.cells[t.index].Precision == 0:
			t.handedOut.Store(true)
			return claimed{}, false
		}
		t.changed.Wait() // for the rung's other blocks, which decide whether there is another
	}
	return claimed{}, false
}

func (t *task) handOut(trials trialSet, probe bool) claimed {
	b := claimed{trials, probe, t.job.elapsed()}
	t.inFlight, t.claimTimes = t.inFlight+1, t.claimTimes+b.at
	return b
}

func (t *task) blockSize() int64 {
	grain := t.grain
	if t.lastTrials == 0 {
		return grain
	}
	trialsIn := func(d time.Duration) int64 { return t.lastTrials * int64(d) / int64(max(t.lastTime, 1)) }
	size := min(trialsIn(blockTime), blockGrowth*t.lastTrials)
	if grain > 1 {
		size = max(size, min(efficientTrials, trialsIn(longBlockTime)))
	}
	if t.job.endsSoon() {
		// Shrinking blocks let all workers finish together.
		size = min(size, max(t.todo.size()/int64(t.job.options.Workers), trialsIn(shortBlockTime)))
	}
	return max((size+grain-1)/grain, 1) * grain
}

// commit takes back a block with its tally, or with nil if it was abandoned.
func (t *task) commit(b claimed, played *Tally) {
	t.mu.Lock()
	defer t.mu.Unlock()
	defer t.changed.Broadcast()
	if t.finished {
		return
	}
	if played == nil {
		t.cancel()
		return
	}
	t.inFlight, t.claimTimes = t.inFlight-1, t.claimTimes-b.at
	tally := t.job.tally(t.index)
	switch {
	case !b.probe:
		t.lastTrials, t.lastTime = played.Trials(), played.worked
		t.played, t.worked = t.played+t.lastTrials, t.worked+t.lastTime
		t.job.played.Add(t.lastTrials)
		t.update(tally.plus(played))
	case played.settledEarly:
		t.update(tally.plus(&Tally{settledEarly: true, worked: played.worked}))
	default:
		t.update(givenUp(tally.worked + played.worked))
	}
}

// update publishes the cell's new tally, and decides whether to stop or to aim higher.
func (t *task) update(tally *Tally) {
	job, cell := t.job, &t.job.cells[t.index]
	if tally.mayGiveUp(&t.config) && tally.done.hasFirst(giveUpTrials) {
		tally = tally.cutToFirst()
	}
	reached := len(t.todo) == 0 && t.inFlight == 0 && !t.needsProbe(tally)
	if reached && cell.Precision > 0 && t.goal < cell.Trials && !tally.Within(cell.Precision) {
		t.aim(min(rungFor(t.goal+1), cell.Trials), tally)
		reached = false
	}
	t.finished = reached || tally.gaveUp
	if t.finished && tally == &noTrials {
		tally = new(Tally) // a shard with no share in this cell
	}
	if tally != &noTrials {
		job.tallies[t.index].Store(tally)
	}
	left := int64(0)
	if t.finished {
		t.handedOut.Store(true)
		t.cancel()
		job.cellsDone.Add(1)
	} else {
		left = max(job.guessLeft(t.index), t.todo.size())
	}
	job.left.Add(left - t.left)
	t.left = left
}
