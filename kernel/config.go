package kernel

import (
	"errors"
	"fmt"
)

// Algorithm is the way agents decide when and where to transmit.
type Algorithm string

// The paper's algorithm and the baselines it is compared with.
const (
	Signal         Algorithm = "signal"
	Aloha          Algorithm = "aloha"
	RegretMatching Algorithm = "regret-matching"
	PolyWeights    Algorithm = "poly-weights"
	SwapRegret     Algorithm = "swap-regret"
)

// MinimizesRegret reports whether a is one of the three regret learners.
func (a Algorithm) MinimizesRegret() bool {
	return a == RegretMatching || a == PolyWeights || a == SwapRegret
}

// Scenario says how the population changes and when a trial ends.
type Scenario string

// The scenarios. All but Steady play until the agents have settled.
const (
	Static Scenario = "static"
	Join   Scenario = "join"
	Leave  Scenario = "leave"
	Steady Scenario = "steady"
)

// Backoff is the rule by which a transmitter gives up her channel after a collision.
type Backoff string

// The paper's four back-offs, and Custom for a table of the caller's own.
const (
	Constant    Backoff = "constant"
	Linear      Backoff = "linear"
	Exponential Backoff = "exponential"
	WorstLast   Backoff = "worst-last"
	Custom      Backoff = "custom"
)

// Entry is how eagerly a joining or restarted agent fills her new table.
type Entry string

// A greedy agent transmits for every signal value, a polite one only for her share.
const (
	Greedy Entry = "greedy"
	Polite Entry = "polite"
)

// Limits of a Config.
const (
	MaxDimension = 1 << 16           // agents, channels and signals, each
	MaxEntries   = 1 << 24           // agents × signals
	MaxSlots     = 1_000_000_000_000 // MaxSteps, Warmup and Slots, each
	MaxCost      = 1_000_000
	MaxWeights   = 1 << 24 // floats kept by all regret learners of one trial
)

// Config is one point of the model, which docs/model.md defines. Leave the fields that
// have no effect on it zero: they are not checked, but every field keys the random stream.
type Config struct {
	Agents, Channels, Signals int

	Algorithm Algorithm
	Scenario  Scenario

	Backoff Backoff
	P       float64   // Constant
	Mu      float64   // Exponential
	Rule    []float64 // Custom: Rule[f-1] is the probability of backing off at cardinality f

	Entry Entry // Join, and Steady with restarts

	Restart, FeedbackNoise, SignalNoise float64 // Steady: probabilities per agent and slot
	Warmup, Slots                       int64   // Steady
	MaxSteps                            int64   // all other scenarios

	Cost float64 // of a collision: Steady and the regret learners
	Eta  float64 // learning rate of PolyWeights and SwapRegret

	Seed uint64
}

// Validate returns the first reason why c cannot be played. It does not allocate for a valid c.
func (c *Config) Validate() error {
	if err := c.validatePopulation(); err != nil {
		return err
	}
	if err := c.validateScenario(); err != nil {
		return err
	}
	switch c.Algorithm {
	case Signal:
		return c.validateSignal()
	case Aloha:
		return c.validateBaseline(Steady)
	case RegretMatching, PolyWeights, SwapRegret:
		return c.validateLearner()
	}
	return fmt.Errorf("unknown algorithm %q", c.Algorithm)
}

func (c *Config) validatePopulation() error {
	if err := between("agents", int64(c.Agents), 1, MaxDimension); err != nil {
		return err
	}
	return between("channels", int64(c.Channels), 1, MaxDimension)
}

