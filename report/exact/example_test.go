package exact_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report/exact"
)

func ExampleRows() {
	sweep, err := batch.ParseSweep("example", []byte("agents = 2\nchannels = 1\nsignals = 1"))
	if err != nil {
		log.Fatal(err)
	}
	cells, _, err := sweep.Cells()
	if err != nil {
		log.Fatal(err)
	}
	rows, _, err := exact.Rows(context.Background(), cells, []float64{0.05})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d agents settle in %.4g steps\n", rows[0].Value("agents"), rows[0].Value("steps_mean"))
	// Output: 2 agents settle in 2.5 steps
}
