package batch

import (
	"context"
	"slices"
	"time"

	"github.com/hpsim/hpsim/kernel"
)

// worker plays blocks. It allocates when it first has something to play, so idle ones cost nothing.
type worker struct {
	isa      kernel.ISA
	kernel   kernel.Kernel
	prepared bool // the kernel is set up for the cell that the worker is on
	call     int  // the most trials of that cell in one call
	numbers  []int64
	outcomes *kernel.Outcomes
	counter  *counter
}

// work plays blocks of t for as long as it has any.
func (w *worker) work(ctx context.Context, t *task) error {
	if err := t.enter(ctx); err != nil {
		return err
	}
	w.prepared = false
	for b, ok := t.claim(); ok; b, ok = t.claim() {
		tally, err := w.play(t.ctx, &t.config, b.trials)
		failed := err != nil && t.ctx.Err() == nil
		t.commit(b, tally)
		if failed {
			return err
		}
	}
	return ctx.Err()
}

// prepare builds the kernel for config, unless the worker has it from the block before.
func (w *worker) prepare(config *kernel.Config) (err error) {
	if w.prepared {
		return nil
	}
	if w.counter == nil {
		w.counter = new(counter)
	}
	w.call = callSize(config)
	if out := w.outcomes; out == nil || len(out.Steps) < w.call || len(out.Course) < config.Windows {
		w.outcomes = kernel.NewOutcomes(w.call).WithCourse(config.Windows)
	}
	err = w.kernel.Reset(*config, w.isa)
	w.prepared = err == nil
	return err
}

// callSize is callTrials, or fewer where each trial brings a long course.
func callSize(config *kernel.Config) int {
	const callWindows = 1 << 16 // 2 MB of outcomes
	size := callTrials
	for size*config.Windows > callWindows && size > config.Grain() {
		size /= 2
	}
	return size
}

func (w *worker) play(ctx context.Context, config *kernel.Config, trials trialSet) (*Tally, error) {
	began := time.Now()
	if err := w.prepare(config); err != nil {
		return nil, err
	}
	w.counter.start(trials)
	for rest := slices.Clone(trials); len(rest) > 0; {
		some := rest.take(int64(w.call))
		if err := w.run(ctx, some); err != nil {
			w.counter.finish()
			return nil, err
		}
		w.counter.add(config, some, w.outcomes)
	}
	tally := w.counter.finish()
	tally.worked = time.Since(began)
	return tally, nil
}

// run plays trials in one call, so that the short runs that a shard is dealt share the lanes.
func (w *worker) run(ctx context.Context, trials trialSet) error {
	if len(trials) == 1 {
		return w.kernel.Run(ctx, trials[0].first, int(trials.size()), w.outcomes)
	}
	w.numbers = w.numbers[:0]
	for _, r := range trials {
		for trial := r.first; trial < r.end; trial++ {
			w.numbers = append(w.numbers, trial)
		}
	}
	return w.kernel.RunEach(ctx, w.numbers, w.outcomes)
}
