package batch

import "github.com/hpsim/hpsim/batch/internal/scheduler"

// MaxWorkers is the most workers of a Job.
const MaxWorkers = 4096

// DefaultWorkers is the number of CPUs this process may use, given its affinity, its cgroup's
// quota and what a scheduler has allocated. GOMAXPROCS, if set, stands in for the first two.
func DefaultWorkers() int { return min(scheduler.CPUs(), MaxWorkers) }
