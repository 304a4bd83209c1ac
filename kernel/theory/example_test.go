package theory_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hpsim/hpsim/kernel/theory"
)

func ExampleSteps() {
	if mean, sd, ok := theory.Steps(64, 1, 64, 0.5); ok {
		fmt.Printf("%.3f slots, give or take %.3f\n", mean, sd)
	}
	// Output: 2012.085 slots, give or take 498.994
}

// More signals are fairer, and take longer.
func ExampleRow() {
	const agents, channels = 8, 2
	row, err := theory.NewRow(context.Background(), agents, channels, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	for _, signals := range []int{1, 10, 100} {
		mean, _ := row.Steps(signals)
		fmt.Printf("K = %d: Jain %.2f after %.1f slots\n", signals, theory.Jain(agents, channels, signals), mean)
	}
	// Output:
	// K = 1: Jain 0.25 after 4.3 slots
	// K = 10: Jain 0.77 after 107.4 slots
	// K = 100: Jain 0.97 after 1773.1 slots
}

func ExampleSignalsNeeded() {
	// Nine signals give an index of exactly 0.9, which is not above it.
	fmt.Println(theory.SignalsNeeded(64, 32, 0.1))
	// Output: 10 <nil>
}
