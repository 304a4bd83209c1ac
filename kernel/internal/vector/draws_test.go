package vector

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// Package kernel tests that all paths give the same bits, so these use the portable one.
var wholeBlock = Block{Portable, Lanes}

var arena Arena

func seeded(count int) []Word {
	random, words := rand.New(rand.NewPCG(1, uint64(count))), arena.Words(count)
	for i := range Flatten(words) {
		Flatten(words)[i] = random.Uint32()
	}
	return words
}

func everyone(count int) []Word {
	words := arena.Words(count)
	for i := range words {
		words[i].Fill(math.MaxUint32)
	}
	return words
}

// number reads an agent's number from planes.
func number(planes []Word, words, lane, agent int) (n int) {
	for plane := range len(planes) / words {
		n |= int(planes[plane*words+agent/WordBits][lane]>>(agent%WordBits)&1) << plane
	}
	return n
}

func near(t *testing.T, what string, hits, tries int, p float64) {
	t.Helper()
	if want := float64(tries) * p; math.Abs(float64(hits)-want) > 4.5*math.Sqrt(want*(1-p))+1e-3 {
		t.Errorf("%s: %d of %d, want about %.1f", what, hits, tries, want)
	}
}

func TestTheStreamIsSfc32(t *testing.T) {
	coins := Coins{Random: seeded(4), Who: everyone(5), Out: arena.Words(5), Leading: Digits(1, 1)}
	const lane = 9
	a, b, c, counter := coins.Random[0][lane], coins.Random[1][lane], coins.Random[2][lane], coins.Random[3][lane]
	coins.Run(wholeBlock)
	for i, word := range coins.Out {
		want := a + b + counter
		a, b, c, counter = b^b>>9, c+c<<3, bits.RotateLeft32(c, 21)+want, counter+1
		if word[lane] != want {
			t.Fatalf("output %d is %#x, want %#x", i, word[lane], want)
		}
	}
}

func TestLabelsAreUniform(t *testing.T) {
	const words, rounds = 3, 60
	for _, bound := range []int{3, 8, 17, 23} {
		labels := Labels{Random: seeded(4), Labels: arena.Words(words * LabelPlanes(bound)), Who: everyone(words), Except: arena.Words(words), Bound: LabelBound(bound)}
		counts, equal := make([]int, bound), 0
		for range rounds {
			labels.Run(wholeBlock)
			for lane := range Lanes {
				for agent := range words * WordBits {
					counts[number(labels.Labels, words, lane, agent)]++
					// Agents a word apart take turns with the same random bits.
					if agent < WordBits && number(labels.Labels, words, lane, agent) == number(labels.Labels, words, lane, agent+WordBits) {
						equal++
					}
				}
			}
		}
		for _, count := range counts {
			near(t, "a label", count, rounds*Lanes*words*WordBits, 1/float64(bound))
		}
		near(t, "equal labels", equal, rounds*Lanes*WordBits, 1/float64(bound))
	}
}

func TestBitsAreSetAtTheirRate(t *testing.T) {
	out := arena.Words(2001)
	check := func(what string, routine interface{ Run(Block) }, p float64) {
		routine.Run(wholeBlock)
		set, empty := 0, 0
		for _, word := range Flatten(out) {
			set += bits.OnesCount32(word)
			if word == 0 {
				empty++
			}
		}
		near(t, what, set, len(out)*Lanes*WordBits, p)
		near(t, what+", empty words", empty, len(out)*Lanes, math.Pow(1-p, WordBits))
	}
	for _, p := range []float64{1e-4, 0.01, MostRare, 0.3, 0.5, 0.97, 1} {
		coins := Coins{Random: seeded(4), Who: everyone(len(out)), Out: out}
		coins.Leading, coins.Rest = CoinDigits(p)
		check("coins", &coins, p)
		if p <= MostRare {
			check("rare events", &RareEvents{Random: seeded(4), Out: out, Odds: DartOdds(p)}, p)
		}
	}
}

func TestRuleCoinsFollowEachCardinality(t *testing.T) {
	const words, rounds = 2, 200
	for _, planes := range []int{2, 5, 6, 8} {
		rule, chances := rand.New(rand.NewPCG(3, 4)), make([]uint64, 1<<planes)
		for f := range chances {
			chances[f] = []uint64{rule.Uint64(), 0, math.MaxUint64, rule.Uint64()}[rule.IntN(4)]
		}
		coins := RuleCoins{
			Random: seeded(4), Who: everyone(words), Out: arena.Words(words), Cardinality: seeded(words * planes),
			Rule: RuleDigits(chances, planes), Classes: RuleClasses(planes), Scratch: arena.Scratch(RuleScratch(planes)),
		}
		hits, tries := make([]int, len(chances)), make([]int, len(chances))
		for range rounds {
			coins.Run(wholeBlock)
			for i := range Lanes * words * WordBits {
				f := number(coins.Cardinality, words, i%Lanes, i/Lanes)
				hits[f], tries[f] = hits[f]+number(coins.Out, words, i%Lanes, i/Lanes), tries[f]+1
			}
		}
		for f, chance := range chances {
			near(t, "a cardinality", hits[f], tries[f], float64(chance)/0x1p64)
		}
	}
}
