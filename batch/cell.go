package batch

import (
	"fmt"
	"strings"

	"github.com/hpsim/hpsim/internal/grid"
	"github.com/hpsim/hpsim/kernel"
)

// A Point is one value for each parameter. Points that ask the same question are equal, so a
// Point can key a map. Read its values with Parameter.Value or Config.
type Point struct {
	// A parameter without effect is zero.
	algorithm kernel.Algorithm
	scenario  kernel.Scenario
	backoff   kernel.Backoff
	entry     kernel.Entry
	rule      string

	signalSource   kernel.SignalSource
	monitor        kernel.Monitor
	shock, windows int64

	agents, channels, signals, warmup, slots, maxSteps, seed int64
	p, mu, restart, feedbackNoise, signalNoise, cost, eta    float64
}

// A Cell is a Point and the amount of work to spend on it.
type Cell struct {
	Point
	Trials    int64   // exactly so many or, with a Precision, at most
	Precision float64 // the 95% interval to reach, as a part of the mean; 0 for none

	// dealtBy is the fingerprint of the point before it was rounded, or 0 if that changed nothing.
	// The first release did not round, and its shards must fit together with later ones.
	dealtBy uint64
}

// Config is the point as the kernel takes it, or the reason why it cannot be played.
func (p Point) Config() (kernel.Config, error) {
	if err := p.validateAllButRule(); err != nil {
		return kernel.Config{}, err
	}
	config := p.config()
	if p.backoff == kernel.Custom {
		rule, err := compileRule(p.rule)
		if err == nil {
			config.Rule = make([]float64, p.signals)
			err = rule.Probabilities(p.variables(), config.Rule)
		}
		if err != nil {
			return kernel.Config{}, fmt.Errorf("rule %w", err)
		}
	}
	return config, nil
}

// String lists the parameters that have an effect, as name=value. Of signal-source, monitor and
// shock it has only those that differ from their default.
func (p Point) String() string {
	var parts []string
	for _, parameter := range parameters {
		if value := parameter.Value(p); value != nil && !parameter.goesWithoutSaying(value) {
			parts = append(parts, fmt.Sprintf("%s=%v", parameter.Name, value))
		}
	}
	return strings.Join(parts, " ")
}

func (p *Point) config() kernel.Config {
	return kernel.Config{
		Agents: int(p.agents), Channels: int(p.channels), Signals: int(p.signals),
		Algorithm: p.algorithm, Scenario: p.scenario, Entry: p.entry,
		Backoff: p.backoff, P: p.p, Mu: p.mu,
		Restart: p.restart, FeedbackNoise: p.feedbackNoise, SignalNoise: p.signalNoise,
		Warmup: p.warmup, Slots: p.slots, MaxSteps: p.maxSteps,
		Cost: p.cost, Eta: p.eta, Seed: uint64(p.seed),
		SignalSource: p.signalSource, Monitor: p.monitor, Shock: int(p.shock), Windows: int(p.windows),
	}
}

// validateAllButRule is quick, whereas a rule takes K evaluations to check.
func (p *Point) validateAllButRule() error {
	config := p.config()
	if p.rule != "" && p.backoff == kernel.Custom {
		config.Backoff = kernel.Linear
	}
	return config.Validate()
}

func (p *Point) variables() grid.Variables {
	return grid.Variables{float64(p.agents), float64(p.channels), float64(p.signals)}
}

func compileRule(text string) (*grid.Expression, error) { return grid.Compile(text, shape|grid.F) }
