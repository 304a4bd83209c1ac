package game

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
