package batch

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/hpsim/hpsim/internal/grid"
	"github.com/hpsim/hpsim/kernel"
)

// ParameterType says which Go type holds a parameter's values.
type ParameterType int

// The values of a parameter are int64, float64 or string.
const (
	IntParameter ParameterType = iota
	FloatParameter
	StringParameter
)

// A Parameter is one dimension of a sweep: a flag, a key in a sweep file and a column of the results.
type Parameter struct {
	Name      string // of the flag and the key
	Shorthand string // a letter, or empty
	Column    string
	Type      ParameterType
	Default   string // for people to read
	Help      string
	Choices   []string // all valid values, if it is a choice

	field  func(*Point) any // a pointer to the value: *int64, *float64 or *string
	domain grid.Domain      // of a number
	scope  scope            // the points it has an effect on; all, if zero
	upsets bool             // it disturbs the steady scenario, and contradicts any other
	absent bool             // it is null unless given, which a zero stands for
	steady bool             // giving it makes steady the default scenario, as one that upsets does
	usual  string           // the default for algorithms that have none of their own
	// derive gives the default of a word where it depends on other parameters.
	derive func(p *Point, given *inForce) string
}

const shape = grid.N | grid.C | grid.K

var (
	probability = grid.Domain{Max: 1, Variables: shape}
	insideUnit  = grid.Domain{Max: 1, Open: true, Variables: shape}
)

func whole(least, most int64, variables grid.Uses) grid.Domain {
	return grid.Domain{Whole: true, Min: least, Max: most, Variables: variables}
}

func choices[T ~string](values ...T) []string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = string(value)
	}
	return names
}

// parameters is in sweep order: the first varies slowest. A new one needs an entry here, and a
// field in Point that Point.config copies.
var parameters = declare([]Parameter{
	{
		Name: "algorithm", Default: string(kernel.Signal), Help: "how agents decide to transmit",
		Choices: choices(kernel.Algorithms()...),
		field:   func(p *Point) any { return (*string)(&p.algorithm) },
	}, {
		Name: "agents", Shorthand: "N", Default: "64", Help: "number of agents, N",
		field: func(p *Point) any { return &p.agents }, domain: whole(1, kernel.MaxDimension, 0),
	}, {
		Name: "channels", Shorthand: "C", Default: "max(1,N/2)", Help: "number of channels, C",
		field: func(p *Point) any { return &p.channels }, domain: whole(1, kernel.MaxDimension, grid.N),
	}, {
		Name: "signals", Shorthand: "K", Default: "N", Help: "number of signal values, or of slots in a frame, K",
		field: func(p *Point) any { return &p.signals }, domain: whole(1, kernel.MaxDimension, grid.N|grid.C),
		scope: takenBy("signals"),
	}, {
		Name: "scenario", Default: "static, or steady with restarts, noise, shock, windows, aloha or beb", Help: "how the population changes",
		Choices: choices(kernel.Static, kernel.Join, kernel.Leave, kernel.Steady),
		field:   func(p *Point) any { return (*string)(&p.scenario) },
		derive: func(p *Point, given *inForce) string {
			if given.wantsSteady && runsSteady[p.algorithm] {
				return string(kernel.Steady)
			}
			return defaultScenarios[p.algorithm]
		},
	}, {
		Name: "backoff", Default: "constant, or custom with a rule", Help: "when to give up a channel after a collision",
		Choices: choices(kernel.Constant, kernel.Linear, kernel.Exponential, kernel.WorstLast, kernel.Custom),
		field:   func(p *Point) any { return (*string)(&p.backoff) }, scope: takenBy("backoff"),
		derive: func(_ *Point, given *inForce) string {
			if given.hasRule {
				return string(kernel.Custom)
			}
			return string(kernel.Constant)
		},
	}, {
		Name: "p", Default: "0.5", Help: "probability of backing off under backoff constant, and of moving or transmitting under " + takenBy("p").text,
		field: func(p *Point) any { return &p.p }, domain: insideUnit, scope: withBackoff(kernel.Constant).or(takenBy("p")),
	}, {
		Name: "mu", Default: "0.5", Help: "base of backoff exponential, and of " + takenBy("mu").text,
		field: func(p *Point) any { return &p.mu }, domain: insideUnit, scope: withBackoff(kernel.Exponential).or(takenBy("mu")),
	}, {
		Name: ruleKey, Help: "your own probability of backing off, in f, K, N and C, such as (f/K)^2",
		field: func(p *Point) any { return &p.rule }, scope: withBackoff(kernel.Custom),
		derive: func(*Point, *inForce) string { return "" },
	}, {
		Name: "signal-source", Default: string(kernel.RandomSignal), Help: "whether the signal is drawn, or counts the slots",
		Choices: choices(kernel.RandomSignal, kernel.ClockSignal),
		field:   func(p *Point) any { return (*string)(&p.signalSource) }, scope: takenBy("signal-source"),
	}, {
		Name: "monitor", Default: string(kernel.MonitorOne), Help: "how many channels a quiet agent senses",
		Choices: choices(kernel.MonitorOne, kernel.MonitorAll),
		field:   func(p *Point) any { return (*string)(&p.monitor) }, scope: takenBy("monitor"),
	}, {
		Name: "restart", Default: "0", Help: "probability per slot that an agent starts afresh",
		field: func(p *Point) any { return &p.restart }, domain: probability, scope: takenBy("restart").in(whenSteady), upsets: true,
	}, {
		Name: "feedback-noise", Default: "0", Help: "probability that an agent is told the opposite of what happened",
		field: func(p *Point) any { return &p.feedbackNoise }, domain: probability, scope: takenBy("feedback-noise").in(whenSteady), upsets: true,
	}, {
		Name: "signal-noise", Default: "0", Help: "probability that an agent sees a random signal",
		field: func(p *Point) any { return &p.signalNoise }, domain: probability, scope: takenBy("signal-noise").in(whenSteady), upsets: true,
	}, {
		Name: "shock", Default: "0", Help: "number of agents who start afresh just before the first measured slot, such as N/4",
		field: func(p *Point) any { return &p.shock }, domain: whole(0, kernel.MaxDimension, shape),
		scope: takenBy("shock").in(whenSteady), upsets: true,
	}, {
		Name: "entry", Default: string(kernel.Greedy), Help: "how a joining or restarted agent fills her table",
		Choices: choices(kernel.Greedy, kernel.Polite),
		field:   func(p *Point) any { return (*string)(&p.entry) },
		scope: scope{"scenario join, restarts or a shock", func(p *Point) bool {
			return p.scenario == kernel.Join || (p.restart > 0 || p.shock > 0) && p.algorithm.Takes("entry")
		}},
	}, {
		Name: "warmup", Default: "2000+200*K", Help: "slots played before measuring, in scenario steady",
		field: func(p *Point) any { return &p.warmup }, domain: whole(0, kernel.MaxSlots, shape), scope: whenSteady,
	}, {
		Name: "slots", Default: "10000+200*K", Help: "slots measured, in scenario steady",
		field: func(p *Point) any { return &p.slots }, domain: whole(1, kernel.MaxSlots, shape), scope: whenSteady,
	}, {
		Name: "windows", Default: noValue, Help: "into how many parts to divide the measured slots, for a course over time",
		field: func(p *Point) any { return &p.windows }, domain: whole(1, kernel.MaxWindows, shape),
		scope: whenSteady, absent: true, steady: true,
	}, {
		Name: "max-steps", Default: "1e7", Help: "slots after which a trial that has not settled is cut off",
		field: func(p *Point) any { return &p.maxSteps }, domain: whole(1, kernel.MaxSlots, shape),
		scope: scope{"scenario static, join or leave", func(p *Point) bool { return p.scenario != kernel.Steady }},
	}, {
		Name: "cost", Default: "0.5", Help: "cost of a collision, for payoff and the regret learners",
		field: func(p *Point) any { return &p.cost }, domain: grid.Domain{Max: kernel.MaxCost, Variables: shape},
		scope: whenSteady.or(takenBy("cost")),
	}, {
		Name: "eta", Default: "0.5", Help: "learning rate of " + takenBy("eta").text,
		field: func(p *Point) any { return &p.eta }, domain: insideUnit,
		scope: takenBy("eta"),
	}, {
		Name: seedKey, Default: "1", Help: "seed of the random streams, or random to draw one",
		field: func(p *Point) any { return &p.seed }, domain: whole(0, math.MaxInt64, shape),
	},
})

