package seats

import (
	"math"

	"github.com/hpsim/hpsim/kernel/internal/random"
)

// events hits each agent in each frame with one probability. It numbers these chances through the
// whole trial and draws the gap from one hit to the next, so it knows which frames have none.
type events struct {
	agents  int64
	happen  bool
	meanGap float64
	next    int64 // frame × agents + agent
}

// newEvents is for an event that has so many tries in a frame, each with the given probability.
func newEvents(agents int, probability float64, tries int) events {
	if probability == 0 {
		return events{agents: int64(agents), next: math.MaxInt64}
	}
	return events{agents: int64(agents), happen: true, meanGap: random.MeanGap(probability) / float64(tries)}
}

func (e *events) begin(source *random.Source) {
	if e.happen {
		e.next = source.Gap(e.meanGap)
	}
}

func (e *events) comeIn(frame int64) bool { return e.next < (frame+1)*e.agents }

func (e *events) nextFrame() int64 { return e.next / e.agents }

// draw lists those who are hit in a frame. No frame with a hit may have been left out.
func (e *events) draw(source *random.Source, frame int64, room []uint16) []uint16 {
	hit := room[:0]
	for ; e.comeIn(frame); e.next += 1 + source.Gap(e.meanGap) {
		hit = append(hit, uint16(e.next-frame*e.agents))
	}
	return hit
}
