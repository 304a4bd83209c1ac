package grid

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var (
	wholes = &Domain{Whole: true, Max: math.MaxInt64, Variables: N | C | K}
	reals  = &Domain{Min: -1e6, Max: 1e6, Variables: N | C | K}
	counts = &Domain{Whole: true, Min: 1, Max: 65536, Variables: N}
	inside = &Domain{Max: 1, Open: true}
)

// values expands text with N = 10, C = 5 and K = 64.
func values(text string, domain *Domain) (all []Number, err error) {
	list, err := Parse(text, domain)
	if err != nil {
		return nil, err
	}
	err = list.Each(domain, &Variables{10, 5, 64}, func(n Number) error {
		if all = append(all, n); len(all) > MaxValues {
			return errors.New("enough")
		}
		return nil
	}, func(reason error) error { return reason })
	return all, err
}

var wholeCases = map[string][]int64{
	"64":                                 {64},
	"1,N/2,N":                            {1, 5, 10},
	" 1 , n / 2 ,\u00a0k ":               {1, 5, 64},
	"1e6,1_000_000,1M,1.5M,2G":           {1e6, 1e6, 1e6, 1.5e6, 2e9},
	`"8"`:                                {8},
	`'8,16'`:                             {8, 16},
	`"8", "16"`:                          {8, 16},
	"[8, 16]":                            {8, 16},
	"008":                                {8},
	"64.0":                               {64},
	"9223372036854775807":                {math.MaxInt64},
	"9007199254740993..9007199254740995": {9007199254740993, 9007199254740994, 9007199254740995},
	"3..5":                               {3, 4, 5},
	"3 .. 3":                             {3},
	"1..10:4":                            {1, 5, 9},
	"5..1:-2":                            {5, 3, 1},
	"N/4..N/2":                           {2, 3, 4, 5},
	"N/4..N:N/4":                         {2, 5, 7, 10},
	"8..256:x2":                          {8, 16, 32, 64, 128, 256},
	"8..255 : X 2":                       {8, 16, 32, 64, 128},
	"8..41:x1.5":                         {8, 12, 18, 27, 40},
	"16..2:x1/2":                         {16, 8, 4, 2},
	"1..999999999999:x1000":              {1, 1e3, 1e6, 1e9},
	"1,4..6,8..32:x2":                    {1, 4, 5, 6, 8, 16, 32},
	"min(N,4),max(1,C,2)":                {4, 5},
	"min(2,N)..max(3,1)":                 {2, 3},
	"2*log2(N)":                          {6},
	"0.29*100":                           {29},
	"floor(0.29*100)":                    {29},
	"ceil(0.07*100)":                     {7},
	"round(1.005*100)":                   {101},
	"(1-0.9999)*10000":                   {1},
	"2^log2(N)":                          {10},
	"25%*K":                              {16},
	"1734567890123456789+1,1734567890123456789+2":                   {1734567890123456790, 1734567890123456791},
	"1734567890123456789+N*C,2^63-1,2^62+log2(K)":                   {1734567890123456839, math.MaxInt64, 4611686018427387910},
	"1734567890123456789-1734567890123456780":                       {9},
	"1.734567890123456789e18,9007199254740993.0,9007199254.740993M": {1734567890123456789, 9007199254740993, 9007199254740993},
	"(2^60+3)/2,ceil((2^60+3)/2),round(2^60+0.5),max(2^60,2^60+1)":  {1<<59 + 1, 1<<59 + 2, 1<<60 + 1, 1<<60 + 1},
	"-(1-2^60),2^61*2^-1+1":                                         {1<<60 - 1, 1<<60 + 1},
	"2^60+1..2^60+N:4":                                              {1<<60 + 1, 1<<60 + 5, 1<<60 + 9},
	"2^58+1..2^62:x3":                                               {1<<58 + 1, 3<<58 + 3, 9<<58 + 9},
	"N−1,2×N":                                                       {9, 20},
}

