package scheduler

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"
)

// CPUs is the number of CPUs this process may use.
func CPUs() int {
	workers := runtime.GOMAXPROCS(0)
	// The runtime heeds affinity and quota, but rounds a quota of one CPU or less up to two.
	if workers == 2 && os.Getenv("GOMAXPROCS") == "" && cgroupQuota(os.DirFS("/")) <= 1 {
		return 1
	}
	return min(workers, slurmCPUs(os.Getenv))
}

// slurmCPUs is this task's part of the allocation, which not every cluster enforces by affinity.
func slurmCPUs(getenv func(string) string) int {
	number := func(names ...string) int {
		for _, name := range names {
			// Lists such as "4(x2),3" start with the first node's number.
			text := getenv(name)
			digits := text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
			if n, err := strconv.Atoi(digits); err == nil && n > 0 {
				return n
			}
		}
		return 0
	}
	if cpus := number("SLURM_CPUS_PER_TASK"); cpus > 0 {
		return cpus
	}
	if cpus := number("SLURM_CPUS_ON_NODE", "SLURM_JOB_CPUS_PER_NODE"); cpus > 0 {
		tasks := number("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_STEP_TASKS_PER_NODE")
		return max(cpus/max(tasks, 1), 1)
	}
	return math.MaxInt
}

// cgroupQuota is the tightest limit, in CPUs, on this process's cgroup and those above it.
func cgroupQuota(root fs.FS) float64 {
	read := func(elements ...string) string {
		text, _ := fs.ReadFile(root, path.Join(elements...)) // no file, no limit
		return string(text)
	}
	cpus := math.Inf(1)
	for line := range strings.Lines(read("proc/self/cgroup")) {
		entry := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		if len(entry) < 3 || entry[1] != "" && !strings.Contains(","+entry[1]+",", ",cpu,") {
			continue
		}
		for group, more := path.Clean("/"+entry[2]), true; more; group, more = path.Dir(group), group != "/" {
			dir := path.Join("sys/fs/cgroup", entry[1], group)
			limit := strings.Fields(read(dir, "cpu.max") + read(dir, "cpu.cfs_quota_us") + read(dir, "cpu.cfs_period_us"))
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
