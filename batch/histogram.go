package batch

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

// Bin counts the trials that took from Steps steps up to the start of the next possible bin.
// Bins hold one value each below 1024 steps, and are no wider than 0.2% above.
type Bin struct {
	Steps int64 `json:"steps"`
	Count int64 `json:"count"`
}

// A bin is named by the ten leading bits of its steps and their position, like a tiny float.
const (
	binBits       = 10
	binsPerOctave = 1 << (binBits - 1)
	binCount      = (63 - binBits + 2) * binsPerOctave
)

func binOf(steps int64) int {
	dropped := bits.Len64(uint64(steps)|(1<<binBits-1)) - binBits
	return dropped*binsPerOctave + int(steps>>(dropped&63))
}

func binStart(bin int) int64 {
	dropped := max(bin/binsPerOctave-1, 0)
	return int64(bin-dropped*binsPerOctave) << dropped
}

// histogram lists the bins that are not empty, each as two varints: the distance from the bin
// before, and the count. At two or three bytes a bin, a million cells fit in memory.
type histogram []byte

// all yields each bin's number and count. It stops early if h is malformed.
func (h histogram) all() iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		for bin, rest := 0, h; len(rest) > 0; {
			distance, n := binary.Uvarint(rest)
			if n <= 0 || distance >= uint64(binCount-bin) {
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

// packBins empties counts, which starts at the bin numbered first, into a histogram.
func packBins(h histogram, first int, counts []int64) histogram {
	previous := 0
	for i, count := range counts {
		if count != 0 {
			h = binary.AppendUvarint(binary.AppendUvarint(h, uint64(first+i-previous)), uint64(count))
			previous, counts[i] = first+i, 0
		}
	}
	return h
}

// mergeHistograms adds two histograms whose steps all lie within least..most.
func mergeHistograms(a, b histogram, least, most int64) histogram {
	first := binOf(least)
	var onStack [4096]int64
	var counts []int64
	if n := binOf(most) - first + 1; n <= len(onStack) {
		counts = onStack[:n]
	} else {
		counts = make([]int64, n)
	}
	for _, h := range [...]histogram{a, b} {
		for bin, count := range h.all() {
			counts[bin-first] += count
		}
	}
	return packBins(make(histogram, 0, max(len(a), len(b))+8), first, counts)
}
