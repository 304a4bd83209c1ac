package grid

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// A Number is a value both as it is and rounded down.
type Number struct {
	Real      float64
	Unrounded float64 // Real with its float error; set only by List.Each
	Whole     int64   // exact also past 2^53, as a seed may be
	fits      bool    // Whole holds it
	fraction  bool    // it is not whole, even if Real is
}

func fromWhole(n int64) Number { return Number{Real: float64(n), Whole: n, fits: true} }

func fromReal(x float64) Number {
	if x == 0 {
		return fromWhole(0) // not -0, which would key another random stream
	}
	if !(math.Abs(x) < 1<<63) {
		return Number{Real: x}
	}
	return Number{Real: x, Whole: int64(floor(x)), fits: true}
}

func (n Number) isWhole() bool { return n.fits && !n.fraction && n.Real == float64(n.Whole) }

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

// isWide reports whether the domain has whole numbers that a float64 cannot tell apart.
func (d *Domain) isWide() bool { return d.Whole && d.Max > floatLimit }

func (d *Domain) check(n Number) error {
	switch n = d.round(n); {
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
		if err == nil && domain.Whole && strings.HasSuffix(text, "%") {
			err = fmt.Errorf("%s is not a count: say of what, as in 25%%*N", Quote(text))
		} else if err == nil && domain.Whole && n.fits && !n.isWhole() {
			err = fmt.Errorf("%s is not a whole number", Quote(text))
		}
		return operand{constant: n}, err
	}
	e, err := Compile(text, domain.Variables)
	if err != nil {
		return operand{}, err
	}
	o := operand{expression: e}
	if e.uses != 0 {
		return o, nil
	}
	n, err := o.value(domain, nil)
	if err != nil {
		err = fmt.Errorf("%s: %w", Quote(text), err)
	}
	return operand{constant: n}, err
}

func (o *operand) value(domain *Domain, vars *Variables) (Number, error) {
	switch {
	case o.expression == nil:
		return o.constant, nil
	case domain.isWide():
		return o.expression.whole(vars)
	}
	x := o.expression.Eval(vars)
	if !domain.Whole && o.expression.cancelsOut(x, vars) {
		x = 0
	}
	return fromReal(x), nil
}

func (o *operand) uses() Uses {
	if o.expression == nil {
		return 0
	}
	return o.expression.uses
}

// numberLength is the length of the number that text starts with, with letters stuck to it and a %.
func numberLength(text string) int {
	if !isDigit(text[0]) && text[0] != '.' {
		return 0
	}
	for i := 1; i < len(text); i++ {
		c := text[i]
		exponentSign := (c == '-' || c == '+') && (text[i-1] == 'e' || text[i-1] == 'E')
		if !isWordByte(c) && c != '.' && !exponentSign {
			return i + percentLength(text[i:])
		}
	}
	return len(text)
}

// percentLength is the length of the % that text starts with, or 0 if it is meant as in 7%2.
func percentLength(text string) int {
	rest, ok := strings.CutPrefix(strings.TrimLeftFunc(text, unicode.IsSpace), "%")
	if next := strings.TrimSpace(rest); !ok || next != "" && (isWordByte(next[0]) || next[0] == '(') {
		return 0
	}
	return len(text) - len(rest)
}

func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isLetter(c byte) bool   { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isWordByte(c byte) bool { return isDigit(c) || isLetter(c) || c == '_' }

// ParseNumber reads an unsigned decimal number such as 0.5, 1e6, 1_000_000, 1M or 5%.
func ParseNumber(text string) (Number, error) {
	digits, err := plainDigits(text)
	if err != nil {
		return Number{}, err
	}
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return fromWhole(n), nil
	}
	x, err := strconv.ParseFloat(digits, 64)
	switch {
	case math.IsInf(x, 0):
		return Number{}, fmt.Errorf("%s is past the limit of a number", Quote(text))
	case err != nil:
		return Number{}, fmt.Errorf("%s is not a number", Quote(text))
	case x == 0:
		return Number{}, fmt.Errorf("%s is too small to tell from 0", Quote(text))
	case x >= largeNumber:
		return fromRational(parseRational(text)), nil
	}
	return fromReal(x), nil
}

// plainDigits spells a number as strconv and big read it, and every zero as 0.
func plainDigits(text string) (string, error) {
	digits, isPercent := strings.CutSuffix(strings.ReplaceAll(text, "_", ""), "%")
	if digits = strings.TrimSpace(digits); digits == "" || numberLength(digits) != len(digits) || strings.ContainsAny(digits, "xX%") {
		return "", fmt.Errorf("%s is not a number", Quote(text))
	}
	if len(digits) > maxLength {
		return "", fmt.Errorf("%s is longer than the limit of %d characters", Quote(text), maxLength)
	}
	switch stem, suffix := digits[:len(digits)-1], digits[len(digits)-1]; suffix {
	case 'M', 'm':
		digits = stem + "e6"
	case 'G', 'g':
		digits = stem + "e9"
	case 'K', 'k':
		return "", fmt.Errorf("%s is ambiguous (a thousand, or K?): write %.20[2]se3 for thousands, or %.20[2]s*K", Quote(text), stem)
	case 'N', 'n', 'C', 'c', 'f', 'F':
		return "", fmt.Errorf("%s is not a number: write a product as %.20s*%c", Quote(text), stem, suffix)
	}
	mantissa, power, hasPower := strings.Cut(strings.ToLower(digits), "e")
	if !strings.ContainsAny(mantissa, "123456789") {
		if _, err := strconv.ParseFloat(digits, 64); err == nil {
			return "0", nil
		}
	}
	if !isPercent {
		return digits, nil
	}
	exponent, err := strconv.ParseInt(power, 10, 32)
	if hasPower && err != nil {
		return "", fmt.Errorf("%s is not a number", Quote(text))
	}
	return mantissa + "e" + strconv.FormatInt(exponent-2, 10), nil
}
