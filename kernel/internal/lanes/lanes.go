// Package lanes plays many trials of the signal algorithm or ALOHA side by side, with a trial in each
// lane of a vector and an agent in each bit. A slot costs the same whatever happens in it, and grows
// with agents × channels, so these engines suit small and busy games.
package lanes

import (
	"math"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// lanes is what the vector engines share: one row of every trial in a block, and the routines that
// play a slot on it. Sets of agents and planes of numbers are laid out as package vector wants them.
type lanes struct {
	rules *game.Rules
	arena *vector.Arena
	block vector.Block
	words int // in a set of agents

	random  []vector.Word
	sources [vector.Lanes]random.Source // for each trial's draws outside the routines

	row              []vector.Word // transmit, labels, and any further sets that the engine keeps per row
	transmit, labels []vector.Word
	present          []vector.Word
	tuned            []vector.Word // transmitters whose label stands; the others draw one
	collided, vacant []vector.Word
	told, leaving    []vector.Word // told of a collision, and backing off
	cardinality      []vector.Word
	target           []vector.Word // transmitters in a settled row

	tune    vector.Labels
	sense   vector.Sense
	backOff interface{ Run(vector.Block) }
}

func newLanes(c *game.Rules, on vector.Machine, extraSets, cardinalityPlanes int) *lanes {
	l := &lanes{rules: c, arena: on.Arena, block: vector.Block{Path: on.Path}, words: setWords(c.Agents)}
	labelPlanes := vector.LabelPlanes(c.Channels)
	l.random, l.target = l.arena.Words(4), l.arena.Words(1)
	rowWords := (1 + labelPlanes + extraSets) * l.words
	l.row = l.arena.Words(paddedSize(rowWords))[:rowWords]
	l.transmit, l.labels = l.set(l.row, 0), l.row[l.words:(1+labelPlanes)*l.words]
	l.present, l.tuned, l.collided, l.vacant, l.leaving = l.newSets(1), l.newSets(1), l.newSets(1), l.newSets(1), l.newSets(1)
	l.cardinality = l.newSets(cardinalityPlanes)
	l.told = l.collided
	if c.FeedbackNoise > 0 {
		l.told = l.newSets(1)
	}
	l.tune = vector.Labels{Random: l.random, Labels: l.labels, Who: l.present, Except: l.tuned, Bound: vector.LabelBound(c.Channels)}
	l.sense = vector.Sense{
		Present: l.present, Transmit: l.transmit, Labels: l.labels, Collided: l.collided, Vacant: l.vacant,
		Channels: c.Channels, Scratch: l.arena.Scratch(vector.SenseScratch(l.words, c.Channels)),
	}
	if c.Backoff != game.NoBackoff {
		l.backOff = l.newBackOff(cardinalityPlanes)
	}
	return l
}

// newBackOff returns the routine that picks leaving from told.
func (l *lanes) newBackOff(cardinalityPlanes int) interface{ Run(vector.Block) } {
	switch l.rules.Backoff {
	case game.Constant:
		// Digits beyond the 64th would only cost time.
		return l.newCoins(math.Ldexp(math.Floor(math.Ldexp(l.rules.P, 64)), -64), l.told, l.leaving)
	case game.WorstLast:
		// Lots for breaking ties pay only where many channels are contested at once.
		lots := 0
		if l.rules.Scenario == game.Static {
			lots = 5 * l.words
		}
		return &vector.Outranked{
			Random: l.random, Collided: l.collided, Told: l.told, Out: l.leaving, Labels: l.labels,
			Cardinality: l.cardinality, Lots: lots, Scratch: l.arena.Scratch(3*l.words + lots),
		}
	}
	return &vector.RuleCoins{
		Random: l.random, Who: l.told, Out: l.leaving, Cardinality: l.cardinality,
		Rule:    vector.RuleDigits(l.rules.BackoffChances(), cardinalityPlanes),
		Classes: vector.RuleClasses(cardinalityPlanes), Scratch: l.arena.Scratch(vector.RuleScratch(cardinalityPlanes)),
	}
}

func (l *lanes) newCoins(p float64, who, out []vector.Word) *vector.Coins {
	coins := &vector.Coins{Random: l.random, Who: who, Out: out}
	coins.Leading, coins.Rest = vector.CoinDigits(p)
	return coins
}

func (l *lanes) newSets(count int) []vector.Word { return l.arena.Words(count * l.words) }

// set is one of several sets.
func (l *lanes) set(sets []vector.Word, i int) []vector.Word { return sets[i*l.words : (i+1)*l.words] }

// seed starts a lane's streams for the trial that fills element i of the outcomes.
func (l *lanes) seed(j *game.Block, lane, i int) {
	source := &l.sources[lane]
	*source = j.Source(i)
	a, b := source.Bits(), source.Bits()
	l.random[0][lane], l.random[1][lane], l.random[2][lane], l.random[3][lane] = uint32(a), uint32(a>>32), uint32(b), uint32(b>>32)
}

// populate puts the first so many agents in a lane's game.
func (l *lanes) populate(lane, agents int) {
	setRange(l.present, lane, 0, agents)
	l.target[0][lane] = uint32(min(agents, l.rules.Channels))
}

// listen gives each monitor and new transmitter a channel, and finds out what is on it.
func (l *lanes) listen() {
	if len(l.labels) > 0 {
		l.tune.Run(l.block)
	}
	l.sense.Run(l.block)
}

// setSettled records a lane's finished trial as element i of the outcomes.
func (l *lanes) setSettled(j *game.Block, lane, i int, steps int64) {
	c := l.rules
	held := func(from, to int) game.Moments { return laneMoments(l.cardinality, l.words, lane, from, to) }
	if j.Out.SetSettled(i, c, steps, held(0, c.LastPopulation())) && c.Scenario == game.Join {
		j.Out.SetShares(i, c, held(0, c.Quarter()).Sum, held(c.Agents-c.Quarter(), c.Agents).Sum)
	}
}
