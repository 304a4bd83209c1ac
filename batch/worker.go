package batch

import (
	"context"
	"time"

	"github.com/hpsim/hpsim/kernel"
)

// worker plays blocks. It allocates when it first has something to play, so idle ones cost nothing.
type worker struct {
	isa      kernel.ISA
	kernel   kernel.Kernel
	prepared bool // the kernel is set up for the cell that the worker is on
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
	if w.outcomes == nil {
		w.outcomes, w.counter = kernel.NewOutcomes(callTrials), new(counter)
	}
	if len(w.outcomes.Course) < config.Windows {
		w.outcomes.WithCourse(config.Windows)
	}
	if !w.prepared {
		err = w.kernel.Reset(*config, w.isa)
		w.prepared = err == nil
	}
	return err
}

func (w *worker) play(ctx context.Context, config *kernel.Config, trials trialSet) (*Tally, error) {
	began := time.Now()
	if err := w.prepare(config); err != nil {
		return nil, err
	}
	w.counter.start(trials)
	for _, r := range trials {
		for first := r.first; first < r.end; first += callTrials {
			n := int(min(r.end-first, callTrials))
			if err := w.kernel.Run(ctx, first, n, w.outcomes); err != nil {
				w.counter.finish()
				return nil, err
			}
			w.counter.add(config, first, n, w.outcomes)
		}
	}
	tally := w.counter.finish()
	tally.worked = time.Since(began)
	return tally, nil
}
