package reference

import "github.com/hpsim/hpsim/kernel"

// A seeker is one agent of a protocol that gives her a seat in each frame. Seats count from 0, channel
// by channel through one slot of the frame after the other.
type seeker interface {
	forget()
	// learn tells her whether she collided on her seat, and returns her seat in the next frame.
	learn(f *frames, seat int, collided bool) int
}

// frames is the state of such a protocol.
type frames struct {
	config *kernel.Config
	random *source

	seekers  []seeker
	seat     []int  // by agent
	collided []bool // by agent: what she was told in this frame
	load     []int  // by seat: the agents on it in this frame
	idle     []int  // seats without any, in the frame that has just ended
}

func newFrames(m *Model, newSeeker func(seats int) seeker) *frames {
	c := &m.config
	f := &frames{
		config: c, random: &m.random,
		seekers: make([]seeker, c.Agents), seat: make([]int, c.Agents), collided: make([]bool, c.Agents),
		load: make([]int, c.Signals*c.Channels), idle: make([]int, 0, c.Signals*c.Channels),
	}
	for agent := range f.seekers {
		f.seekers[agent] = newSeeker(len(f.load))
	}
	return f
}

func (f *frames) anySeat() int { return f.random.upTo(len(f.load)) - 1 }

func (f *frames) start(agent int) {
	f.seekers[agent].forget()
	f.seat[agent] = f.anySeat()
}

// countLoads reports whether everyone has a seat to herself.
func (f *frames) countLoads() (settled bool) {
	clear(f.load)
	settled = true
	for _, seat := range f.seat {
		f.load[seat]++
		settled = settled && f.load[seat] == 1
	}
	return settled
}

// settleFrames is the static scenario. As with tables, no slot is spent on confirming the result.
func (m *Model) settleFrames() outcome {
	m.begin(m.config.Agents)
	for !m.frames.countLoads() {
		if m.slot+int64(m.config.Signals) > m.config.MaxSteps {
			return cutOff
		}
		for range m.config.Signals {
			if m.stopped {
				return cutOff
			}
			m.playFrameSlot()
			m.report(Played)
		}
	}
	return outcome{steps: m.slot}
}

func (m *Model) playFrameSlot() {
	c, f := &m.config, m.frames
	position := int(m.slot % int64(c.Signals))
	m.slot++
	m.signal = position + 1
	clear(m.moves)

	// Some agents start afresh, once a frame.
	if position == 0 {
		chance := 0.0
		for range c.Signals {
			chance += float64(c.Restart * (1 - chance))
		}
		for agent := range m.moves {
			if m.moves[agent].Restarted = m.restarts(agent, chance); m.moves[agent].Restarted {
				f.start(agent)
			}
		}
		f.countLoads()
	}

	// Those whose seat is in this slot transmit, and hear whether they collided.
	for agent, seat := range f.seat {
		if move := &m.moves[agent]; seat/c.Channels == position {
			move.Transmits, move.Channel, move.Busy = true, seat%c.Channels+1, f.load[seat] > 1
			move.Misinformed = m.random.chance(c.FeedbackNoise)
			f.collided[agent] = move.Busy != move.Misinformed
		}
	}

	// At the end of the frame, all choose again at once.
	if position == c.Signals-1 {
		f.idle = f.idle[:0]
		for seat, load := range f.load {
			if load == 0 {
				f.idle = append(f.idle, seat)
			}
		}
		for agent, seat := range f.seat {
			f.seat[agent] = f.seekers[agent].learn(f, seat, f.collided[agent])
			m.moves[agent].Changed = f.seat[agent] != seat
		}
	}
}
