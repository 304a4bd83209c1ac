package batch_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hpsim/hpsim/batch"
)

// Two agents need 2.5 steps on average to share out one channel.
func ExampleJob() {
	sweep, err := batch.ParseSweep("example", []byte("agents = 2\nchannels = 1\nsignals = 1\ntrials = 1e5"))
	if err != nil {
		log.Fatal(err)
	}
	cells, _, err := sweep.Cells()
	if err != nil {
		log.Fatal(err)
	}
	job, err := batch.NewJob(cells, nil, batch.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := job.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
	steps := job.Tallies()[0].Summary("steps")
	fmt.Printf("%.1f ± %.2f steps\n", steps.Mean, steps.CI95)
	// Output: 2.5 ± 0.01 steps
}
