package game

import "math/bits"

// A branch on a random draw is mispredicted so often that arithmetic is faster.

// OneIf is 1 or 0.
func OneIf(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// AppendIf is append if wanted is 1, without a branch. The list needs room either way.
func AppendIf(list []uint16, value uint16, wanted uint64) []uint16 {
	list = list[:len(list)+1]
	list[len(list)-1] = value
	return list[:len(list)-1+int(wanted)]
}

// NthBit is the place of the bit that has n set bits below it. It counts all eight bytes at once.
func NthBit(word uint64, n int) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	counts := word - word>>1&(0x55*ones)
	counts = counts&(0x33*ones) + counts>>2&(0x33*ones)
	sums := (counts + counts>>4) & (0x0f * ones) * ones
	place := ((uint64(n)*ones | tops) - sums) & tops >> 7 * ones >> 56 * 8
	return int(place) + int(nthInByte[uint8(word>>(place&63))][(n-int(uint8(sums<<8>>(place&63))))&7])
}

var nthInByte = func() (places [256][8]uint8) {
	for value := range places {
		for n, rest := 0, uint8(value); rest != 0; n, rest = n+1, rest&(rest-1) {
			places[value][n] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return places
}()
