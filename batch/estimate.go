package batch

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/hpsim/hpsim/kernel"
)

// Estimate is a forecast of a Job, on this machine.
type Estimate struct {
	Trials  float64 // still to play
	Seconds float64 // of wall time
	AtLeast bool    // some trials were too slow to time, so Seconds is too low
}

const (
	estimateTime  = 800 * time.Millisecond // for all pilot runs together
	estimateCells = 48
	pilotSlots    = 20_000 // longer steady trials are shortened, and their time scaled up
)

// Estimate times a few trials of a sample of the cells. It takes about a second at most, however
// large or slow they are, and leaves the job as it was.
func (j *Job) Estimate(ctx context.Context) (Estimate, error) {
	var open []int
	var guessed float64
	for i := range j.cells {
		if left := j.guessLeft(i); left > 0 {
			open, guessed = append(open, i), guessed+float64(left)
		}
	}
	var e Estimate
	var sampleGuessed float64
	w := worker{isa: j.options.ISA}
	random := rand.New(rand.NewPCG(1, 1))
	deadline := time.Now().Add(estimateTime)
	samples := min(len(open), estimateCells)
	// One cell from each stretch of the sweep, at a random place so as not to fall in step with
	// its grid, and in random order so that running out of time favours no part of it.
	for n, stretch := range random.Perm(samples) {
		left := time.Until(deadline)
		if n > 0 && left < estimateTime/8 {
			break
		}
		// A slow cell may overdraw its share: a few cells timed say more than many timed out.
		share, limit := left/time.Duration(samples-n), left/time.Duration(min(samples-n, 2))
		from, to := stretch*len(open)/samples, (stretch+1)*len(open)/samples
		i := open[from+random.IntN(to-from)]
		one, err := j.pilot(ctx, &w, i, min(share/8, blockTime), limit)
		if err != nil {
			return Estimate{}, err
		}
		e = Estimate{e.Trials + one.Trials, e.Seconds + one.Seconds, e.AtLeast || one.AtLeast}
		sampleGuessed += float64(j.guessLeft(i))
	}
	if sampleGuessed > 0 {
		e.Trials = math.Round(e.Trials / sampleGuessed * guessed)
		e.Seconds *= guessed / sampleGuessed / float64(j.options.Workers)
	}
	return e, nil
}

// pilot forecasts cell i for one worker, from ever larger blocks until it has timed enough.
func (j *Job) pilot(parent context.Context, w *worker, i int, enough, limit time.Duration) (Estimate, error) {
	cell := &j.cells[i]
	config, err := cell.Config()
	if err != nil {
		return Estimate{}, err
	}
	scale := shorten(&config)
	began := time.Now()
	w.prepared = false
	if err := w.prepare(&config); err != nil {
		return Estimate{}, err
	}
	setUp := time.Since(began)
	ctx, cancel := context.WithTimeout(parent, limit)
	defer cancel()

	e := Estimate{Trials: float64(j.guessLeft(i)), AtLeast: true}
	grain := int64(config.Grain())
	perTrial := limit.Seconds() / float64(grain)
	seen := &Tally{}
	for n := grain; seen.worked <= enough && seen.Trials() < max(int64(e.Trials), giveUpTrials); n *= 4 {
		played, err := w.play(ctx, &config, trialSet{{seen.Trials(), seen.Trials() + n}})
		if err != nil {
			break
		}
		seen, perTrial, e.AtLeast = seen.plus(played), played.worked.Seconds()/float64(n), false
	}
	switch {
	case seen.mayGiveUp(&config) && seen.done.hasFirst(giveUpTrials):
		e.Trials = min(e.Trials, giveUpTrials)
	case cell.Precision > 0 && seen.measured > j.tally(i).measured:
		e.Trials = float64(max(seen.projectedTrials(cell)-j.tally(i).Trials(), 0))
	}
	e.Seconds = setUp.Seconds() + max(e.Trials, float64(grain))*perTrial*scale
	return e, context.Cause(parent)
}

// shorten cuts a steady trial down to pilotSlots, and returns how many times longer it was.
func shorten(config *kernel.Config) float64 {
	scale := max(float64(config.Warmup+config.Slots)/pilotSlots, 1)
	if scale > 1 {
		config.Warmup = int64(float64(config.Warmup) / scale)
		config.Slots = int64(math.Ceil(float64(config.Slots) / scale))
		config.Windows = int(float64(config.Windows) / scale)
	}
	return scale
}
