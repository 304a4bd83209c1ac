// Package scheduler reads what launchers, batch systems and the operating system have given this
// process: its place among the processes of a job, and its CPUs. It links to none of them.
package scheduler

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Rank is place Index, counted from 0, among Count processes.
type Rank struct{ Index, Count int }

// rankVariables name a process's rank and the number of ranks. MPI launchers come first, because
// their ranks inherit Slurm's variables from the job around them.
var rankVariables = [][2]string{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, // Open MPI
	{"PMI_RANK", "PMI_SIZE"},                         // MPICH, Intel MPI
	{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},   // MVAPICH
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
	{"SLURM_PROCID", "SLURM_NTASKS"},
}

// FindRank is this process's place in its job.
func FindRank() (Rank, error) {
	for _, names := range rankVariables {
		rank, size := os.Getenv(names[0]), os.Getenv(names[1])
		if rank == "" || size == "" {
			continue
		}
		index, errIndex := strconv.Atoi(strings.TrimSpace(rank))
		count, errCount := strconv.Atoi(strings.TrimSpace(size))
		if errIndex != nil || errCount != nil || index < 0 || index >= count {
			return Rank{}, fmt.Errorf("%s=%s and %s=%s are not a rank and a number of ranks", names[0], rank, names[1], size)
		}
		return Rank{index, count}, nil
	}
	return Rank{}, errors.New("auto found no rank from srun or mpirun in the environment: give I/N, such as 2/8")
}
