package grid

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Number is a value both as it is and rounded down.
type Number struct {
	Real  float64
	Whole int64 // exact also past 2^53 if it was typed in full, as a seed may be
	fits  bool  // Whole holds it
}

func fromWhole(n int64) Number { return Number{float64(n), n, true} }

func fromReal(x float64) Number {
	if x == 0 {
		return fromWhole(0) // not -0, which would key another random stream
	}
	if !(math.Abs(x) < 1<<63) {
		return Number{Real: x}
	}
	return Number{x, int64(floor(x)), true}
}

func (n Number) isWhole() bool { return n.fits && n.Real == float64(n.Whole) }

// snap forgives float error: 0.29*100 is 29, not 28.999999999999996.
func snap(x float64) float64 {
	if nearest := math.Round(x); math.Abs(x-nearest) <= max(1e-9, 1e-14*math.Abs(x)) {
		return nearest
	}
	return x
}

func floor(x float64) float64 { return math.Floor(snap(x)) }
func ceil(x float64) float64  { return math.Ceil(snap(x)) }

// A Domain is the set of values a parameter may take.
type Domain struct {
	Whole     bool  // expressions are rounded down, and a typed fraction is refused
	Min, Max  int64 // both included, unless Open
	Open      bool
	Variables Uses // what expressions may mention
}

func (d *Domain) check(n Number) error {
	switch {
	case math.IsNaN(n.Real):
		return fmt.Errorf("the value is not a number")
	case d.Whole && n.fits && n.Whole < d.Min:
		return fmt.Errorf("%d is too small: the least is %d", n.Whole, d.Min)
	case d.Whole && n.fits && n.Whole > d.Max:
		return fmt.Errorf("%d is past the limit of %d", n.Whole, d.Max)
	case d.Whole && n.fits:
		return nil
	case d.Whole && n.Real > 0:
		return fmt.Errorf("%g is past the limit of %d", n.Real, d.Max)
	case d.Open && (n.Real <= float64(d.Min) || n.Real >= float64(d.Max)):
		return fmt.Errorf("%g does not lie strictly between %d and %d", n.Real, d.Min, d.Max)
	case n.Real < float64(d.Min) || n.Real > float64(d.Max):
		return fmt.Errorf("%g does not lie between %d and %d", n.Real, d.Min, d.Max)
	}
	return nil
}

// An operand is a constant or, if it mentions a variable, an expression.
type operand struct {
	constant   Number
	expression *Expression
}

func parseOperand(text string, domain *Domain) (operand, error) {
	text = strings.TrimSpace(text)
	if text != "" && numberLength(text) == len(text) {
		n, err := ParseNumber(text)
		if err == nil && domain.Whole && n.fits && !n.isWhole() {
			err = fmt.Errorf("%s is not a whole number", Quote(text))
		}
		return operand{constant: n}, err
	}
	e, err := Compile(text, domain.Variables)
	if err != nil {
		return operand{}, err
	}
	if e.uses == 0 {
		return operand{constant: fromReal(e.Eval(nil))}, nil
	}
	return operand{expression: e}, nil
}

func (o *operand) value(vars *Variables) Number {
	if o.expression == nil {
		return o.constant
	}
	return fromReal(o.expression.Eval(vars))
}

func (o *operand) uses() Uses {
	if o.expression == nil {
		return 0
	}
	return o.expression.uses
}

// numberLength is the length of the number that text starts with, letters stuck to it included.
func numberLength(text string) int {
	if !isDigit(text[0]) && text[0] != '.' {
		return 0
	}
	for i := 1; i < len(text); i++ {
		c := text[i]
		exponentSign := (c == '-' || c == '+') && (text[i-1] == 'e' || text[i-1] == 'E')
		if !isWordByte(c) && c != '.' && !exponentSign {
			return i
		}
	}
	return len(text)
}

func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isLetter(c byte) bool   { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isWordByte(c byte) bool { return isDigit(c) || isLetter(c) || c == '_' }

// ParseNumber reads an unsigned decimal number such as 0.5, 1e6, 1_000_000 or 1M.
func ParseNumber(text string) (Number, error) {
	digits := strings.ReplaceAll(text, "_", "")
	if digits == "" || numberLength(digits) != len(digits) || strings.ContainsAny(digits, "xX") {
		return Number{}, fmt.Errorf("%s is not a number", Quote(text))
	}
	switch stem, suffix := digits[:len(digits)-1], digits[len(digits)-1]; suffix {
	case 'M', 'm':
		digits = stem + "e6"
	case 'G', 'g':
		digits = stem + "e9"
	case 'K', 'k':
		return Number{}, fmt.Errorf("%s is ambiguous (a thousand, or K?): write %.20[2]se3 for thousands, or %.20[2]s*K", Quote(text), stem)
	case 'N', 'n', 'C', 'c', 'f', 'F':
		return Number{}, fmt.Errorf("%s is not a number: write a product as %.20s*%c", Quote(text), stem, suffix)
	}
	if !strings.ContainsAny(digits, ".eE") {
		if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
			return fromWhole(n), nil
		}
	}
	x, err := strconv.ParseFloat(digits, 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(digits), "e")
	switch {
	case math.IsInf(x, 0):
		return Number{}, fmt.Errorf("%s is past the limit of a number", Quote(text))
	case err != nil:
		return Number{}, fmt.Errorf("%s is not a number", Quote(text))
	case x == 0 && strings.ContainsAny(mantissa, "123456789"):
		return Number{}, fmt.Errorf("%s is too small to tell from 0", Quote(text))
	}
	return fromReal(x), nil
}