// declare fills in what follows from each declaration.
func declare(list []Parameter) []Parameter {
	for i := range list {
		p := &list[i]
		p.Column, p.usual = strings.ReplaceAll(p.Name, "-", "_"), p.Default
		p.Default += ownDefaults(p.Name)
		p.steady = p.steady || p.upsets
		switch p.field(new(Point)).(type) {
		case *float64:
			p.Type = FloatParameter
		case *string:
			p.Type = StringParameter
		}
	}
	return list
}

// Parameters lists the parameters in sweep order: the first varies slowest.
func Parameters() []Parameter {
	list := slices.Clone(parameters)
	for i := range list {
		list[i].Choices = slices.Clone(list[i].Choices)
	}
	return list
}

func (p *Parameter) affects(point *Point) bool {
	return p.scope.includes == nil || p.scope.includes(point)
}

// goesWithoutSaying reports whether value is what held before p was added.
func (p *Parameter) goesWithoutSaying(value any) bool {
	return !slices.Contains(alwaysDealtBy, p.Name) && fmt.Sprint(value) == p.usual
}

// noValue is what to write for a parameter that may be absent.
const noValue = "none"

// contradicts reports whether giving p, where it has no effect, is to be refused rather than ignored.
// An algorithm of the steady scenario that lacks a rate keeps nothing that it could upset.
func (p *Parameter) contradicts(point *Point) bool {
	return p.upsets && (point.algorithm.Takes(p.Name) || !runsSteady[point.algorithm])
}

// scratchPoints spares Value an allocation: a Point that is handed to a func value escapes.
var scratchPoints = sync.Pool{New: func() any { return new(Point) }}

// Value is the parameter's value at point: an int64, float64 or string, or nil where it has no effect
// or, like windows, was not given.
func (p Parameter) Value(point Point) any {
	scratch := scratchPoints.Get().(*Point)
	defer scratchPoints.Put(scratch)
	if *scratch = point; !p.affects(scratch) {
		return nil
	}
	switch field := p.field(scratch).(type) {
	case *int64:
		if p.absent && *field == 0 {
			return nil
		}
		return *field
	case *float64:
		return *field
	default:
		return *field.(*string)
	}
}

// Set is the inverse of Value: setting every parameter, in any order, rebuilds a Point.
// It checks only the value's type, and leaves the rest to Point.Config.
func (p Parameter) Set(point *Point, value any) error {
	var ok bool
	switch field := p.field(point).(type) {
	case *int64:
		*field, ok = value.(int64)
	case *float64:
		*field, ok = value.(float64)
		ok = ok && !math.IsNaN(*field) // a Point must equal itself
	case *string:
		*field, ok = value.(string)
	}
	if !ok && value != nil {
		return fmt.Errorf("%s cannot be the %T %[2]v", p.Name, value)
	}
	return nil
}
