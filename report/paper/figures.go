package paper

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hpsim/hpsim/report/plot"
)

// figure is one of the paper's. Claims are in our words.
type figure struct {
	number       int
	title        string
	sweep        string   // the name of its file in sweeps/
	comparedWith []string // further sweeps that its claims read
	plot         plot.Options
	claims       []claim
	remark       string // what a reader needs to weigh the verdicts
}

type claim struct {
	says       string
	conditions func(data) []condition
}

// figures is a function so that a command that needs none of them starts no slower.
func figures() []figure {
	return slices.Concat(staticFigures(), joinFigures(), restartFigures(), noiseFigures(), learnerFigures())
}

func (f *figure) name() string { return fmt.Sprintf("figure-%02d", f.number) }

// axis is the short name of the figure's x.
func (f *figure) axis() string {
	switch f.plot.X {
	case "agents":
		return "N"
	case "channels":
		return "C"
	case "signals":
		return "K"
	}
	return "rate"
}

// commands redraws the figure from its sweep file.
func (f *figure) commands() string {
	o := &f.plot
	flags := "--x " + o.X + " --y " + strings.Join(o.Y, ",")
	if o.Panel != nil {
		flags += " --panel " + strings.Join(o.Panel, ",")
	}
	if o.LogY != nil {
		flags += strings.TrimSuffix(fmt.Sprintf(" --log-y=%t", *o.LogY), "=true")
	}
	return fmt.Sprintf("hpsim run %[1]s.toml -o %[1]s.parquet\nhpsim plot %[1]s.parquet %[2]s -o %[1]s.svg", f.name(), flags)
}

func axes(x, y string, panels ...string) plot.Options {
	return plot.Options{X: x, Y: strings.Split(y, ","), Panel: panels}
}

func withLogY(o plot.Options, log bool) plot.Options {
	o.LogY = &log
	return o
}

// each gathers the conditions for several values.
func each[T any](values []T, conditions func(T) []condition) (all []condition) {
	for _, value := range values {
		all = append(all, conditions(value)...)
	}
	return all
}

const (
	constant    = "constant"
	linear      = "linear"
	exponential = "exponential"
	worstLast   = "worst-last"
	greedy      = "greedy"
	polite      = "polite"
)

func threeSchemes() []string { return []string{constant, linear, worstLast} }
func entries() []string      { return []string{greedy, polite} }

func (d data) scheme(name string) curve { return d.with("backoff", name).curve() }
func (d data) entry(name string) data   { return d.with("entry", name) }
func (d data) oneChannel() data         { return d.with("channels", 1) }
func (d data) halfChannels() data {
	return d.with("channels", func(n float64) float64 { return n / 2 })
}

// part is some of a figure's rows, usually a panel.
type part struct {
	name string
	data
}

func (d data) byChannels() []part {
	return []part{{"C = 1", d.oneChannel()}, {"C = N/2", d.halfChannels()}}
}

func twiceLog(n float64) float64 { return 2 * math.Log2(n) }
