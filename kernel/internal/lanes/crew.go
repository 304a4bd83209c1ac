package lanes

import (
	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// Team is the number of trials that share a lane and its random stream in the sliced layout. In any layout they
// are always the same ones, from a multiple of their number on, and all are played even if only some are wanted.
const Team = vector.WordBits

// crew is the trials that start and end together, in an engine whose lanes keep step.
type crew struct {
	*lanes
	first  int      // their first element of the outcomes
	places []uint16 // of each: its place in the team times vector.Lanes, plus its lane
	unpack vector.Unpack
}

func newCrew(l *lanes) crew {
	c := crew{lanes: l, places: make([]uint16, 0, l.team*vector.Lanes)}
	if l.sliced {
		// One vector at a time waits for the fewest trials, and keeps least in the cache.
		c.places, c.unpack.Out = make([]uint16, 0, max(l.block.Path.Width(), 4)*Team), l.arena.Words(Team)
	}
	return c
}

// next seeds the lanes with the trials that follow the last crew's, and reports whether there are any.
func (c *crew) next(j *game.Block, first int) bool {
	places, lane, team := c.places[:0], -1, int64(c.team)
	leader := -team // the first trial of the lane's team
	for i := first; i < j.Count && len(places) < cap(places); i++ {
		trial := j.Trial(i)
		if uint64(trial-leader) >= uint64(team) {
			if (lane+1)*c.team == cap(places) {
				break
			}
			lane, leader = lane+1, trial/team*team
			c.seed(lane, j.Key.Source(trial/team))
		}
		places = append(places, uint16(int(trial-leader)*vector.Lanes+lane))
	}
	c.first, c.places, c.block.Lanes = first, places, lane+1
	return lane >= 0
}

func (c *crew) end() int { return c.first + len(c.places) }

func (c *crew) newMoments() []game.Moments { return make([]game.Moments, cap(c.places)) }

// sum gives each trial the moments of the counts of the agents from to to-1, in planes that lie stride
// words apart.
func (c *crew) sum(moments []game.Moments, planes []vector.Word, stride, from, to int) {
	moments = moments[:len(c.places)]
	if !c.sliced {
		for i, place := range c.places {
			first := int(place/vector.Lanes) * c.rules.Agents
			moments[i] = laneMoments(planes, stride, int(place%vector.Lanes), first+from, first+to)
		}
		return
	}
	clear(moments)
	for agent := from; agent < to; agent++ {
		counts := c.numbers(planes[agent:], stride)
		for i, place := range c.places {
			moments[i].Add(int64(counts[place%(Team*vector.Lanes)]))
		}
	}
}

// numbers unpacks one count in the sliced layout, by place.
func (c *crew) numbers(planes []vector.Word, stride int) *[Team * vector.Lanes]uint32 {
	c.unpack.Low, c.unpack.Stride = planes, stride
	c.unpack.Run(c.block)
	return (*[Team * vector.Lanes]uint32)(vector.Flatten(c.unpack.Out))
}
