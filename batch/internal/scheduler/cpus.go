package scheduler

import (
	"cmp"
	"math"
	"path"
	"runtime"
	"strconv"
	"strings"
)

// CPUs is the number of CPUs this process may use.
func CPUs() int { return ownEnvironment().cpus(runtime.GOMAXPROCS(0)) }

// cpus lowers the runtime's figure, which heeds affinity but neither the quota of a parent cgroup
// nor one below two CPUs. Nor does every cluster enforce its allocations.
func (e environment) cpus(maxProcs int) int {
	if e.count("GOMAXPROCS") == 0 {
		maxProcs = int(min(float64(maxProcs), math.Ceil(e.cgroupQuota())))
	}
	return min(maxProcs, cmp.Or(e.slurmCPUs(), e.otherCPUs(), maxProcs))
}

// slurmCPUs is this task's part of a Slurm allocation, or 0.
func (e environment) slurmCPUs() int {
	perTask, tasks := e.count("SLURM_CPUS_PER_TASK"), e.onThisNode("SLURM_STEP_TASKS_PER_NODE")
	if tasks > 0 && e.inBatchStep() {
		// These are from the step that submitted the job. Slurm resets an inherited
		// SLURM_CPUS_PER_TASK to the job's, which is 1 if the job names none.
		if tasks = 0; perTask == 1 {
			perTask = 0
		}
	}
	onNode := cmp.Or(e.count("SLURM_CPUS_ON_NODE"), e.onThisNode("SLURM_JOB_CPUS_PER_NODE"))
	return cmp.Or(perTask, share(onNode, cmp.Or(e.localRanks(), tasks)))
}

// otherCPUs is this process's part of what PBS, Torque, Grid Engine or LSF has allocated, or 0.
func (e environment) otherCPUs() int {
	if onNode := e.count("NCPUS", "PBS_NUM_PPN"); onNode > 0 {
		return share(onNode, e.localRanks())
	}
	rank, _ := e.launcherRank() // these count the CPUs of all nodes
	return share(e.count("NSLOTS", "LSB_DJOB_NUMPROC"), cmp.Or(rank.Count, e.localRanks()))
}

func (e environment) localRanks() int {
	return e.count("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE")
}

// share is one process's part of some CPUs, and 0 only if their number is.
func share(cpus, processes int) int { return min(cpus, max(cpus/max(processes, 1), 1)) }

// onThisNode reads a list with a number for each node, such as 4(x2),3 for 4, 4, 3. It is 0 if
// there is none for this node.
func (e environment) onThisNode(name string) int {
	node := e.count("SLURM_NODEID")
	for item := range strings.SplitSeq(e.getenv(name), ",") {
		value, times, _ := strings.Cut(strings.TrimSuffix(item, ")"), "(x")
		repeats, _ := strconv.Atoi(times)
		if node -= max(repeats, 1); node < 0 {
			n, _ := strconv.Atoi(value)
			return max(n, 0)
		}
	}
	return 0
}

// cgroupQuota is the tightest limit, in CPUs, on this process's cgroup and those above it.
func (e environment) cgroupQuota() float64 {
	cpus := math.Inf(1)
	for line := range strings.Lines(e.read("proc/self/cgroup")) {
		entry := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		if len(entry) < 3 || entry[1] != "" && !strings.Contains(","+entry[1]+",", ",cpu,") {
			continue
		}
		for group, more := path.Clean("/"+entry[2]), true; more; group, more = path.Dir(group), group != "/" {
			dir := path.Join("sys/fs/cgroup", entry[1], group)
			limit := strings.Fields(e.read(dir+"/cpu.max") + e.read(dir+"/cpu.cfs_quota_us") + e.read(dir+"/cpu.cfs_period_us"))
			if len(limit) != 2 {
				continue
			}
			quota, _ := strconv.ParseFloat(limit[0], 64) // "max" and -1 mean none
			period, _ := strconv.ParseFloat(limit[1], 64)
			if quota > 0 && period > 0 {
				cpus = min(cpus, quota/period)
			}
		}
	}
	return cpus
}
