package kernel_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hpsim/hpsim/kernel"
)

var writeStream = flag.Bool("write-stream", false, "record the outcomes of a new StreamVersion in testdata")

// streamCells reach every engine, as each is played in every way that it can be.
func streamCells() []kernel.Config {
	var cells []kernel.Config
	for _, shape := range [][3]int{{5, 1, 40}, {40, 23, 3}, {70, 64, 2}, {300, 280, 2}} {
		base := static(shape[0], shape[1], shape[2], 0.3)
		base.Mu, base.Entry, base.Cost, base.Warmup, base.Slots = 0.2, kernel.Polite, 0.5, 10, 25
		for _, base.Backoff = range []kernel.Backoff{kernel.Constant, kernel.Exponential, kernel.WorstLast} {
			for _, base.Scenario = range []kernel.Scenario{kernel.Static, kernel.Join, kernel.Leave} {
				if base.Agents < 50 || base.Scenario == kernel.Static {
					cells = append(cells, base)
				}
			}
			base.Scenario = kernel.Steady
			for _, rates := range [][3]float64{{0, 0.002, 0}, {0.01, 0.1, 0.003}, {0, 0, 0.4}} {
				c := base
				c.Restart, c.FeedbackNoise, c.SignalNoise = rates[0], rates[1], rates[2]
				cells = append(cells, c)
			}
		}
		cells = append(cells, kernel.Config{Algorithm: kernel.Aloha, Scenario: kernel.Steady, Agents: shape[0], Channels: shape[1], Slots: 20})
	}
	joining, restarting := static(100, 90, 2, 0.5), static(600, 500, 2, 0.5)
	joining.Scenario, joining.Entry = kernel.Join, kernel.Polite
	restarting.Scenario, restarting.Entry, restarting.Restart, restarting.Slots = kernel.Steady, kernel.Greedy, 1e-3, 100
	linear := restarting
	linear.Agents, linear.Channels, linear.Signals, linear.Backoff, linear.Entry = 100, 11, 13, kernel.Linear, kernel.Polite
	cells = append(cells, joining, restarting, linear)
	for _, algorithm := range []kernel.Algorithm{kernel.RegretMatching, kernel.PolyWeights, kernel.SwapRegret} {
		cells = append(cells, kernel.Config{Algorithm: algorithm, Scenario: kernel.Static, Agents: 4, Channels: 2, Cost: 0.5, Eta: 0.5, MaxSteps: 1000})
	}
	for _, algorithm := range rivals() {
		for _, shape := range [][3]int{{9, 4, 3}, {300, 700, 2}} {
			c := rival(algorithm, shape[0], shape[1], shape[2], 60)
			c.Restart, c.FeedbackNoise, c.Warmup, c.Shock = 0.01, 0.02, 10, 2
			if cells = append(cells, c); algorithm.HasFrames() {
				cells = append(cells, rival(algorithm, shape[0], shape[1], shape[2], 0))
			}
		}
	}
	return cells
}

// Every build of one StreamVersion has to draw the same trials. If this fails after
// a deliberate change, raise StreamVersion and run it with -write-stream.
func TestTheStreamHasNotChanged(t *testing.T) {
	path := fmt.Sprintf("testdata/stream-%d.txt", kernel.StreamVersion)
	paths := kernel.Available()
	if os.Getenv("HPSIM_REQUIRE_ISA") != "" {
		paths = paths[:1] // an emulator is slow, and is there for the best
	}
	for _, isa := range paths {
		var got []string
		for _, c := range streamCells() {
			digest, plans := sha256.New(), kernel.Plans(c)
			for _, name := range slices.Sorted(maps.Keys(plans)) {
				_, _ = fmt.Fprint(digest, *play(t, plans[name](isa), 1e11, 18))
			}
			got = append(got, fmt.Sprintf("%x %s %s %s N=%d: %s\n", digest.Sum(nil)[:6], c.Algorithm, c.Scenario, c.Backoff, c.Agents, kernel.Chosen(c)))
		}
		choices := sha256.New()
		for _, c := range variedShapes(1000) {
			_, _ = fmt.Fprintln(choices, kernel.Chosen(c))
		}
		got = append(got, fmt.Sprintf("%x the choice of engines\n", choices.Sum(nil)[:6]))
		if *writeStream {
			if err := os.WriteFile(path, []byte(strings.Join(got, "")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		recorded, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, line := range got {
			if !strings.Contains(string(recorded), line[:len(line)-1]) {
				t.Errorf("on %s, %s lacks %s", isa, path, line)
			}
		}
	}
}
