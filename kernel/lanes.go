package kernel

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// machine is where the vector engines run.
type machine struct {
	path  vector.Path
	arena *vector.Arena
}

// lanes is what the vector engines share: one row of every trial in a block, and the routines that
// play a slot on it. Sets of agents and planes of numbers are laid out as package vector wants them.
type lanes struct {
	config *Config
	arena  *vector.Arena
	block  vector.Block
	words  int // in a set of agents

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

func setWords(agents int) int { return (agents + vector.WordBits - 1) / vector.WordBits }

// countPlanes is the number of planes for counts up to most.
func countPlanes(most int64) int { return max(2, bits.Len64(uint64(most))) }

func newLanes(c *Config, on machine, extraSets, cardinalityPlanes int) *lanes {
	l := &lanes{config: c, arena: on.arena, block: vector.Block{Path: on.path}, words: setWords(c.Agents)}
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
	if c.Algorithm == Signal {
		l.backOff = l.newBackOff(cardinalityPlanes)
	}
	return l
}

// newBackOff returns the routine that picks leaving from told.
func (l *lanes) newBackOff(cardinalityPlanes int) interface{ Run(vector.Block) } {
	switch l.config.Backoff {
	case Constant:
		return l.newCoins(l.config.P, l.told, l.leaving)
	case WorstLast:
		// Lots for breaking ties pay only where many channels are contested at once.
		lots := 0
		if l.config.Scenario == Static {
			lots = 5 * l.words
		}
		return &vector.Outranked{
			Random: l.random, Collided: l.collided, Told: l.told, Out: l.leaving, Labels: l.labels,
			Cardinality: l.cardinality, Lots: lots, Scratch: l.arena.Scratch(3*l.words + lots),
		}
	}
	return &vector.RuleCoins{
		Random: l.random, Who: l.told, Out: l.leaving, Cardinality: l.cardinality,
		Rule:    vector.RuleDigits(l.config.backoffChances(), cardinalityPlanes),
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
func (l *lanes) seed(j *job, lane, i int) {
	source := &l.sources[lane]
	*source = j.source(i)
	a, b := source.Bits(), source.Bits()
	l.random[0][lane], l.random[1][lane], l.random[2][lane], l.random[3][lane] = uint32(a), uint32(a>>32), uint32(b), uint32(b>>32)
}

// populate puts the first so many agents in a lane's game.
func (l *lanes) populate(lane, agents int) {
	setRange(l.present, lane, 0, agents)
	l.target[0][lane] = uint32(min(agents, l.config.Channels))
}

// listen gives each monitor and new transmitter a channel, and finds out what is on it.
func (l *lanes) listen() {
	if len(l.labels) > 0 {
		l.tune.Run(l.block)
	}
	l.sense.Run(l.block)
}

// rangeWord is word w of the set of agents from to to-1.
func rangeWord(w, from, to int) uint32 {
	below := func(agent int) uint32 {
		return uint32(1<<min(max(agent-w*vector.WordBits, 0), vector.WordBits) - uint64(1))
	}
	return below(to) &^ below(from)
}

// setRange makes a lane of set hold the agents from to to-1.
func setRange(set []vector.Word, lane, from, to int) {
	for w := range set {
		set[w][lane] = rangeWord(w, from, to)
	}
}

// agentBit locates an agent in a set.
func agentBit(agent int) (word int, bit uint32) {
	return agent / vector.WordBits, 1 << (agent % vector.WordBits)
}

// setCount gives the agents in word w of who the same count, in one lane of planes.
func (l *lanes) setCount(planes []vector.Word, lane, w int, who uint32, count int) {
	for i := w; i < len(planes); i, count = i+l.words, count>>1 {
		planes[i][lane] = planes[i][lane]&^who | who&-uint32(count&1)
	}
}

// laneMoments sums the counts of the agents from to to-1 in one lane of planes that lie stride
// words apart. The square of a sum of bits is a sum over pairs of planes, so no count is unpacked.
func laneMoments(planes []vector.Word, stride, lane, from, to int) (m moments) {
	for w := from / vector.WordBits; w*vector.WordBits < to; w++ {
		who, weight := rangeWord(w, from, to), int64(1)
		for low := w; low < len(planes); low, weight = low+stride, 2*weight {
			digit := planes[low][lane] & who
			pairs := int64(bits.OnesCount32(digit))
			m.sum += pairs * weight
			for high, shift := low+stride, 2; high < len(planes); high, shift = high+stride, shift+1 {
				pairs += int64(bits.OnesCount32(digit&planes[high][lane])) << (shift & 63)
			}
			m.squares += float64(float64(pairs) * float64(weight) * float64(weight))
		}
	}
	return m
}

// queue hands a job's trials to lanes as they fall free, so that none waits for the slowest.
type queue struct {
	next, count int
	busy        uint32 // a bit per lane
	trial       [vector.Lanes]int
}

// take gives lane the next trial, if there is one, and narrows block to the lanes still busy.
func (q *queue) take(lane int, block *vector.Block) bool {
	more := q.next < q.count
	if more {
		q.trial[lane] = q.next
		q.next++
		q.busy |= 1 << lane
	} else {
		q.busy &^= 1 << lane
	}
	block.Lanes = bits.Len32(q.busy)
	return more
}
