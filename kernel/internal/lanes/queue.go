package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/vector"
)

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
