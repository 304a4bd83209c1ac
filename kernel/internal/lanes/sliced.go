package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// sliced plays the static, join and leave scenarios in the sliced layout, under a random signal and with
// monitors of one channel. It needs no bookkeeping for a trial or a row, but each visit passes over the
// whole table, so it suits tiny games.
//
// Every agent's table is drawn at the start, and counts once she is a member. Each row has an extra word
// for the trials in which it is open. No trial is stopped before all are, so that a limit on the steps
// leaves its team's draws as they are.
type sliced struct {
	*lanes
	crew    crew
	table   *sweep
	members []vector.Word
	wanted  vector.Word
	steps   []int64 // by trial of the crew, without those still in seek.Slots

	seek    vector.Seek
	narrow  vector.Narrow
	advance vector.Advance
	judge   *vector.SenseSliced
	claims  []*vector.Coins // of each polite newcomer

	held, old, fresh []game.Moments
}

// slotPlanes is how many planes count the slots for a while.
const slotPlanes = 9

// NewSliced returns the engine for tiny games in the static, join and leave scenarios.
func NewSliced(c *game.Rules, on vector.Machine) game.Engine {
	l := newLanes(c, on, layout{sliced: true, extraWords: 1, countPlanes: countPlanes(int64(c.Signals))})
	e := &sliced{lanes: l, crew: newCrew(l), members: l.newSets(1), judge: l.newSlicedSense()}
	e.steps, e.held, e.old, e.fresh = make([]int64, cap(e.crew.places)), e.crew.newMoments(), e.crew.newMoments(), e.crew.newMoments()
	planes := signalPlanes(c.Signals)
	e.table = newSweep(l, l.arena.Words(1), l.arena.Words(planes))
	in := &e.table.reader
	e.seek = vector.Seek{
		Random: l.random, Row: l.row, Width: in.Width, Rows: in.Rows, Table: in.Table, Bound: vector.Digits(c.Signals-1, planes),
		Tries: min(1<<planes, len(l.row), 16), Labels: in.Labels, Slots: l.arena.Words(slotPlanes),
		Live: l.arena.Words(1), Found: in.Readers, Size: 1 << planes, Scratch: l.arena.Scratch(2 << planes),
	}
	e.narrow = vector.Narrow{Set: e.members, Trials: e.seek.Found, Out: l.present}
	e.advance = vector.Advance{Transmit: l.transmit, Leaving: l.leaving, Vacant: l.vacant, Cardinality: l.cardinality}
	e.judge.Present, e.judge.Collided, e.judge.Vacant, e.judge.Unsettled = e.members, nil, nil, l.extra
	l.tune.Except = l.transmit
	for agent := max(2, c.FirstPopulation()); agent < c.Agents && c.Polite; agent++ {
		e.claims = append(e.claims, l.newCoins(1/float64(agent), l.present[agent:][:1], l.transmit[agent:], 0.5))
	}
	return e
}

func (e *sliced) Run(j *game.Block) error {
	c := e.rules
	for first := 0; e.crew.next(j, first); first = e.crew.end() {
		e.start()
		if err := e.play(j); err != nil {
			return err
		}
		e.crew.sum(e.held, e.cardinality, e.words, 0, c.LastPopulation())
		if c.Scenario == game.Join {
			e.crew.sum(e.old, e.cardinality, e.words, 0, c.Quarter())
			e.crew.sum(e.fresh, e.cardinality, e.words, c.Agents-c.Quarter(), c.Agents)
		}
		for i := range e.crew.places {
			if j.Out.SetSettled(first+i, c, e.steps[i], e.held[i]) && c.Scenario == game.Join {
				j.Out.SetShares(first+i, c, e.old[i].Sum, e.fresh[i].Sum)
			}
		}
	}
	return nil
}

func (e *sliced) start() {
	c := e.rules
	e.wanted = vector.Word{}
	for _, place := range e.crew.places {
		e.wanted[place%vector.Lanes] |= 1 << (place / vector.Lanes % Team)
	}
	clear(e.steps)
	clear(e.seek.Slots)
	clear(e.cardinality)
	clear(e.leaving)
	e.fill(e.members, 0, c.FirstPopulation())
	e.fill(e.present, 0, c.Agents)
	count := vector.Advance{Transmit: e.collided, Leaving: e.leaving, Vacant: e.transmit, Cardinality: e.cardinality}
	for k := range c.Signals {
		e.drawEntries()
		for _, claim := range e.claims {
			claim.Run(e.block)
		}
		count.Run(e.block)
		e.judge.Run(e.block)
		e.table.saveRow(k)
	}
}

// play goes on until every wanted trial has ended or is over the limit.
func (e *sliced) play(j *game.Block) error {
	c := e.rules
	counted, stagePasses := 0, c.Signals+2
	for pass := 1; ; pass++ {
		if err := j.Ctx.Err(); err != nil {
			return err
		}
		e.seek.Run(e.block)
		ended := e.ended()
		if counted += e.seek.Tries; ended || counted+e.seek.Tries >= 1<<slotPlanes {
			if counted = 0; !e.countSteps() || ended {
				return nil
			}
		}
		e.visit()
		if c.Scenario != game.Static && pass%stagePasses == 0 {
			e.nextStages()
		}
	}
}

// unfinished is the trials of a lane that had an open row or another stage ahead at the latest seek.
func (e *sliced) unfinished(lane int) uint32 {
	c, trials := e.rules, e.seek.Live[0][lane]
	switch {
	case c.Scenario == game.Join:
		return trials | ^e.members[c.Agents-1][lane]
	case c.LastPopulation() < c.Agents:
		return trials | e.members[c.LastPopulation()][lane]
	}
	return trials
}

func (e *sliced) ended() bool {
	for lane := range e.block.Lanes {
		if e.unfinished(lane)&e.wanted[lane] != 0 {
			return false
		}
	}
	return true
}

// countSteps empties the planes of the slots, and reports whether a trial can still settle in time.
func (e *sliced) countSteps() (hope bool) {
	slots := e.crew.numbers(e.seek.Slots, 1)
	clear(e.seek.Slots)
	for i, place := range e.crew.places {
		e.steps[i] += int64(slots[place%(Team*vector.Lanes)])
	}
	for i, place := range e.crew.places {
		if e.steps[i] <= e.rules.MaxSteps && e.unfinished(int(place%vector.Lanes))>>(place/vector.Lanes)&1 != 0 {
			return true
		}
	}
	return false
}

func (e *sliced) visit() {
	e.table.load()
	e.narrow.Run(e.block)
	e.listen()
	e.decide()
	e.advance.Run(e.block)
	e.judge.Run(e.block)
	e.table.save()
}

// nextStages changes the population of the trials that had no open row.
func (e *sliced) nextStages() {
	c, members := e.rules, e.members
	for lane, live := range e.seek.Live[0][:e.block.Lanes] {
		if c.Scenario == game.Join {
			for agent := c.Agents - 1; agent >= c.Quarter(); agent-- {
				members[agent][lane] |= members[agent-1][lane] &^ live
			}
			continue
		}
		stays := live // if she is the last, or if somebody after her is there
		for agent := c.Agents - 1; agent >= c.Quarter(); agent-- {
			members[agent][lane], stays = members[agent][lane]&stays, stays|members[agent][lane]
		}
	}
	for k := range c.Signals {
		e.table.loadRow(k)
		e.judge.Run(e.block)
		e.table.saveRow(k)
	}
}
