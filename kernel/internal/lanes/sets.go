package lanes

import (
	"math/bits"

	"github.com/hpsim/hpsim/kernel/internal/game"
	"github.com/hpsim/hpsim/kernel/internal/vector"
)

// Reading and writing one lane of the sets and planes that the routines work on.

// setWords is the size of a set.
func setWords(agents int) int { return (agents + vector.WordBits - 1) / vector.WordBits }

// countPlanes is the number of planes for counts up to most.
func countPlanes(most int64) int { return max(2, bits.Len64(uint64(most))) }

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
func laneMoments(planes []vector.Word, stride, lane, from, to int) (m game.Moments) {
	for w := from / vector.WordBits; w*vector.WordBits < to; w++ {
		who, weight := rangeWord(w, from, to), int64(1)
		for low := w; low < len(planes); low, weight = low+stride, 2*weight {
			digit := planes[low][lane] & who
			pairs := int64(bits.OnesCount32(digit))
			m.Sum += pairs * weight
			for high, shift := low+stride, 2; high < len(planes); high, shift = high+stride, shift+1 {
				pairs += int64(bits.OnesCount32(digit&planes[high][lane])) << (shift & 63)
			}
			m.Squares += float64(float64(pairs) * float64(weight) * float64(weight))
		}
	}
	return m
}
