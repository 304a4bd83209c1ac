package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/loads"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// rows plays the static scenario under constant back-off. There a row does not depend on
// the others, so each lane plays its trial's rows one after the other and keeps no table.
type rows struct {
	*lanes
	queue   queue
	advance vector.AdvanceAlone
	tally   vector.Tally
	clocks  [vector.Lanes]game.RowClock
	pass    int64
	started [vector.Lanes]int64 // the pass in which each lane's row began

	states []vector.Word // for each pass of the chunk: see AdvanceAlone

	// A row's last visits cost as much as its first, so they are drawn in one of two ways, if any suits.
	// With about as many agents as channels, the last few take long to find the last free ones: ending takes
	// over when a row has no collision and lacks few transmitters. Otherwise last does when it lacks one.
	ending *loads.Row
	last   *loads.Last
}

// NewRows returns the engine for the static scenario under constant back-off.
func NewRows(c *game.Rules, on vector.Machine) game.Engine {
	l := newLanes(c, on, layout{countPlanes: max(vector.ChunkPlanes, countPlanes(int64(c.Signals)))})
	e := &rows{
		lanes: l,
		advance: vector.AdvanceAlone{
			Transmit: l.transmit, Collided: l.collided, Leaving: l.leaving, Vacant: l.vacant, Target: l.target,
			Present: l.present, Tuned: l.tuned, RowsLeft: l.arena.Words(1), History: l.arena.Words(1),
		},
		tally:  vector.Tally{Log: l.newSets(vector.Chunk), Counts: l.cardinality, Words: l.words},
		states: l.arena.Words(vector.Chunk),
	}
	lacking, others := lackingAtHandOver(c), -1
	if lacking > 0 {
		e.ending = loads.NewRow(c)
	} else if e.last = loads.NewLast(c); e.last != nil {
		lacking, others = 1, e.last.Most
	}
	e.advance.Limits = []uint32{uint32(lacking), uint32(others)}
	return e
}

func (e *rows) Run(j *game.Block) error {
	e.queue = queue{count: j.Count}
	for lane := range vector.Lanes {
		e.refill(j, lane)
	}
	for e.queue.busy != 0 {
		if err := j.Ctx.Err(); err != nil {
			return err
		}
		for pass := range vector.Chunk {
			e.listen()
			e.decide()
			e.advance.Winners, e.advance.State = e.set(e.tally.Log, pass), e.states[pass:]
			e.advance.Run(e.block)
		}
		ended, err := e.timeRows(j)
		if err != nil {
			return err
		}
		e.tally.Run(e.block)
		if e.pass += vector.Chunk; e.pass%(16*vector.Chunk) == 0 {
			ended |= e.overdue()
		}
		for ; ended != 0; ended &= ended - 1 {
			e.endTrial(j, bits.TrailingZeros32(ended))
		}
	}
	return nil
}

// timeRows adds the rows that settled in this chunk to the clocks, and returns the lanes that have
// no row left. It takes four lanes at a time, to have fewer loops of unpredictable length.
func (e *rows) timeRows(j *game.Block) (ended uint32, err error) {
	const history = vector.Chunk
	for first := 0; first < e.block.Lanes; first += 4 {
		var settled uint64
		for i, word := range e.advance.History[0][first:min(first+4, e.block.Lanes)] {
			settled |= uint64(word>>(32-history)) << (history * i & 63)
		}
		for ; settled != 0; settled &= settled - 1 {
			bit := uint(bits.TrailingZeros64(settled))
			lane, pass := (uint(first)+bit/history)%vector.Lanes, int(bit%history)
			// A row is seen to be far enough one pass after the visit that made it so.
			visits := e.pass + int64(pass) - e.started[lane]
			e.started[lane] += visits + 1
			switch state := e.states[pass][lane]; {
			case state == 0:
			case e.ending == nil:
				visits += 1 + e.finishLast(lane, pass, int(uint16(state)))
			default:
				more, err := e.finishRow(j, int(lane), e.set(e.tally.Log, pass))
				if visits += more; err != nil {
					return 0, err
				}
			}
			clock := &e.clocks[lane]
			if clock.Add(&e.sources[lane], clock.Rows, visits); clock.Rows == e.rules.Signals {
				ended |= 1 << lane
			}
		}
	}
	return ended, nil
}

