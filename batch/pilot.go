package batch

import (
	"context"
	"math"
	"time"

	"github.com/hpsim/hpsim/kernel"
)

// pilotSlots is what longer steady trials are shortened to at first.
const pilotSlots = 20_000

// A pilotBudget says that a timing is long enough at a share of the cell's time, between least and
// most, and that all of them are abandoned at limit.
type pilotBudget struct {
	share              float64
	least, most, limit time.Duration
}

// pilot forecasts cell i for one worker from a few of its trials, which it throws away.
func (j *Job) pilot(parent context.Context, w *worker, i int, budget pilotBudget) (Estimate, error) {
	cell := &j.cells[i]
	full, err := cell.Config()
	if err != nil {
		return Estimate{}, err
	}
	config := full
	scale := shorten(&config, pilotSlots)
	began := time.Now()
	w.prepared = false
	if err := w.prepare(&config); err != nil {
		return Estimate{}, err
	}
	setUp := time.Since(began)
	ctx, cancel := context.WithTimeout(parent, budget.limit)
	defer cancel()

	e, grain := Estimate{Trials: float64(j.guessLeft(i))}, float64(config.Grain())
	seen, perTrial := w.time(ctx, &config, mostTrials(cell, e.Trials)*scale, budget)
	if e.AtLeast = perTrial == 0; e.AtLeast {
		perTrial = budget.limit.Seconds() / grain
	}
	switch {
	case seen.mayGiveUp(&config) && seen.done.hasFirst(giveUpTrials):
		e.Trials = min(e.Trials, giveUpTrials)
	case cell.Precision > 0 && seen.measured > j.tally(i).measured:
		e.Trials = float64(max(seen.projectedTrials(cell)-j.tally(i).Trials(), 0))
	}
	// Calm slots cost next to nothing, so a short trial's time may be mostly that of settling.
	// Longer ones show what further slots add.
	perFullTrial := perTrial * scale
	for slots := int64(8 * pilotSlots); scale > 1 && !e.AtLeast; slots *= 8 {
		longer := full
		longerScale := shorten(&longer, slots)
		if left := budget.limit - time.Since(began); perTrial*grain*2 > left.Seconds() {
			break
		}
		w.prepared = false
		_, perLonger := w.time(ctx, &longer, e.Trials*longerScale, budget)
		if perLonger == 0 {
			break
		}
		perFullTrial = perLonger + max(perLonger-perTrial, 0)*(1-1/longerScale)/(1/longerScale-1/scale)
		if perLonger > 3*perTrial {
			break
		}
		scale, perTrial = longerScale, perLonger
	}
	e.Seconds = setUp.Seconds() + max(e.Trials, grain)*perFullTrial
	return e, context.Cause(parent)
}

// mostTrials is the trials that a cell lacks or, with a precision, may turn out to.
func mostTrials(cell *Cell, guessed float64) float64 {
	if cell.Precision > 0 {
		return float64(cell.Trials)
	}
	return guessed
}

// time plays ever larger blocks of a cell that has so many trials, until the budget says enough.
// It returns the seconds for a trial in the last block, or 0 if ctx ended during the first.
func (w *worker) time(ctx context.Context, config *kernel.Config, trials float64, budget pilotBudget) (seen *Tally, perTrial float64) {
	seen = &Tally{}
	for n := int64(config.Grain()); float64(seen.Trials()) < max(trials, giveUpTrials); n *= 4 {
		played, err := w.play(ctx, config, trialSet{{seen.Trials(), seen.Trials() + n}})
		if err != nil {
			break
		}
		seen, perTrial = seen.plus(played), max(played.worked, 1).Seconds()/float64(n)
		if seen.worked > budget.most || seen.worked > budget.least && float64(seen.Trials()) > budget.share*trials {
			break
		}
	}
	return seen, perTrial
}

// shorten cuts a steady trial down to so many slots, and returns how many times longer it was.
func shorten(config *kernel.Config, slots int64) float64 {
	scale := max(float64(config.Warmup+config.Slots)/float64(slots), 1)
	if scale > 1 {
		config.Warmup = int64(float64(config.Warmup) / scale)
		config.Slots = int64(math.Ceil(float64(config.Slots) / scale))
		config.Windows = int(float64(config.Windows) / scale)
	}
	return scale
}
