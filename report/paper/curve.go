package paper

import (
	"cmp"
	"math"
	"slices"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/estimate"
)

// data is some rows of a figure, and the columns on its axes.
type data struct {
	rows []report.Record
	x, y string
}

// with keeps the rows that have the value in the column. A function gives the value from N.
func (d data) with(column string, value any) data {
	d.rows = slices.DeleteFunc(slices.Clone(d.rows), func(row report.Record) bool {
		switch value := value.(type) {
		case int:
			return estimate.Number(row, column) != float64(value)
		case func(n float64) float64:
			return estimate.Number(row, column) != value(estimate.Number(row, "agents"))
		}
		return row.Value(column) != value
	})
	return d
}

// measuring reads another column than the figure shows.
func (d data) measuring(column string) data {
	d.y = column
	return d
}

// curve is estimates in rising order of x. Those of different cells are independent.
type curve []sample

type sample struct {
	x float64 // NaN for a value that belongs to no one x
	estimate.Estimate
}

func (d data) curve() (c curve) {
	column := d.y
	if slices.Contains(batch.Measures(), column) {
		column += "_mean"
	}
	for _, row := range d.rows {
		e := estimate.Of(row, column)
		switch column {
		case "jain_theory":
			e = known(e.Value)
		case "jain_pooled": // the harmonic mean of jain, so to first order it varies as the mean does
			half := estimate.Number(row, "jain_ci95")
			e.Low, e.High = e.Value-half, e.Value+half
		}
		c = append(c, sample{estimate.Number(row, d.x), e})
	}
	slices.SortFunc(c, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
	return c
}

// facts is a curve of values that were counted and not estimated, so they need no interval.
func (d data) facts(column string) curve {
	c := d.measuring(column).curve()
	for i := range c {
		c[i].Estimate = known(c[i].Value)
	}
	return c
}

func known(value float64) estimate.Estimate {
	return estimate.Estimate{Value: value, Low: value, High: value}
}

func (c curve) keep(wanted func(x float64) bool) curve {
	return slices.DeleteFunc(slices.Clone(c), func(s sample) bool { return !wanted(s.x) })
}

func (c curve) at(x float64) curve     { return c.keep(func(v float64) bool { return v == x }) }
func (c curve) except(x float64) curve { return c.keep(func(v float64) bool { return v != x }) }
func (c curve) from(x float64) curve   { return c.keep(func(v float64) bool { return v >= x }) }
func (c curve) upTo(x float64) curve   { return c.keep(func(v float64) bool { return v <= x }) }

func (c curve) over(other curve) curve  { return c.combine(other, estimate.Ratio) }
func (c curve) minus(other curve) curve { return c.combine(other, estimate.Difference) }

// combine pairs the samples that have the same x. A curve of one sample pairs with all.
func (c curve) combine(other curve, operation func(a, b estimate.Estimate) estimate.Estimate) (result curve) {
	for _, a := range c {
		for _, b := range other {
			if a.x == b.x || len(other) == 1 {
				result = append(result, sample{a.x, operation(a.Estimate, b.Estimate)})
			}
		}
	}
	return result
}

// rises are the differences from each sample to the next, at the x of the later one.
func (c curve) rises() (result curve) {
	for i := 1; i < len(c); i++ {
		result = append(result, sample{c[i].x, estimate.Difference(c[i].Estimate, c[i-1].Estimate)})
	}
	return result
}

// exactly is a curve of known values at the x of c.
func (c curve) exactly(value func(x float64) float64) (result curve) {
	for _, s := range c {
		result = append(result, sample{s.x, known(value(s.x))})
	}
	return result
}

func (c curve) mean() curve {
	var sum, half float64
	for _, s := range c {
		sum, half = sum+s.Value, math.Hypot(half, s.Half())
	}
	n := float64(len(c))
	return curve{{math.NaN(), estimate.Estimate{Value: sum / n, Low: (sum - half) / n, High: (sum + half) / n}}}
}

// fallsTo is the x at which the curve first falls to a level, on a log axis with straight lines
// between samples. It is infinite if the curve stays above. Its interval runs from where the low
// ends cross to where the high ends do.
func (c curve) fallsTo(level estimate.Estimate) curve {
	crossing := func(height func(estimate.Estimate) float64) float64 {
		for i, s := range c {
			switch now := height(s.Estimate); {
			case math.IsNaN(now):
				return math.NaN()
			case now > 0:
			case i == 0:
				return s.x
			default:
				before := height(c[i-1].Estimate)
				return c[i-1].x * math.Pow(s.x/c[i-1].x, before/(before-now))
			}
		}
		return math.Inf(1)
	}
	return curve{{math.NaN(), estimate.Estimate{
		Value: crossing(func(e estimate.Estimate) float64 { return e.Value - level.Value }),
		Low:   crossing(func(e estimate.Estimate) float64 { return e.Low - level.High }),
		High:  crossing(func(e estimate.Estimate) float64 { return e.High - level.Low }),
	}}}
}

// halfwayDown is the x at which the curve has made half of its fall from the first sample to the last.
func (c curve) halfwayDown() curve {
	return c.fallsTo(curve{c[0], c[len(c)-1]}.mean()[0].Estimate)
}
