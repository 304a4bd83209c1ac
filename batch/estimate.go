package batch

import (
	"context"
	"math"
	"math/rand/v2"
	"time"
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
)

// Estimate times a few trials of a sample of the cells. It takes about a second at most, however
// large or slow they are, and leaves the job as it was.
func (j *Job) Estimate(ctx context.Context) (Estimate, error) {
	open := j.openCells()
	var guessed float64
	for _, i := range open {
		guessed += float64(j.guessLeft(i))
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
		enough := min(share/8, blockTime)
		one, err := j.pilot(ctx, &w, i, pilotBudget{least: enough, most: enough, limit: limit})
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
