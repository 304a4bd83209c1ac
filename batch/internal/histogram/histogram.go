// Package histogram counts steps in bins that hold one value each below 1024, and are no wider than
// 0.2% above. The bins are fixed, so histograms add up exactly.
package histogram

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

// A bin is named by the ten leading bits of its steps and their position, like a tiny float.
const (
	binBits       = 10
	binsPerOctave = 1 << (binBits - 1)
	// Bins is the number of bins that an int64 can fall into.
	Bins = (63 - binBits + 2) * binsPerOctave
)

// BinOf is the number of the bin that holds steps.
func BinOf(steps int64) int {
	dropped := bits.Len64(uint64(steps)|(1<<binBits-1)) - binBits
	return dropped*binsPerOctave + int(steps>>(dropped&63))
}

// Start is the least number of steps in a bin.
func Start(bin int) int64 {
	dropped := max(bin/binsPerOctave-1, 0)
	return int64(bin-dropped*binsPerOctave) << dropped
}

// Packed lists the bins that are not empty, each as two varints: the distance from the bin
// before, and the count. At two or three bytes a bin, a million cells fit in memory.
type Packed []byte

// All yields each bin's number and count. It stops early if h is malformed.
func (h Packed) All() iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		for bin, rest := 0, h; len(rest) > 0; {
			distance, n := binary.Uvarint(rest)
			if n <= 0 || distance >= uint64(Bins-bin) {
				return
			}
			count, m := binary.Uvarint(rest[n:])
			if m <= 0 {
				return
			}
			bin, rest = bin+int(distance), rest[n+m:]
			if !yield(bin, int64(count)) {
				return
			}
		}
	}
}

// Pack empties counts, which starts at the bin numbered first, into a histogram.
func Pack(h Packed, first int, counts []int64) Packed {
	previous := 0
	for i, count := range counts {
		if count != 0 {
			h = binary.AppendUvarint(binary.AppendUvarint(h, uint64(first+i-previous)), uint64(count))
			previous, counts[i] = first+i, 0
		}
	}
	return h
}

// Merge adds two histograms whose steps all lie within least..most.
func Merge(a, b Packed, least, most int64) Packed {
	first := BinOf(least)
	var onStack [4096]int64
	var counts []int64
	if n := BinOf(most) - first + 1; n <= len(onStack) {
		counts = onStack[:n]
	} else {
		counts = make([]int64, n)
	}
	for _, h := range [...]Packed{a, b} {
		for bin, count := range h.All() {
			counts[bin-first] += count
		}
	}
	return Pack(make(Packed, 0, max(len(a), len(b))+8), first, counts)
}
