package batch

import (
	"time"

	"github.com/hpsim/hpsim/kernel"
)

// Some settings never converge, and each of their trials would play all of max-steps. Where that
// is giveUpSteps or more, a cell whose first giveUpTrials are all cut off stops there.
//
// No worker waits for that verdict. Later trials are played meanwhile and dropped if it is bad,
// and a shard that does not own the first trials looks at them only once one of its own is cut off.
const (
	giveUpTrials = 16
	giveUpSteps  = 10_000_000
)

// givenUp is the same in every shard, and whatever else had been played.
func givenUp(worked time.Duration) *Tally {
	return &Tally{done: trialSet{{0, giveUpTrials}}, gaveUp: true, worked: worked}
}

// cutToFirst gives up on a tally that holds the first trials, and remembers their streams.
func (t *Tally) cutToFirst() *Tally {
	if t.gaveUp {
		return t
	}
	stopped := givenUp(t.worked)
	for _, p := range t.inherited {
		if first := p.trials.without(trialSet{{giveUpTrials, maxTrials}}); len(first) > 0 {
			stopped.inherited = append(stopped.inherited, portion{p.stream, first})
		}
	}
	return stopped
}

// mayGiveUp reports whether t has a trial that was cut off, and no early one that rules out giving up.
func (t *Tally) mayGiveUp(config *kernel.Config) bool {
	return !t.settledEarly && config.MaxSteps >= giveUpSteps && t.measured < t.Trials()
}
