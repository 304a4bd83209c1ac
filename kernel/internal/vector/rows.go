package vector

// Gather copies into row, for each lane, the words of table that start at that lane's offset.
// It is plain Go on every path: the CPUs' own gathers are no faster, and on many far slower.
func Gather(block Block, row, table []Word, offsets *Word) {
	lanes := offsets[:block.Lanes]
	for ; len(row) >= 4; row, table = row[4:], table[4:] {
		dst := (*[4]Word)(row)
		for lane, offset := range lanes {
			src := (*[4]Word)(table[offset:])
			dst[0][lane], dst[1][lane], dst[2][lane], dst[3][lane] = src[0][lane], src[1][lane], src[2][lane], src[3][lane]
		}
	}
	for i := range row {
		dst, src := &row[i], table[i:]
		for lane, offset := range lanes {
			dst[lane] = src[offset][lane]
		}
	}
}

// Scatter copies row back to where Gather took it from.
func Scatter(block Block, row, table []Word, offsets *Word) {
	lanes := offsets[:block.Lanes]
	for ; len(row) >= 4; row, table = row[4:], table[4:] {
		src := (*[4]Word)(row)
		for lane, offset := range lanes {
			dst := (*[4]Word)(table[offset:])
			dst[0][lane], dst[1][lane], dst[2][lane], dst[3][lane] = src[0][lane], src[1][lane], src[2][lane], src[3][lane]
		}
	}
	for i := range row {
		src, dst := &row[i], table[i:]
		for lane, offset := range lanes {
			dst[offset][lane] = src[lane]
		}
	}
}
