package batch

import (
	"context"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"
	"time"

	"github.com/hpsim/hpsim/batch/internal/forecast"
)

// Cells differ in cost by factors of millions, so the time left cannot be told from those played
// so far. Workers first time a few trials of some that are still to come, and throw those away.
const (
	forecastCells = 512

	// A worker spends surveyShare of the job's forecast time on that, within these bounds. The
	// upper one leaves a forecast ready for the first line of progress, and grows with time.
	surveyShare    = 0.04
	shortestSurvey = 20 * time.Millisecond
	longestSurvey  = 1500 * time.Millisecond
	surveyInterval = 250 * time.Millisecond // between looks at whether more is worth timing
)

// A stretch is some consecutive cells that lack trials, and the one of them that stands for all.
type stretch struct {
	cells   []int
	sample  int
	before  *Tally // of the sample, when the job began
	learned bool   // from playing the sample
}

// forecaster works out the time that a Job has left.
type forecaster struct {
	job        *Job
	inProgress progressFunc

	mu        sync.Mutex
	stretches []stretch
	model     *forecast.Model // of one worker's seconds for each stretch's sample
	informed  bool            // the model has had a timing
	surveyed  time.Duration   // by all workers together
}

// newForecaster returns nil if there is nothing to play.
func newForecaster(j *Job, inProgress progressFunc) *forecaster {
	open := j.openCells()
	if len(open) == 0 {
		return nil
	}
	f := &forecaster{job: j, inProgress: inProgress, stretches: make([]stretch, min(len(open), forecastCells))}
	pieces := make([]forecast.Piece, len(f.stretches))
	random := rand.New(rand.NewPCG(1, 1)) // so as not to fall in step with the sweep's grid
	for s := range pieces {
		cells := open[s*len(open)/len(pieces) : (s+1)*len(open)/len(pieces)]
		i := cells[random.IntN(len(cells))]
		f.stretches[s] = stretch{cells: cells, sample: i, before: j.tally(i)}
		pieces[s] = pieceOf(&j.cells[i], float64(j.guessLeft(i)), float64(len(cells)))
	}
	f.model = forecast.New(pieces)
	return f
}

func pieceOf(cell *Cell, trials, weight float64) forecast.Piece {
	piece := forecast.Piece{Units: trials, Weight: weight, Probe: 1, Features: make([]forecast.Feature, 0, len(parameters)+2)}
	if config, err := cell.Config(); err == nil { // or else playing the cell will report it
		piece.Probe = min(float64(config.Grain())/mostTrials(cell, trials), 1) / shorten(&config, pilotSlots)
	}
	for key := range parameters {
		var feature forecast.Feature
		switch field := parameters[key].field(&cell.Point).(type) {
		case *string:
			feature.Word = *field
		case *float64:
			feature.Number = *field
		case *int64:
			feature.Number = float64(*field)
		}
		if key != seedIndex {
			piece.Features = append(piece.Features, feature)
		}
	}
	piece.Features = append(piece.Features, forecast.Feature{Number: float64(cell.Trials)}, forecast.Feature{Number: cell.Precision})
	return piece
}

// A surveyor is a worker's part in the forecast.
type surveyor struct{ spent, next time.Duration }

// survey times cells for as long as that is worth it. Without a forecaster it does nothing.
func (f *forecaster) survey(ctx context.Context, w *worker, own *surveyor) {
	if f == nil || f.job.elapsed() < own.next {
		return
	}
	for ctx.Err() == nil {
		began := f.job.elapsed()
		s, budget, ok := f.choose(own.spent)
		if !ok {
			break
		}
		e, err := f.job.pilot(ctx, w, f.stretches[s].sample, budget)
		if err != nil {
			break // playing the cell will report it
		}
		own.spent += f.record(s, e, f.job.elapsed()-began)
	}
	own.next = f.job.elapsed() + surveyInterval
}

