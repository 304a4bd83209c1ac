package batch

import (
	"fmt"
	"slices"

	"github.com/hpsim/hpsim/batch/internal/exact"
	"github.com/hpsim/hpsim/kernel"
)

// maxSweepWindows bounds the windows of all cells together, since a run keeps them in memory: about
// 1 KB each, and twice that while it tops up a file.
const maxSweepWindows = 1_000_000

func checkCourses(cells []Cell) error {
	var windows, courses int64
	for i := range cells {
		windows, courses = windows+cells[i].windows, courses+min(cells[i].windows, 1)
	}
	if windows > maxSweepWindows {
		return fmt.Errorf("the courses of %d cells have %d windows in all, past the limit of %d that keeps them in memory: "+
			"ask for fewer windows, or split the sweep over several files", courses, windows, maxSweepWindows)
	}
	return nil
}

// course has the sums of each window, for the same measures as its tally and in the same order.
// It is nil without windows, or without trials.
type course [][]moments

// newCourse copies windows of equal length into one allocation.
func newCourse(windows int, sums func(w int) []moments) course {
	c, all := make(course, windows), make([]moments, 0, windows*len(sums(0)))
	for w := range c {
		all = append(all, sums(w)...)
		c[w], all = slices.Clip(all), all[len(all):]
	}
	return c
}

func (c course) matches(other course) bool {
	return len(c) == len(other) && (c == nil || slices.EqualFunc(c[0], other[0], func(a, b moments) bool { return a.measure == b.measure }))
}

// plus changes neither course. Those of different cells have no sum.
func (c course) plus(other course) course {
	if c == nil || !c.matches(other) {
		return nil
	}
	sum := newCourse(len(c), func(w int) []moments { return c[w] })
	for w, window := range sum {
		for i := range window {
			window[i].Merge(&other[w][i].Moments)
		}
	}
	return sum
}

// addCourse counts the windows of n trials whose whole has been counted.
func (c *counter) addCourse(windows []kernel.Outcomes, n int) {
	t := c.tally
	fresh := t.course == nil
	if fresh {
		t.course = newCourse(len(windows), func(int) []moments { return t.moments })
	}
	for w, window := range t.course {
		for i := range window {
			m := &window[i]
			if more := exact.OfFloats(m.FractionBits, measures[m.measure].values(&windows[w])[:n]); fresh {
				m.Moments = more
			} else {
				m.Merge(&more)
			}
		}
	}
}

// A Window is a stretch of the measured slots of a steady cell, over all trials of a tally.
type Window struct {
	Slot  int64 // its first, counted from the first measured one
	Slots int64

	sums   []moments
	trials int64
}

// Summary describes one of [CourseMeasures] over the window's slots, or jain at its end.
func (w Window) Summary(measure string) Summary { return summarize(w.sums, w.trials, measure) }

// CourseMeasures names those of [Measures] that a window can have.
func CourseMeasures() (names []string) {
	steady := kernel.Config{Algorithm: kernel.Signal, Scenario: kernel.Steady}
	for _, m := range measures {
		if m.applies(&steady) {
			names = append(names, m.name)
		}
	}
	return names
}

// Windows is the length of t's course.
func (t *Tally) Windows() int { return len(t.course) }

// Course lists the windows of a tally of the given point. It is nil if there are no windows or no
// trials, and fails if the tally is of a point with other windows.
func (t *Tally) Course(point Point) ([]Window, error) {
	if t.measured > 0 && int64(len(t.course)) != point.windows {
		return nil, fmt.Errorf("the tally has %d windows, but its cell %d", len(t.course), point.windows)
	}
	if t.course == nil {
		return nil, nil
	}
	if err := point.validateAllButRule(); err != nil {
		return nil, err
	}
	config, windows := point.config(), make([]Window, len(t.course))
	for w := range windows {
		slot, slots := config.Window(w)
		windows[w] = Window{slot, slots, t.course[w], t.measured}
	}
	return windows, nil
}
