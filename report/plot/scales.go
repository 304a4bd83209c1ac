package plot

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/internal/chart"
)

// chooseScales makes an axis logarithmic if the options or else its values call for it.
func (o *Options) chooseScales(figure *chart.Figure, m *measurePlot) error {
	var xs, ys []float64
	eachPoint(figure, func(p chart.Point) { xs, ys = append(xs, p.X), append(ys, p.Y) })
	xs, ys = sortedSet(xs), sortedSet(ys)
	// Shares and indices lie in 0..1, and are read against those ends.
	unbounded := !slices.ContainsFunc(m.ys, func(y report.Column) bool {
		return !strings.HasPrefix(y.Name, "steps_") && y.Name != "group_fairness" && y.Name != "seconds" && y.Name != "trials"
	})
	logX, logY := choose(o.LogX, m.categories == nil && looksGeometric(xs)), choose(o.LogY, unbounded && spansWidely(ys))
	switch {
	case logX && m.categories != nil:
		return fmt.Errorf("--log-x: %s is not a number", m.x.Name)
	case logX && len(xs) > 0 && xs[0] < 0:
		return errors.New("--log-x: some values are negative")
	case logY && len(ys) > 0 && ys[0] < 0:
		return errors.New("--log-y: some values are negative")
	}
	for i := range figure.Panels {
		figure.Panels[i].X.Log, figure.Panels[i].Y.Log = logX, logY
	}
	return nil
}

func choose(given *bool, otherwise bool) bool {
	if given != nil {
		return *given
	}
	return otherwise
}

func sortedSet(values []float64) []float64 {
	values = slices.DeleteFunc(values, math.IsNaN)
	slices.Sort(values)
	return slices.Compact(values)
}

// positive is a sorted set without its 0, or nil if it has a negative value.
func positive(set []float64) []float64 {
	switch {
	case len(set) == 0 || set[0] < 0:
		return nil
	case set[0] == 0:
		return set[1:]
	}
	return set
}

func spansWidely(set []float64) bool {
	set = positive(set)
	return len(set) > 1 && set[len(set)-1] >= 30*set[0]
}

// looksGeometric reports whether a log axis would spread the values more evenly than a linear one.
func looksGeometric(set []float64) bool {
	if len(positive(set)) == 2 && len(set) == 3 { // as in 0, 1e-4, 1e-2
		return spansWidely(set)
	}
	if set = positive(set); len(set) < 3 || set[len(set)-1] < 8*set[0] {
		return false
	}
	widestGap := func(place func(float64) float64) (widest float64) {
		for i := 1; i < len(set); i++ {
			widest = max(widest, place(set[i])-place(set[i-1]))
		}
		return widest / (place(set[len(set)-1]) - place(set[0]))
	}
	return widestGap(math.Log) < widestGap(func(v float64) float64 { return v })
}