// finishLast returns the visits that follow a load on the last channel, and adds a winner. She may be
// anyone who is not one yet, as a row's winners are a uniform set whatever its visits.
func (e *rows) finishLast(lane uint, pass, load int) int64 {
	source, draw := e.sources[lane].Next()
	visits, winners, agents := e.last.Visits(draw, load), vector.Flatten(e.set(e.tally.Log, pass))[lane:], uint64(e.rules.Agents)
	isWinner := func(agent uint64) uint64 {
		return uint64(winners[agent&^(vector.WordBits-1)] >> (agent % vector.WordBits) & 1)
	}
	for {
		source, draw = source.Next()
		first, rest := bits.Mul64(draw, agents)
		second, rest := bits.Mul64(rest, agents)
		third, _ := bits.Mul64(rest, agents)
		second ^= (second ^ third) & -isWinner(second)
		if first ^= (first ^ second) & -isWinner(first); isWinner(first) == 0 {
			winners[first&^(vector.WordBits-1)] |= 1 << (first % vector.WordBits)
			e.sources[lane] = source
			return visits
		}
	}
}

// finishRow plays a calm row to its end, and completes its winners: each quiet agent is as likely
// as the next to be among them.
func (e *rows) finishRow(j *game.Block, lane int, winners []vector.Word) (visits int64, err error) {
	c, source, senders := e.rules, &e.sources[lane], 0
	for w := range winners {
		senders += bits.OnesCount32(winners[w][lane])
	}
	quiet, wanted := c.Agents-senders, min(c.Agents, c.Channels)-senders
	for w := range winners {
		losers := e.present[w][lane] &^ winners[w][lane]
		if wanted == quiet {
			winners[w][lane] |= losers
			continue
		}
		for ; losers != 0; losers, quiet = losers&(losers-1), quiet-1 {
			wins := game.OneIf(source.Below(quiet) < wanted)
			winners[w][lane] |= losers & -losers & -uint32(wins)
			wanted -= int(wins)
		}
	}
	e.ending.StartCalm(source, c.Agents, senders)
	return e.ending.Settle(j.Ctx, c.MaxSteps-e.clocks[lane].Visits)
}

// overdue returns the lanes whose visits alone exceed the limit.
func (e *rows) overdue() (lanes uint32) {
	for lane := range e.block.Lanes {
		if e.clocks[lane].Visits+e.pass-e.started[lane] > e.rules.MaxSteps {
			lanes |= 1 << lane
		}
	}
	return lanes & e.queue.busy
}

func (e *rows) endTrial(j *game.Block, lane int) {
	c, clock, i := e.rules, &e.clocks[lane], e.queue.trial[lane]
	if clock.Rows < c.Signals {
		j.Out.Steps[i] = game.CutOff
	} else {
		e.setSettled(j, lane, i, clock.Steps(&e.sources[lane]))
	}
	e.refill(j, lane)
}

// refill starts the next trial in a lane, or empties the lane if none is left.
func (e *rows) refill(j *game.Block, lane int) {
	agents, rows := 0, 0
	if e.queue.take(lane, &e.block) {
		agents, rows = e.rules.Agents, e.rules.Signals
		e.seed(lane, j.Source(e.queue.trial[lane]))
	}
	e.populate(lane, agents)
	for w := range e.words {
		e.transmit[w][lane], e.tuned[w][lane] = e.present[w][lane], 0
	}
	for i := range e.cardinality {
		e.cardinality[i][lane] = 0
	}
	e.advance.RowsLeft[0][lane] = uint32(rows)
	e.clocks[lane], e.started[lane] = game.NewRowClock(e.rules), e.pass
}

// lackingAtHandOver is the most transmitters that a row may lack for ending: the most for which the passes that a lane would wait for
// the next agent to move in cost more than drawing that wait.
func lackingAtHandOver(c *game.Rules) int {
	const drawCycles = 90
	if c.MonitorAll {
		return 0
	}
	passCycles := 6 + setWords(c.Agents)*c.Channels/3
	spare, lacking := max(c.Agents-c.Channels, c.Channels-c.Agents), 0
	for next := 1; next < min(c.Agents, c.Channels) && next*(next+spare)*drawCycles <= c.Channels*passCycles; next++ {
		lacking = next
	}
	return lacking
}