func (c *Config) validateScenario() error {
	for _, rate := range c.rates() {
		if !(rate.value >= 0 && rate.value <= 1) {
			return fmt.Errorf("%s is %g, but a probability lies between 0 and 1", rate.name, rate.value)
		}
		if rate.value > 0 && c.Algorithm != Signal {
			return fmt.Errorf("%s is %g, but algorithm %s has no restarts or noise", rate.name, rate.value, c.Algorithm)
		}
		if rate.value > 0 && c.Scenario != Steady {
			return fmt.Errorf("%s is %g, but scenario %s has no restarts or noise: use scenario steady", rate.name, rate.value, c.Scenario)
		}
	}
	switch c.Scenario {
	case Static, Join, Leave:
		return between("max-steps", c.MaxSteps, 1, MaxSlots)
	case Steady:
		if !(c.Cost >= 0 && c.Cost <= MaxCost) {
			return fmt.Errorf("cost is %g, but must lie between 0 and %d", c.Cost, MaxCost)
		}
		if err := between("warmup", c.Warmup, 0, MaxSlots); err != nil {
			return err
		}
		return between("slots", c.Slots, 1, MaxSlots)
	}
	return fmt.Errorf("unknown scenario %q", c.Scenario)
}

func (c *Config) validateSignal() error {
	if err := between("signals", int64(c.Signals), 1, MaxDimension); err != nil {
		return err
	}
	if entries := int64(c.Agents) * int64(c.Signals); entries > MaxEntries {
		return fmt.Errorf("agents × signals is %d, past the limit of %d", entries, MaxEntries)
	}
	if (c.Scenario == Join || c.Restart > 0) && c.Entry != Greedy && c.Entry != Polite {
		return fmt.Errorf("unknown entry %q", c.Entry)
	}
	switch c.Backoff {
	case Constant:
		return strictlyInsideUnit("p", c.P)
	case Exponential:
		return strictlyInsideUnit("mu", c.Mu)
	case Linear, WorstLast:
		return nil
	case Custom:
		return c.validateRule()
	}
	return fmt.Errorf("unknown backoff %q", c.Backoff)
}

func (c *Config) validateRule() error {
	if len(c.Rule) == 0 {
		return errors.New("backoff custom needs a rule")
	}
	if len(c.Rule) != c.Signals {
		return fmt.Errorf("rule has %d probabilities, but needs one for each of the %d signals", len(c.Rule), c.Signals)
	}
	for i, p := range c.Rule {
		if !(p >= 0 && p <= 1) {
			return fmt.Errorf("rule gives %g at f = %d, but a probability lies between 0 and 1", p, i+1)
		}
	}
	return nil
}

func (c *Config) validateBaseline(only Scenario) error {
	if c.Scenario != only {
		return fmt.Errorf("algorithm %s runs only in scenario %s, not %s", c.Algorithm, only, c.Scenario)
	}
	return nil
}

func (c *Config) validateLearner() error {
	if err := c.validateBaseline(Static); err != nil {
		return err
	}
	if !(c.Cost > 0 && c.Cost <= MaxCost) {
		return fmt.Errorf("cost is %g, but algorithm %s needs it above 0 and at most %d", c.Cost, c.Algorithm, MaxCost)
	}
	weights, formula := int64(c.Agents)*int64(c.Channels+1), "agents × (channels + 1)"
	if c.Algorithm != PolyWeights {
		weights, formula = weights*int64(c.Channels+1), "agents × (channels + 1)²"
	}
	if weights > MaxWeights {
		return fmt.Errorf("algorithm %s keeps %s = %d weights, past the limit of %d", c.Algorithm, formula, weights, MaxWeights)
	}
	if c.Algorithm == RegretMatching {
		return nil
	}
	return strictlyInsideUnit("eta", c.Eta)
}

type namedRate struct {
	name  string
	value float64
}

func (c *Config) rates() [3]namedRate {
	return [...]namedRate{{"restart", c.Restart}, {"feedback-noise", c.FeedbackNoise}, {"signal-noise", c.SignalNoise}}
}

func between(name string, value, least, most int64) error {
	if value < least {
		return fmt.Errorf("%s is %d, but must be at least %d", name, value, least)
	}
	if value > most {
		return fmt.Errorf("%s is %d, past the limit of %d", name, value, most)
	}
	return nil
}

func strictlyInsideUnit(name string, value float64) error {
	if !(value > 0 && value < 1) {
		return fmt.Errorf("%s is %g, but must lie strictly between 0 and 1", name, value)
	}
	return nil
}
