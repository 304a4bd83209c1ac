package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// tick is a labelled value. Its exponent, if any, is set raised after the text.
type tick struct {
	value          float64
	text, exponent string
}

const exponentSize = 0.75 * tickSize

func (t tick) width() float64 {
	return textWidth(t.text, tickSize) + textWidth(t.exponent, exponentSize)
}

func (s *sheet) writeTick(t tick, baseline spot, align float64) {
	baseline.x -= align * t.width()
	s.labels = append(s.labels, label{text: t.text, at: baseline, size: tickSize})
	if t.exponent != "" {
		raised := spot{baseline.x + textWidth(t.text, tickSize), baseline.y - 0.4*tickSize}
		s.labels = append(s.labels, label{text: t.exponent, at: raised, size: exponentSize})
	}
}

// ticks picks the densest round values whose labels stay apart on an axis of the given length.
// A label needs room(tick) along it.
func (s *scale) ticks(length float64, room func(tick) float64) []tick {
	var chosen []tick
	for _, values := range s.tickChoices() {
		if len(values) < 2 && chosen != nil {
			continue
		}
		chosen = labelTicks(values, s.Log)
		crowded := false
		for i := 1; i < len(chosen) && !crowded; i++ {
			a, b := chosen[i-1], chosen[i]
			crowded = (s.place(b.value)-s.place(a.value))*length < (room(a)+room(b))/2
		}
		if !crowded {
			return s.withZero(chosen, length, room)
		}
	}
	return s.withZero(chosen[:min(1, len(chosen))], length, room)
}

func (s *scale) withZero(ticks []tick, length float64, room func(tick) float64) []tick {
	if !s.zero {
		return ticks
	}
	zero := tick{text: "0"}
	for len(ticks) > 0 && (s.place(ticks[0].value)-zeroPlace)*length < (room(zero)+room(ticks[0]))/2-gap {
		ticks = ticks[1:]
	}
	return slices.Insert(ticks, 0, zero)
}

// tickChoices lists sets of values in the order of preference, which is from dense to sparse.
func (s *scale) tickChoices() (choices [][]float64) {
	low, high := s.limits()
	if s.Log {
		if s.doubling {
			for _, stride := range []int{1, 2, 4} {
				choices = append(choices, s.powers(2, stride, 1))
			}
		}
		if len(s.powers(10, 1, 1)) < 3 {
			choices = append(choices, s.powers(10, 1, 1, 2, 5), s.powers(10, 1, 1, 3))
		}
		for _, stride := range []int{1, 2, 3, 5, 10, 20, 50, 100} {
			choices = append(choices, s.powers(10, stride, 1))
		}
		if len(choices[0]) >= 3 {
			return choices
		}
		choices = nil // the range is so narrow that it is nearly linear
	}
	const mostTicks = 9
	decade := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	for _, factor := range []float64{1, 2, 5, 10, 20, 50, 100} {
		step := factor * decade
		if s.Whole {
			step = max(step, 1)
		}
		var values []float64
		for i := 0; i <= mostTicks; i++ {
			if v := (math.Ceil(low/step) + float64(i)) * step; v <= high {
				values = append(values, v)
			}
		}
		if len(values) > 0 && len(values) <= mostTicks {
			choices = append(choices, values)
		}
	}
	return choices
}

// powers lists the multiples of every stride'th power of base that lie on a log scale.
func (s *scale) powers(base float64, stride int, multiples ...float64) (values []float64) {
	low, high := s.limits()
	perDecade := 1 / math.Log10(base)
	for e := int(math.Floor(s.low * perDecade)); float64(e) <= s.high*perDecade; e++ {
		for _, m := range multiples {
			if v := m * math.Pow(base, float64(e)); e%stride == 0 && v > 0 && v >= low && v <= high && (v >= 1 || !s.Whole) {
				values = append(values, v)
			}
		}
	}
	return values
}

// minorTicks are the unlabelled values that make a scale recognisably logarithmic.
func (s *scale) minorTicks() []float64 {
	if !s.Log || s.doubling || s.high-s.low > 9 {
		return nil
	}
	return s.powers(10, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9)
}

// labelTicks writes all values in one notation. The minus is an en dash, which PDF's encoding has.
func labelTicks(values []float64, log bool) []tick {
	ticks := make([]tick, len(values))
	smallest, largest, decimals := math.Inf(1), 0.0, 0
	for i, v := range values {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 13, 64), 64) // 0.30000000000000004 is 0.3
		ticks[i].value = v
		if v != 0 {
			smallest, largest = min(smallest, math.Abs(v)), max(largest, math.Abs(v))
		}
		_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
		decimals = max(decimals, len(fraction))
	}
	if log {
		decimals = -1
	}
	scientific := largest > 5e6 || smallest < 0.99e-3 && (log || largest < 1e-3)
	for i := range ticks {
		t := &ticks[i]
		switch {
		case t.value == 0 && (scientific || decimals <= 0):
			t.text = "0"
		case scientific:
			mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(t.value, 'e', -1, 64), "e")
			power, _ := strconv.Atoi(exponent)
			t.text, t.exponent = strings.TrimPrefix(mantissa+"×10", "1×"), strings.ReplaceAll(strconv.Itoa(power), "-", "–")
		case t.value == 0:
			t.text = strconv.FormatFloat(0, 'f', decimals, 64)
		default:
			t.text = strconv.FormatFloat(t.value, 'f', decimals, 64)
			if largest >= 1e4 {
				t.text = Thousands(t.text)
			}
		}
		t.text = strings.ReplaceAll(t.text, "-", "–")
	}
	return ticks
}

// Thousands puts commas into the whole part of a number written in decimals.
func Thousands(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for i := len(whole) - 3; i > 0 && number[i-1] != '-'; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

// Count writes n as a whole number, with its digits in groups.
func Count(n float64) string { return Thousands(strconv.FormatFloat(n, 'f', 0, 64)) }
