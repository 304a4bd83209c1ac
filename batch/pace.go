package batch

import (
	"slices"
	"time"
)

// pace is how a task is getting on.
type pace struct {
	index            int
	played, left     int64         // trials; left includes those being played
	worked, inFlight time.Duration // on the blocks that are done, and so far on those that are not
	blocks           float64       // into how many parts, at most, what is left can be split
}

// secondsLeft is for one worker. Until the task has a pace of its own, it goes by the expected seconds.
func (p *pace) secondsLeft(expected float64) float64 {
	if p.played > 0 {
		expected = p.worked.Seconds() / float64(p.played) * float64(p.left)
	}
	// Blocks that are overdue are taken to need half as long again.
	return max(expected-p.inFlight.Seconds(), (p.inFlight.Seconds()-expected)/2)
}

func (t *task) pace() (p pace, isRunning bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return pace{
		index: t.index, played: t.played, left: t.left, worked: t.worked,
		inFlight: time.Duration(t.inFlight)*t.job.elapsed() - t.claimTimes,
		blocks:   max(float64(t.left)/float64(max(t.grain, 1)), 1),
	}, !t.finished
}

// A progressFunc returns how many cells have been started, and the pace of those that are unfinished.
type progressFunc func() (started int, running []pace)

func (j *Job) inProgress() (started int, running []pace) {
	j.mu.Lock()
	started, tasks := int(j.started.Load()), slices.Clone(j.running)
	j.mu.Unlock()
	seen := map[*task]bool{nil: true}
	for _, t := range tasks {
		if !seen[t] {
			seen[t] = true
			if p, ok := t.pace(); ok {
				running = append(running, p)
			}
		}
	}
	return started, running
}
