package batch

import (
	"slices"

	"github.com/hpsim/hpsim/batch/internal/exact"
	"github.com/hpsim/hpsim/batch/internal/histogram"
	"github.com/hpsim/hpsim/kernel"
)

// callTrials is the most trials of one kernel call. Their outcomes stay in the L2 cache, and any
// whole-number outcome can be summed over them in one word.
const callTrials = 4096

// counter turns the outcomes of a block into a Tally, one array at a time. Each worker has its own.
type counter struct {
	tally  *Tally
	bins   [histogram.Bins]int64 // all zero between blocks
	packed histogram.Packed
}

// start begins the tally of a block. It must be paired with finish.
func (c *counter) start(trials trialSet) { c.tally = &Tally{done: trials} }

// add counts the outcomes of some trials, and may reorder them.
func (c *counter) add(config *kernel.Config, trials trialSet, out *kernel.Outcomes) {
	t, n := c.tally, int(trials.size())
	if !isSteady(config) {
		for _, steps := range out.Steps[:trials.below(giveUpTrials)] {
			t.settledEarly = t.settledEarly || steps != kernel.CutOff
		}
		if n = dropCutOff(out, n); n == 0 {
			return
		}
		c.addSteps(out.Steps[:n])
	}
	for id := range measures {
		if m := &measures[id]; m.values != nil && m.applies(config) {
			t.addMoments(moments{measureID(id), exact.OfFloats(m.fractionBits(config), m.values(out)[:n])})
		}
	}
	if config.Windows > 0 {
		c.addCourse(out.Course[:config.Windows], n)
	}
	switch config.Scenario {
	case kernel.Static:
		var held, heldSquares int64
		squares := out.HeldSquares[:n]
		for i, h := range out.Held[:n] {
			held, heldSquares = held+h, heldSquares+squares[i]
		}
		t.held, t.heldSquares = t.held.Plus(exact.WideOf(held)), t.heldSquares.Plus(exact.WideOf(heldSquares))
	case kernel.Join:
		t.shareProducts = t.shareProducts.Plus(exact.SumOfProducts(out.ShareOld[:n], out.ShareNew[:n]))
	}
	t.measured += int64(n)
}

func (c *counter) addSteps(steps []int64) {
	t := c.tally
	least, most := t.minSteps, t.maxSteps
	if t.measured == 0 {
		least, most = steps[0], steps[0]
		t.moments = make([]moments, 0, 2)
	}
	for _, s := range steps {
		c.bins[histogram.BinOf(s)]++
		least, most = min(least, s), max(most, s)
	}
	t.minSteps, t.maxSteps = least, most
	t.addMoments(moments{measureSteps, exact.OfCounts(steps)})
}

// dropCutOff moves the trials that settled to the front of out and returns their number.
func dropCutOff(out *kernel.Outcomes, n int) int {
	kept := slices.Index(out.Steps[:n], kernel.CutOff)
	if kept < 0 {
		return n
	}
	for i := kept; i < n; i++ {
		if out.Steps[i] == kernel.CutOff {
			continue
		}
		out.Steps[kept], out.Held[kept], out.HeldSquares[kept] = out.Steps[i], out.Held[i], out.HeldSquares[i]
		for id := range measures {
			if values := measures[id].values; values != nil {
				values(out)[kept] = values(out)[i]
			}
		}
		kept++
	}
	return kept
}

func (c *counter) finish() *Tally {
	t := c.tally
	if t.momentsOf(measureSteps) != nil {
		first := histogram.BinOf(t.minSteps)
		c.packed = histogram.Pack(c.packed[:0], first, c.bins[first:histogram.BinOf(t.maxSteps)+1])
		t.histogram = slices.Clone(c.packed)
	}
	return t
}
