package theory

import (
	"context"
	"errors"
	"fmt"
)

// ErrOutOfReach is wrapped by the error for a valid row that would take too long to solve.
var ErrOutOfReach = errors.New("out of reach")

var (
	errTooLarge = fmt.Errorf("%w: the Markov chain is too large", ErrOutOfReach)
	errTooSlow  = fmt.Errorf("%w: the Markov chain settles too slowly for its size, as when p is near 0 or 1", ErrOutOfReach)
)

// budget limits work by counting it. A clock would give other answers on other machines.
type budget struct {
	ctx       context.Context
	left      int64
	exhausted error
}

func (b *budget) spend(work int) error {
	if b.left -= int64(work); b.left < 0 {
		return b.exhausted
	}
	return b.ctx.Err()
}

// Each of these is a second or two.
const (
	maxCombinations = 60_000_000    // of two outcomes, in building the chain
	maxProducts     = 2_000_000_000 // of a transition and a probability, in running it
)

// chain is the Markov chain of one row, which takes a step whenever its signal value comes up.
// With one channel it is the paper's Definition 7.
type chain struct {
	start distribution
	next  []transitions // by state, and none for the settled one
}

type transitions struct {
	to          []int32
	probability []float64
}

// builder finds transitions from their two independent parts: who stays on the channels in use,
// and who arrives on the free ones.
type builder struct {
	collector
	budget
	stayers  []distribution         // by load: what is left of one channel's transmitters
	arrivals map[int][]distribution // by free channels and monitors: the loads they create

	monitorAll bool
}

func buildChain(ctx context.Context, agents, channels int, p float64, monitorAll bool) (*chain, error) {
	states, err := listStates(agents, channels)
	if err != nil {
		return nil, err
	}
	b := builder{
		collector: collector{states: states, sums: make([]float64, len(states.list))},
		budget:    budget{ctx, maxCombinations, errTooLarge},
		arrivals:  map[int][]distribution{}, monitorAll: monitorAll,
	}
	if err := b.findStayers(p); err != nil {
		return nil, err
	}
	// Everyone picks a channel at the start, just as monitors do when all are free.
	c := &chain{start: b.arriving(channels, agents), next: make([]transitions, len(states.list))}

	// staying[n] is what is left of the state's n busiest channels. Given the order of the
	// states, all but the last are known from its ancestors.
	staying := make([]distribution, min(agents, channels)+1)
	staying[0] = surelyEmpty
	for at, s := range states.list {
		if at != empty {
			if staying[s.used], err = b.union(staying[s.used-1], b.stayers[s.load]); err != nil {
				return nil, err
			}
		}
		if states.settled(at) {
			continue
		}
		next, err := b.union(staying[s.used], b.arriving(channels-s.used, agents-s.transmitters))
		if err != nil {
			return nil, err
		}
		c.next[at] = pack(next)
	}
	return c, nil
}

// findStayers builds the binomial distributions, one transmitter at a time.
func (b *builder) findStayers(p float64) error {
	b.stayers = []distribution{surelyEmpty}
	for range b.agents {
		fewer := b.stayers[len(b.stayers)-1]
		if err := b.spend(4 * len(fewer)); err != nil {
			return err
		}
		for _, c := range fewer {
			b.add(c.key, float64(c.probability*p))
			b.add(b.codes[b.list[c.at].transmitters+1], float64(c.probability*(1-p)))
		}
		b.stayers = append(b.stayers, b.take())
	}
	b.add(b.codes[1], 1) // a lone transmitter has no collision
	b.stayers[1] = b.take()
	return nil
}

// arriving is the distribution of the loads on the free channels, once each monitor has tried one
// of all the channels or, if she senses them all, one of the free ones.
func (b *builder) arriving(free, monitors int) distribution {
	known, tried := b.arrivals[free], b.channels
	if b.monitorAll && free > 0 {
		tried = free
	}
	if known == nil {
		known = []distribution{surelyEmpty}
	}
	for len(known) <= monitors {
		for _, c := range known[len(known)-1] {
			each := c.probability / float64(tried)
			b.add(c.key, float64(each*float64(tried-free)))
			b.add(c.key+b.codes[1], float64(each*float64(free-b.list[c.at].used)))
			for at := int(c.at); at != empty; at = b.list[at].parent {
				load := b.list[at].load
				b.add(c.key-b.codes[load]+b.codes[load+1], each)
			}
		}
		known = append(known, b.take())
	}
	b.arrivals[free] = known
	return known[monitors]
}

// union is the distribution of two independent sets of channels taken together.
func (b *builder) union(first, second distribution) (distribution, error) {
	if err := b.spend(len(first) * len(second)); err != nil {
		return nil, err
	}
	for _, x := range first {
		for _, y := range second {
			b.add(x.key+y.key, float64(x.probability*y.probability))
		}
	}
	return b.take(), nil
}

func pack(d distribution) transitions {
	t := transitions{make([]int32, len(d)), make([]float64, len(d))}
	for i, c := range d {
		t.to[i], t.probability[i] = c.at, c.probability
	}
	return t
}

// average is the mean of a value of the next state.
func (t transitions) average(values []float64) float64 {
	sum := 0.0
	for i, to := range t.to {
		sum += float64(t.probability[i] * values[to])
	}
	return sum
}
