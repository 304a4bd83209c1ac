package exact

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func (a Wide) big() *big.Int {
	n := big.NewInt(int64(a[3]))
	for i := 2; i >= 0; i-- {
		n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(a[i]))
	}
	return n
}

func TestWideAgreesWithBigInt(t *testing.T) {
	word := rapid.OneOf(rapid.Uint64(), rapid.SampledFrom([]uint64{0, 1, 1 << 63, 1<<63 + 1<<10, math.MaxUint64}))
	number := rapid.Custom(func(t *rapid.T) Wide { return Wide(rapid.SliceOfN(word, 4, 4).Draw(t, "words")) })
	modulus := new(big.Int).Lsh(big.NewInt(1), 256)
	rapid.Check(t, func(t *rapid.T) {
		a, b := number.Draw(t, "a"), number.Draw(t, "b")
		check := func(operation string, got Wide, want *big.Int) {
			if want.Sub(want, got.big()).Mod(want, modulus).Sign() != 0 {
				t.Errorf("%s is %x", operation, got)
			}
		}
		check("sum", a.Plus(b), new(big.Int).Add(a.big(), b.big()))
		check("difference", a.minus(b), new(big.Int).Sub(a.big(), b.big()))
		check("product", a.Times(b), new(big.Int).Mul(a.big(), b.big()))
		if want, _ := a.big().Float64(); a.Float() != want {
			t.Errorf("float is %x, want %x", a.Float(), want)
		}
	})
}
