package trace_test

import (
	"fmt"
	"log"
	"os"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
	"github.com/hpsim/hpsim/report/trace"
)

// A lone ALOHA agent always transmits, and always succeeds.
func ExampleWrite() {
	sweep, err := batch.ParseSweep("example", []byte("algorithm = 'aloha'\nagents = 1"))
	if err != nil {
		log.Fatal(err)
	}
	cells, _, err := sweep.Cells()
	if err != nil {
		log.Fatal(err)
	}
	end, err := trace.Write(os.Stdout, cells[0].Point, trace.Options{Format: report.CSV, Limit: 2})
	fmt.Println(end.Slot, end.GoesOn, err)
	// Output:
	// slot,signal,agent,restarted,seen,action,channel,busy,misinformed,change,unsettled
	// 1,,1,,,transmit,1,false,,,
	// 2,,1,,,transmit,1,false,,,
	// 2 true <nil>
}
