// Package lanes plays many trials of the signal algorithm or ALOHA side by side. A slot costs the same
// whatever happens in it, and grows with agents × channels, so these engines suit few channels.
//
// Normally each lane of a vector has a trial, and each bit an agent. That leaves most bits idle when
// agents are few, so in two layouts a lane has a team of trials. The packed one gives each trial a field of the
// word. The sliced one gives each trial a bit, and each agent a word.
package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/random"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// routine is any of package vector's.
type routine interface{ Run(vector.Block) }

// lanes is what the engines share: one row of every trial in a block, and the routines that
// play a slot on it. Sets of agents and planes of numbers are laid out as package vector wants them.
type lanes struct {
	rules  *game.Rules
	arena  *vector.Arena
	block  vector.Block
	sliced bool
	team   int // trials in a lane
	words  int // in a set of agents

	random  []vector.Word
	sources [vector.Lanes]random.Source // for each lane's draws outside the routines

	row                     []vector.Word
	transmit, labels, extra []vector.Word // its parts
	channels                []vector.Word // the labels, unless packed: see newFieldChannels
	present                 []vector.Word
	tuned                   []vector.Word // transmitters whose label stands; the others draw one
	collided, vacant        []vector.Word
	told, leaving           []vector.Word // told of a collision, and backing off
	cardinality             []vector.Word
	target                  []vector.Word // transmitters in a settled row

	tune      vector.Labels
	sense     routine
	decisions []routine
}

func newLanes(c *game.Rules, on vector.Machine, as layout) *lanes {
	l := &lanes{rules: c, arena: on.Arena, block: vector.Block{Path: on.Path}, sliced: as.sliced, team: 1, words: setWords(c.Agents)}
	if as.sliced {
		l.team, l.words = Team, c.Agents
	} else if as.packed {
		l.team = c.Fields()
	}
	l.random, l.target = l.arena.Words(4), l.arena.Words(1)
	entries := (1 + vector.LabelPlanes(c.Channels)) * l.words
	l.row = l.arena.Words(l.paddedSize(entries + as.extraWords))[:entries+as.extraWords]
	l.transmit, l.labels, l.extra = l.set(l.row, 0), l.row[l.words:entries], l.row[entries:]
	l.present, l.tuned, l.collided, l.vacant, l.leaving = l.newSets(1), l.newSets(1), l.newSets(1), l.newSets(1), l.newSets(1)
	l.cardinality = l.newSets(as.countPlanes)
	l.told = l.collided
	if c.FeedbackNoise > 0 {
		l.told = l.newSets(1)
	}
	l.tune = vector.Labels{Random: l.random, Labels: l.labels, Who: l.present, Except: l.tuned, Recipe: vector.LabelRecipe(c.Channels, l.inTwoWords(0.6))}
	l.sense = l.newSense()
	if c.MonitorAll {
		l.tune.Who, l.decisions = l.transmit, l.newMonitors()
	}
	if c.Backoff != game.NoBackoff {
		l.decisions = append(l.decisions, l.newBackOff()...)
	}
	return l
}

// newSense also sets channels.
func (l *lanes) newSense() routine {
	channels := l.rules.Channels
	if l.channels = l.labels; l.sliced {
		return l.newSlicedSense()
	}
	if l.team > 1 {
		l.channels, channels = l.newFieldChannels()
	}
	return &vector.Sense{
		Present: l.present, Transmit: l.transmit, Labels: l.channels, Collided: l.collided, Vacant: l.vacant,
		Channels: channels, Scratch: l.arena.Scratch(vector.SenseScratch(l.words, channels)),
	}
}

func (l *lanes) newSlicedSense() *vector.SenseSliced {
	return &vector.SenseSliced{
		Present: l.present, Transmit: l.transmit, Labels: l.labels, Collided: l.collided, Vacant: l.vacant, Unsettled: l.arena.Words(1),
		Channels: l.rules.Channels, Scratch: l.arena.Scratch(l.words << vector.LabelPlanes(l.rules.Channels)),
	}
}

// newMonitors returns the routines that replace vacant.
func (l *lanes) newMonitors() []routine {
	c, planes := l.rules, vector.LabelPlanes(l.rules.Channels)
	choose := &vector.MonitorAll{
		Random: l.random, Present: l.present, Transmit: l.transmit, Labels: l.labels, Vacant: l.vacant, Misread: l.newSets(c.Channels),
		Channels: c.Channels, Size: 1 << planes, Digits: planes + 1, Scratch: l.arena.Scratch(vector.MonitorScratch(l.words, c.Channels)),
	}
	if c.FeedbackNoise == 0 {
		return []routine{choose}
	}
	return []routine{l.newHits(c.FeedbackNoise, choose.Misread), choose}
}

// newCoins is for a set that usually holds that share of the agents.
func (l *lanes) newCoins(p float64, who, out []vector.Word, share float64) *vector.Coins {
	coins := &vector.Coins{Random: l.random, Who: who, Out: out}
	coins.Leading, coins.Rest = vector.CoinDigits(p, l.inTwoWords(share))
	return coins
}

func (l *lanes) newSets(count int) []vector.Word { return l.arena.Words(count * l.words) }

// set is one of several sets.
func (l *lanes) set(sets []vector.Word, i int) []vector.Word { return sets[i*l.words : (i+1)*l.words] }

// seed starts a lane's streams.
func (l *lanes) seed(lane int, source random.Source) {
	a, b := source.Bits(), source.Bits()
	l.sources[lane] = source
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
		if l.tune.Run(l.block); l.fields() > 1 {
			copy(l.channels, l.labels)
		}
	}
	l.sense.Run(l.block)
}

// decide settles who is leaving, and who is on a vacant channel and moves in.
func (l *lanes) decide() {
	for _, step := range l.decisions {
		step.Run(l.block)
	}
}

// drawEntries has the present agents transmit in the current row, on random channels.
func (l *lanes) drawEntries() {
	clear(l.row)
	clear(l.tuned)
	copy(l.transmit, l.present)
	tune := l.tune
	tune.Except = l.tuned
	tune.Run(l.block)
}

// setSettled records a lane's finished trial as element i of the outcomes.
func (l *lanes) setSettled(j *game.Block, lane, i int, steps int64) {
	c := l.rules
	held := func(from, to int) game.Moments { return laneMoments(l.cardinality, l.words, lane, from, to) }
	if j.Out.SetSettled(i, c, steps, held(0, c.LastPopulation())) && c.Scenario == game.Join {
		j.Out.SetShares(i, c, held(0, c.Quarter()).Sum, held(c.Agents-c.Quarter(), c.Agents).Sum)
	}
}