func TestWholeValues(t *testing.T) {
	for text, want := range wholeCases {
		all, err := values(text, wholes)
		var got []int64
		for _, n := range all {
			got = append(got, n.Whole)
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

var realCases = map[string][]float64{
	"0.2..0.3:0.025":                     {0.2, 0.225, 0.25, 0.275, 0.3},
	"0.4..0.6:0.05":                      {0.4, 0.45, 0.5, 0.55, 0.6},
	"0.1..0.75:0.2":                      {0.1, 0.3, 0.5, 0.7},
	"0.3..0:-0.1":                        {0.3, 0.2, 0.1, 0},
	".1...3:.1":                          {0.1, 0.2, 0.3},
	"1..3":                               {1, 2, 3},
	"1/3..1:1/3":                         {1. / 3, 2. / 3, 1},
	"1e-6..1e-1:x10":                     {1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1},
	"3e-30..3e-28:x10":                   {3e-30, 3e-29, 3e-28},
	"0.1..0.001:x0.1":                    {0.1, 0.01, 0.001},
	"0.1..1:x3":                          {0.1, 0.3, 0.9},
	"0,1e-3,1E-2":                        {0, 0.001, 0.01},
	"1+2*3,(1+2)*3":                      {7, 9},
	"8-2-1,8/2/2":                        {5, 2},
	"2^3^2,-2^2,2^-1":                    {512, -4, 0.5},
	"2*-3^2,2^-1*4":                      {-18, 2},
	"1%,0.7 %,1e-2%,2*5%":                {0.01, 0.007, 0.0001, 0.1},
	"0,1%,10%":                           {0, 0.01, 0.1},
	"1%..3%:1%":                          {0.01, 0.02, 0.03},
	"0.1*3,1-0.9,1-0.999999,3/N":         {0.3, 0.1, 1e-6, 0.3},
	"0.010000000000000005,0.30000000001": {0.01, 0.30000000001},
	"0.3-0.1*3,0.1*3-0.3,0.7-0.07*N":     {0, 0, 0},
	"1-0.9999999,1-0.999999997,1e-19/N":  {1e-7, 3e-9, 1e-20},
	"1-2/3,0.1/0.3,1/7/11":               {1. / 3, 1. / 3, 1. / 77},
	"1e-4..1e-2:x10^0.5":                 {1e-4, 3.16227766017e-4, 1e-3, 3.16227766017e-3, 1e-2},
	"curve(-1,2,4),curve(0.25,2,4),curve(1,2,4),curve(9,2,4)": {2, 2.5, 4, 4},
	"curve(C/N,0,7,1),curve(0.75,0,N,C)":                      {7, 7.5},
	"7/2":                                                     {3.5},
	"sqrt(K),LOG2(K),ln(1),round(2.5)":                        {8, 6, 0, 3},
}

func TestRealValues(t *testing.T) {
	for text, want := range realCases {
		all, err := values(text, reals)
		var got []float64
		for _, n := range all {
			got = append(got, n.Real)
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestNoNegativeZero(t *testing.T) {
	if all, err := values("-1*0", reals); err != nil || math.Signbit(all[0].Real) {
		t.Errorf("got %v, %v", all, err)
	}
}

var refusals = []struct {
	text   string
	domain *Domain
	cause  string
}{
	{"", counts, "no value"},
	{"1,,2", counts, "missing next to a comma"},
	{"1,", counts, "missing next to a comma"},
	{"1,024", counts, "leading zero: a comma separates values"},
	{"1,000,000", wholes, "leading zero"},
	{"0,05", reals, "leading zero"},
	{"0,5", inside, "a comma separates values: write 0.5"},
	{"0,1..0,9:0,1", inside, "a comma separates values"},
	{"200K", wholes, "a thousand, or K?"},
	{"200k", wholes, "a thousand, or K?"},
	{"2N", wholes, "2*N"},
	{"2.5", counts, "not a whole number"},
	{"1..3:0.5", counts, "not a whole number"},
	{"0", counts, "the least is 1"},
	{"-3", counts, "the least is 1"},
	{"65537", counts, "limit of 65536"},
	{"1e30", counts, "limit of 65536"},
	{"9223372036854775808", wholes, "limit of 9223372036854775807"},
	{"1..1e9", counts, "limit of 65536"},
	{"1e999", reals, "past the limit"},
	{"1e-999", reals, "too small"},
	{"0x10", counts, "not a number"},
	{"1.2.3", reals, "not a number"},
	{"1", inside, "strictly between 0 and 1"},
	{"nan", reals, "unknown name"},
	{"0/0", reals, "not a number"},
	{"1/0", reals, "does not lie between"},
	{"sqrt(-N)", wholes, "with N = 10: the value is not a number"},
	{"N/20", counts, "with N = 10: 0 is too small"},
	{"1..5:0", counts, "step is 0"},
	{"0.1..0.5:0", inside, "step is 0"},
	{"1..N:N-10", counts, "with N = 10: the step is 0"},
	{"1..8:x1", counts, "never end"},
	{"1..8:x0", counts, "never end"},
	{"1..8:x-2", counts, "never end"},
	{"1..8:1/0", counts, "step is +Inf"},
	{"0..8:x2", wholes, "above 0"},
	{"5..1", counts, "empty"},
	{"1..5:-1", counts, "empty"},
	{"0.5..0.49:0.1", inside, "empty"},
	{"8..256:x0.5", counts, "empty"},
	{"20..N", counts, "empty"},
	{"0.1..0.9", inside, "needs a step"},
	{"0.1..0.9:1e-300", inside, "limit of 1000000 cells"},
	{"0..1e6", wholes, "limit of 1000000 cells"},
	{"1..2:x1.0000001", reals, "limit of 1000000 cells"},
	{"1..", counts, "FROM..TO"},
	{"..5", counts, "FROM..TO"},
	{"1...5", counts, "FROM..TO"},
	{"1..5:", counts, "FROM..TO"},
	{"1..2..3", counts, "FROM..TO"},
	{"1:10", counts, "FROM..TO"},
	{"1;2", counts, "commas"},
	{"8 16", counts, "not a number, range or expression"},
	{"K", counts, "channels may use N"},
	{"f", wholes, "only a rule"},
	{"log(N)", counts, "did you mean log2?"},
	{"abs(N)", counts, "unknown name"},
	{"log2", counts, "is a function"},
	{"N(2)", counts, "not a function"},
	{"sqrt(1,2)", counts, "one argument"},
	{"min(1)", counts, "two or more"},
	{"N//2", counts, "not a number, range or expression"},
	{"N/*2", counts, "not a number, range or expression"},
	{"N**2", counts, "with ^"},
	{"7%2", counts, "the operators are"},
	{"200%", counts, "say of what"},
	{"0,5%", reals, "write 0.5% for one value, or 0%,5% for two"},
	{"1,5%,10%", reals, "ambiguous"},
	{"1%%", reals, "the operators are"},
	{"2^60*sqrt(2)", wholes, "last digit"},
	{"2^60+ln(N)", wholes, "last digit"},
	{"2^60..2^61:x1.5", wholes, "last digit"},
	{"2^60..2^60+9:N/4", wholes, "last digit"},
	{"2^63", wholes, "past the limit"},
	{"9^9^9", wholes, "past the limit"},
	{"9007199254740993.5", wholes, "not a whole number"},
	{"curve(0.5,1)", reals, "two or more heights"},
	{"curve(0/0,1,2)", reals, "not a number"},
	{"N-10..1:-1", counts, "empty with N = 10"},
	{"1..N-10:x2", counts, "empty with N = 10"},
	{"N%2", counts, "the operators are"},
	{"(N", counts, "parentheses"},
	{"N)(", counts, "parentheses"},
	{strings.Repeat("(", 65) + "1" + strings.Repeat(")", 65), counts, "limit of 64"},
	{strings.Repeat("-", 100) + "1", counts, "limit of 64"},
	{strings.Repeat("1^", 100) + "1", counts, "limit of 64"},
	{strings.Repeat("1+", 1000) + "1", counts, "limit of 2000"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, err := values(c.text, c.domain); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s: got %v, want %q", Quote(c.text), err, c.cause)
		}
	}
}

func TestLimitsAreReachable(t *testing.T) {
	for text, want := range map[string]int{
		strings.Repeat("(", 64) + "1" + strings.Repeat(")", 64):     1,
		strings.Repeat("sqrt(", 64) + "1" + strings.Repeat(")", 64): 1,
		"1..1e6": MaxValues,
	} {
		if all, err := values(text, wholes); err != nil || len(all) != want {
			t.Errorf("%s: got %d values, %v", Quote(text), len(all), err)
		}
	}
}

func TestDecimalRangesAgreeWithRationals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		places := rapid.IntRange(4, 30).Draw(t, "places")
		from, step := rapid.Int64Range(0, 1e9).Draw(t, "from"), rapid.Int64Range(1, 1e6).Draw(t, "step")
		steps := rapid.Int64Range(0, 50).Draw(t, "steps")
		to := from + steps*step + rapid.Int64Range(0, step-1).Draw(t, "rest")
		got, err := values(fmt.Sprintf("%[1]de-%[4]d..%[2]de-%[4]d:%[3]de-%[4]d", from, to, step, places), reals)
		if err != nil || int64(len(got)) != steps+1 {
			t.Fatalf("got %d values, %v", len(got), err)
		}
		unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
		for i, n := range got {
			if want, _ := new(big.Rat).SetFrac(big.NewInt(from+int64(i)*step), unit).Float64(); n.Real != want {
				t.Fatalf("value %d is %v, want %v", i, n.Real, want)
			}
		}
	})
}

func TestRangesWithInexactStepsReachTheirEnd(t *testing.T) {
	for n := 1; n <= 200; n++ {
		for _, text := range []string{"0..1:1/%d", "1e-6..1:x1e6^(1/%d)"} {
			text = fmt.Sprintf(text, n)
			if all, err := values(text, reals); err != nil || len(all) != n+1 || all[n].Real != 1 {
				t.Fatalf("%s: got %v, %v", text, all, err)
			}
		}
	}
}

func TestFinerRangesHoldTheCoarserOnes(t *testing.T) {
	for _, pair := range [][2]string{
		{"1e-9..1:x10^0.5", "1e-9..1:x10^0.1"}, {"1e-9..1:x10^(1/3)", "1..1e-9:x10^(-1/6)"},
		{"0..1:1/7", "0..1:1/21"}, {"2^-20..1:x2", "2^-20..1:xsqrt(2)"}, {"10^-3.5,10^-2.25", "1e-6..1:x10^0.25"},
	} {
		coarse, errCoarse := values(pair[0], reals)
		fine, errFine := values(pair[1], reals)
		if err := errors.Join(errCoarse, errFine); err != nil {
			t.Fatal(err)
		}
		for _, n := range coarse {
			if !slices.ContainsFunc(fine, func(m Number) bool { return m.Real == n.Real }) {
				t.Errorf("%s lacks the %v of %s", pair[1], n.Real, pair[0])
			}
		}
	}
}

func TestRoundKeepsWhatPeopleType(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fraction := float64(rapid.IntRange(1, 1000).Draw(t, "p")) / float64(rapid.IntRange(1, 1000).Draw(t, "q"))
		typed := decimal{digits: rapid.Int64Range(1, 1e9).Draw(t, "digits"), exponent: rapid.IntRange(-40, -4).Draw(t, "exponent")}.float()
		for _, x := range []float64{fraction, typed} {
			if Round(x) != x || Round(math.Nextafter(x, 0)) != x {
				t.Fatalf("%v became %v, and its neighbour %v", x, Round(x), Round(math.Nextafter(x, 0)))
			}
		}
	})
	if all, err := values("1-1e-14", inside); err != nil || all[0].Real != 1-1e-14 {
		t.Errorf("next to an open end: %v, %v", all, err)
	}
}

func FuzzList(f *testing.F) {
	for text := range wholeCases {
		f.Add(text)
	}
	for text := range realCases {
		f.Add(text)
	}
	for _, c := range refusals {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, domain := range []*Domain{wholes, reals, counts, inside} {
			all, err := values(text, domain)
			if err == nil && len(all) == 0 {
				t.Fatal("neither a value nor an error")
			}
			for _, n := range all {
				if err := domain.check(n); err != nil {
					t.Fatalf("a value outside the domain came through: %v", err)
				}
				if again := domain.round(n); again.Real != n.Real {
					t.Fatalf("%v is rounded again, to %v", n.Real, again.Real)
				}
			}
		}
	})
}