func (f *forecaster) choose(spent time.Duration) (s int, budget pilotBudget, ok bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	j := f.job
	most := longestSurvey.Seconds() + surveyShare*j.elapsed().Seconds()
	worthwhile := min(surveyShare*f.model.Total()/float64(j.options.Workers), most)
	allowed := max(time.Duration(worthwhile*float64(time.Second)), shortestSurvey)
	limit := min(allowed-spent, allowed/4) // so that one slow cell cannot use everything up
	if limit < shortestSurvey/8 {
		return 0, budget, false
	}
	s, ok = f.model.Next(limit.Seconds(), func(s int) bool {
		i := f.stretches[s].sample
		// A lone cell is timed by playing it, unless a single trial may take long.
		return j.tally(i) == f.stretches[s].before && (len(f.stretches) > 1 || j.cells[i].warmup+j.cells[i].slots > 50*pilotSlots)
	})
	share := surveyShare / 8 * float64(len(f.stretches[s].cells))
	return s, pilotBudget{least: shortestSurvey / 100, share: share, most: min(limit/4, blockTime), limit: limit}, ok
}

func (f *forecaster) record(s int, e Estimate, took time.Duration) time.Duration {
	f.mu.Lock()
	defer f.mu.Unlock()
	if e.AtLeast {
		f.model.TimedOut(s, e.Seconds)
	} else {
		f.model.Timed(s, e.Seconds, took.Seconds())
	}
	f.surveyed, f.informed = f.surveyed+took, f.informed || !e.AtLeast
	return took
}

// secondsLeft is 0 while nothing has been timed. It is rough if most of it is for cells that are
// unlike any that has been.
func (f *forecaster) secondsLeft() (seconds float64, rough bool) {
	j := f.job
	started, running := f.inProgress()
	f.mu.Lock()
	defer f.mu.Unlock()
	f.learn(started, running)
	if !f.informed && !slices.ContainsFunc(running, func(p pace) bool { return p.played > 0 }) {
		return 0, false
	}
	var total, doubtful, longest float64 // seconds of one worker
	for _, p := range running {
		s := f.stretchOf(p.index)
		left := p.secondsLeft(f.model.Seconds(s))
		total, longest = total+left, max(longest, left/p.blocks)
		if p.played == 0 && f.model.IsRough(s) {
			doubtful += left
		}
	}
	slowdown := f.slowdown(started, running)
	for s := range f.stretches {
		cells := f.stretches[s].cells
		left := float64(len(cells)-sort.SearchInts(cells, started)) * f.model.Seconds(s) * slowdown
		if total += left; f.model.IsRough(s) {
			doubtful += left
		}
	}
	return max(total/float64(j.options.Workers), longest), doubtful > total/2
}

// slowdown compares the workers' time so far with what the model has for the cells they have
// played. Short timings miss the work between cells, and the turns of other processes.
func (f *forecaster) slowdown(started int, running []pace) float64 {
	const enough = 16 // stretches, for their samples to be typical of them
	j := f.job
	passed := f.stretchOf(started)
	var modelled float64
	for s := range passed {
		modelled += float64(len(f.stretches[s].cells)) * f.model.Seconds(s)
	}
	modelled += float64(sort.SearchInts(f.stretches[passed].cells, started)) * f.model.Seconds(passed)
	for _, p := range running {
		modelled += (p.worked + p.inFlight).Seconds() - f.model.Seconds(f.stretchOf(p.index))
	}
	spent := j.elapsed().Seconds()*float64(j.options.Workers) - f.surveyed.Seconds()
	if passed < enough || modelled <= 0 {
		return 1
	}
	trust := 0.1 * float64(j.options.Workers) // seconds, which keep the first moments from counting for much
	return (spent + trust) / (modelled + trust)
}

func (f *forecaster) stretchOf(cell int) int {
	return max(sort.Search(len(f.stretches), func(s int) bool { return f.stretches[s].cells[0] > cell })-1, 0)
}

// learn tells the model about samples that have been played, wholly or for a while.
func (f *forecaster) learn(started int, running []pace) {
	const most = 8 // at a time, the latest first, as each takes a fraction of a millisecond
	for s, n := len(f.stretches)-1, 0; s >= 0 && n < most; s-- {
		stretch := &f.stretches[s]
		if stretch.learned || stretch.sample >= started {
			continue
		}
		worked := (f.job.tally(stretch.sample).worked - stretch.before.worked).Seconds()
		seconds := worked
		if r := slices.IndexFunc(running, func(p pace) bool { return p.index == stretch.sample }); r >= 0 {
			if running[r].worked < 10*blockTime {
				continue
			}
			seconds += running[r].inFlight.Seconds() + running[r].secondsLeft(0)
		}
		if stretch.learned = true; worked > 0 { // a shard may have no share in it
			f.model.Timed(s, seconds, worked)
			f.informed, n = true, n+1
		}
	}
}
