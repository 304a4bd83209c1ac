package reference_test

import (
	"fmt"
	"log"

	"github.com/hpsim/hpsim/kernel"
	"github.com/hpsim/hpsim/kernel/reference"
)

// Three agents share one channel, with a signal that never changes.
var threeAgents = kernel.Config{
	Agents: 3, Channels: 1, Signals: 1,
	Algorithm: kernel.Signal, Scenario: kernel.Static, Backoff: kernel.Constant, P: 0.5,
	MaxSteps: 1000, Seed: 1,
}

func ExampleModel_Run() {
	model, err := reference.New(threeAgents)
	if err != nil {
		log.Fatal(err)
	}
	out := kernel.NewOutcomes(5)
	model.Run(5, out)
	fmt.Println(out.Steps)
	// Output: [2 3 1 2 2]
}

func ExampleModel_Trace() {
	model, err := reference.New(threeAgents)
	if err != nil {
		log.Fatal(err)
	}
	model.Trace(kernel.NewOutcomes(1), func(event reference.Event) bool {
		fmt.Println("after", event.Slot, "slots:", event.Rows[0])
		return true
	})
	// Output:
	// after 0 slots: [1 1 1]
	// after 1 slots: [0 1 1]
	// after 2 slots: [0 1 0]
}
