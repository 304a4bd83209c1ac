package batch

import (
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func setOfBits(mask uint64) (s trialSet) {
	for i := range int64(64) {
		if mask>>i&1 == 1 {
			s = s.with(trialRange{i, i + 1})
		}
	}
	return s
}

func TestTrialSetsAgreeWithBitMasks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Uint64().Draw(t, "a"), rapid.Uint64().Draw(t, "b")
		check := func(operation string, got trialSet, want uint64) {
			runs := bits.OnesCount64(want &^ (want << 1))
			if !slices.Equal(got, setOfBits(want)) || len(got) != runs || got.size() != int64(bits.OnesCount64(want)) {
				t.Errorf("%s is %v, want %b", operation, got, want)
			}
		}
		check("union", setOfBits(a).union(setOfBits(b)), a|b)
		check("difference", setOfBits(a).without(setOfBits(b)), a&^b)

		n, rest, set := rapid.Int64Range(0, 64).Draw(t, "n"), a, setOfBits(a)
		for range n {
			rest &= rest - 1
		}
		check("taken", set.take(n), a&^rest)
		check("rest", set, rest)
	})
}
