package scheduler

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestWorkersFollowTheAllocation(t *testing.T) {
	for want, environment := range map[int]map[string]string{
		math.MaxInt: {"SLURM_CPUS_PER_TASK": "many"},
		3:           {"SLURM_CPUS_PER_TASK": "3", "SLURM_CPUS_ON_NODE": "128"},
		8:           {"SLURM_CPUS_ON_NODE": "8"},
		2:           {"SLURM_CPUS_ON_NODE": "8", "SLURM_STEP_TASKS_PER_NODE": "4(x2),3"},
		1:           {"SLURM_JOB_CPUS_PER_NODE": "4(x2)", "OMPI_COMM_WORLD_LOCAL_SIZE": "8"},
	} {
		if got := slurmCPUs(func(name string) string { return environment[name] }); got != want {
			t.Errorf("%v gives %d CPUs, want %d", environment, got, want)
		}
	}
	t.Setenv("SLURM_CPUS_PER_TASK", "1")
	if got := CPUs(); got != 1 {
		t.Errorf("%d workers for one allocated CPU", got)
	}
}

func TestCgroupQuota(t *testing.T) {
	for want, files := range map[float64]map[string]string{
		math.Inf(1): {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n"},
		1: {
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/cpu.max": "100000 100000\n",
			"sys/fs/cgroup/job/step/cpu.max": "400000 100000\n",
		},
		0.5: {
			"proc/self/cgroup":                            "5:cpuset:/\n4:cpu,cpuacct:/docker/1\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "50000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupQuota(root); got != want {
			t.Errorf("%v gives %v CPUs, want %v", files, got, want)
		}
	}
}
