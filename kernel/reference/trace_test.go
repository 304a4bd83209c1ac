package reference

import (
	"reflect"
	"slices"
	"testing"

	"github.com/hpsim/hpsim/kernel"
)

func everyKindOfTrial() map[string]kernel.Config {
	configs := map[string]kernel.Config{}
	for _, scenario := range []kernel.Scenario{kernel.Static, kernel.Join, kernel.Leave, kernel.Steady} {
		config := shaped(6, 2, 3)
		config.Scenario = scenario
		if scenario == kernel.Steady {
			config.Restart, config.FeedbackNoise, config.SignalNoise, config.Warmup, config.Slots = 0.05, 0.1, 0.1, 10, 200
		}
		configs[string(scenario)] = config
	}
	for _, algorithm := range []kernel.Algorithm{kernel.Aloha, kernel.RegretMatching, kernel.PolyWeights, kernel.SwapRegret} {
		config := shaped(6, 2, 0)
		config.Algorithm = algorithm
		if algorithm == kernel.Aloha {
			config.Scenario, config.Slots = kernel.Steady, 50
		}
		configs[string(algorithm)] = config
	}
	return configs
}

func TestTraceShowsTheTrialThatRunPlays(t *testing.T) {
	for name, config := range everyKindOfTrial() {
		out, counts := kernel.NewOutcomes(1), map[Kind]int64{}
		mustNew(t, config).Trace(out, func(event Event) bool {
			counts[event.Kind]++
			return true
		})
		if want := run(t, config, 1); !reflect.DeepEqual(out, want) {
			t.Errorf("%s: traced %+v, but ran %+v", name, out, want)
		}
		want := map[Kind]int64{Began: 1, Played: out.Steps[0] + config.Warmup + config.Slots}
		switch config.Scenario {
		case kernel.Join:
			want[Joined] = 4
		case kernel.Leave:
			want[Left] = 4
		}
		if !reflect.DeepEqual(counts, want) {
			t.Errorf("%s: events %v, want %v", name, counts, want)
		}
	}
}

func TestMovesExplainEveryChangeOfTheTables(t *testing.T) {
	var rows [][]int
	mustNew(t, everyKindOfTrial()["steady"]).Trace(kernel.NewOutcomes(1), func(event Event) bool {
		for agent, move := range event.Moves {
			entry := &rows[move.Signal-1][agent]
			switch {
			case move.Restarted:
				for k := range rows {
					rows[k][agent] = event.Rows[k][agent]
				}
			case move.Changed && move.Transmits:
				*entry = quiet
			case move.Changed:
				*entry = move.Channel
			}
		}
		if event.Kind == Began {
			for _, row := range event.Rows {
				rows = append(rows, slices.Clone(row))
			}
		}
		if !reflect.DeepEqual(rows, event.Rows) {
			t.Fatalf("slot %d: the moves lead to %v, but the tables are %v", event.Slot, rows, event.Rows)
		}
		return true
	})
}

func TestObserverCanStopATrial(t *testing.T) {
	for name, config := range everyKindOfTrial() {
		model, out, events := mustNew(t, config), kernel.NewOutcomes(1), 0
		model.Trace(out, func(Event) bool {
			events++
			return events < 2
		})
		if events != 2 || out.Steps[0] != kernel.CutOff {
			t.Errorf("%s: %d events and %d steps", name, events, out.Steps[0])
		}
		if model.Run(1, out); events != 2 || out.Steps[0] == kernel.CutOff {
			t.Errorf("%s: the next trial was observed or cut off", name)
		}
	}
}
