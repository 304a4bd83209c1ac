package scheduler

import (
	"testing"
	"testing/fstest"
)

// cpuCases give the workers on a node with 64 CPUs.
var cpuCases = map[string]int{
	"SLURM_CPUS_PER_TASK=many":                                   64,
	"SLURM_CPUS_PER_TASK=3 SLURM_CPUS_ON_NODE=128":               3,
	"SLURM_CPUS_ON_NODE=8":                                       8,
	"SLURM_JOB_CPUS_PER_NODE=4(x2) OMPI_COMM_WORLD_LOCAL_SIZE=8": 1,
	"SLURM_JOB_CPUS_PER_NODE=4(x2),6 SLURM_NODEID=2":             6,

	"SLURM_CPUS_ON_NODE=16 SLURM_STEP_TASKS_PER_NODE=2,8":                      8,
	"SLURM_CPUS_ON_NODE=16 SLURM_STEP_TASKS_PER_NODE=2,8 SLURM_NODEID=1":       2,
	"SLURM_CPUS_ON_NODE=16 SLURM_STEP_TASKS_PER_NODE=1,4(x2),8 SLURM_NODEID=2": 4,

	"SLURM_CPUS_ON_NODE=16 SLURM_CPUS_PER_TASK=1 SLURM_STEP_TASKS_PER_NODE=2 SLURM_TASK_PID=20": 1,
	"SLURM_CPUS_ON_NODE=16 SLURM_CPUS_PER_TASK=1 SLURM_STEP_TASKS_PER_NODE=2 SLURM_TASK_PID=10": 16,
	"SLURM_CPUS_ON_NODE=16 SLURM_CPUS_PER_TASK=4 SLURM_STEP_TASKS_PER_NODE=2 SLURM_TASK_PID=10": 4,

	"NSLOTS=5":                        5,
	"NSLOTS=500":                      64,
	"NCPUS=6":                         6,
	"PBS_NUM_PPN=6 MPI_LOCALNRANKS=2": 3,
	"LSB_DJOB_NUMPROC=7":              7,
	"LSB_DJOB_NUMPROC=32 PMI_RANK=0 PMI_SIZE=8 MPI_LOCALNRANKS=4": 4,
	"NCPUS=1 SLURM_CPUS_PER_TASK=3":                               3,
}

func TestWorkersFollowTheAllocation(t *testing.T) {
	for variables, want := range cpuCases {
		if got := environmentOf(variables).cpus(64); got != want {
			t.Errorf("%s gives %d CPUs, want %d", variables, got, want)
		}
	}
	t.Setenv("SLURM_CPUS_PER_TASK", "1")
	if got := CPUs(); got != 1 {
		t.Errorf("%d workers for one allocated CPU", got)
	}
}

func TestCgroupQuota(t *testing.T) {
	for want, files := range map[int]map[string]string{
		64: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n"},
		4: {
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/cpu.max": "350000 100000\n",
			"sys/fs/cgroup/job/step/cpu.max": "max 100000\n",
		},
		1: {
			"proc/self/cgroup":                            "5:cpuset:/\n4:cpu,cpuacct:/docker/1\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us":  "50000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		for variables, want := range map[string]int{"": want, "GOMAXPROCS=64": 64} {
			e := environmentOf(variables)
			e.root = root
			if got := e.cpus(64); got != want {
				t.Errorf("%v %s gives %v CPUs, want %v", files, variables, got, want)
			}
		}
	}
}
