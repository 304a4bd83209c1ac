package theory

import "math/rand/v2"

// A state of one row is the multiset of its channels' loads, leaving out the free channels.
// Neither which agents nor which channels they are affects how it goes on.
type state struct {
	key uint64

	// The state is its parent with one more channel in use, whose load is the smallest.
	parent, load int
	used         int // channels
	transmitters int
}

// empty is the index of the state in which nobody transmits.
const empty = 0

// states lists all states of a row, each after its parent and before its parent's next child.
type states struct {
	agents, channels int
	list             []state

	// A state's key is the sum of a random code for each of its loads, so the key of a union of
	// states is the sum of their keys. The code of load 0 is 0.
	codes []uint64
	index map[uint64]int32
}

// maxStates refuses at once the shapes that would only run out of work later.
const maxStates = 8000

func listStates(agents, channels int) (*states, error) {
	s := &states{agents: agents, channels: channels, codes: make([]uint64, agents+1), index: map[uint64]int32{}}
	random := rand.NewPCG(1, 1)
	for load := 1; load <= agents; load++ {
		s.codes[load] = random.Uint64()
	}
	s.addWithDescendants(state{load: agents})
	// Two states with one key, a chance below 1e-11, would leave the index short.
	if len(s.list) > maxStates || len(s.index) < len(s.list) {
		return nil, errTooLarge
	}
	return s, nil
}

func (s *states) addWithDescendants(parent state) {
	at := len(s.list)
	s.list, s.index[parent.key] = append(s.list, parent), int32(at)
	if parent.used == s.channels {
		return
	}
	for load := 1; load <= min(parent.load, s.agents-parent.transmitters) && len(s.list) <= maxStates; load++ {
		s.addWithDescendants(state{
			key: parent.key + s.codes[load], parent: at, load: load,
			used: parent.used + 1, transmitters: parent.transmitters + load,
		})
	}
}

func (s *states) settled(at int) bool {
	return s.list[at].transmitters == s.list[at].used && s.list[at].used == min(s.agents, s.channels)
}

// A distribution lists the states that have a probability worth keeping.
type distribution []chance

type chance struct {
	key         uint64
	at          int32
	probability float64
}

// negligible probabilities are dropped. Even over the longest calculation they add up to less than 1e-12.
const negligible = 1e-24

var surelyEmpty = distribution{{probability: 1}}

// collector adds up the probabilities of the ways to reach each state. It keeps the order in
// which states turn up, so that sums do not depend on a map's order.
type collector struct {
	*states
	sums    []float64
	reached []int32
}

func (c *collector) add(key uint64, probability float64) {
	if probability < negligible {
		return
	}
	at := c.index[key]
	if c.sums[at] == 0 {
		c.reached = append(c.reached, at)
	}
	c.sums[at] += probability
}

// take returns what was added, and starts afresh.
func (c *collector) take() distribution {
	result := make(distribution, len(c.reached))
	for i, at := range c.reached {
		result[i] = chance{c.list[at].key, at, c.sums[at]}
		c.sums[at] = 0
	}
	c.reached = c.reached[:0]
	return result
}
