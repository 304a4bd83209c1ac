package batch

// Fits reports whether t could have come from that many shards of the same split as s. If it could
// not, adding the trials of s to it makes a tally that overlaps with those of the other shards.
func (s Shard) Fits(t *Tally, shards int) bool {
	if s.Count <= 1 || t.gaveUp {
		return true
	}
	rest := t.done
	for ; shards > 0 && len(rest) > 0; shards-- {
		rest = rest.without(s.trials(s.seatOf(rest[0].first), rest.end()))
	}
	return len(rest) == 0
}

// seatOf is the seat that a trial is dealt to.
func (s Shard) seatOf(trial int64) int64 {
	seats := int64(s.Count)
	for dealt := int64(0); ; dealt += runLength(dealt) {
		if seat := (trial - dealt*seats) / runLength(dealt); seat < seats {
			return seat
		}
	}
}
