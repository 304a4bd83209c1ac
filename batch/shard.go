package batch

import (
	"errors"
	"fmt"
	"hash/fnv"
	"os"
	"strconv"
	"strings"
)

// Shard is part Index, counted from 1, of Count parts into which every cell's trials are split.
// The zero value is the whole.
type Shard struct{ Index, Count int }

const maxShards = 1_000_000

// rankVariables name a process's rank and the number of ranks. MPI launchers come first, because
// their ranks inherit Slurm's variables from the job around them.
var rankVariables = [][2]string{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, // Open MPI
	{"PMI_RANK", "PMI_SIZE"},                         // MPICH, Intel MPI
	{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},   // MVAPICH
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
	{"SLURM_PROCID", "SLURM_NTASKS"},
}

// ParseShard reads "I/N", or "auto" for the rank that srun or mpirun gave this process.
func ParseShard(text string) (Shard, error) {
	if strings.EqualFold(strings.TrimSpace(text), "auto") {
		return shardFromLauncher()
	}
	index, count, _ := strings.Cut(text, "/")
	shard, ok := shardOf(index, count)
	if !ok {
		return Shard{}, fmt.Errorf("%q is neither I/N, such as 2/8, nor auto", text)
	}
	return shard, shard.validate()
}

func shardOf(index, count string) (shard Shard, ok bool) {
	i, errIndex := strconv.Atoi(strings.TrimSpace(index))
	n, errCount := strconv.Atoi(strings.TrimSpace(count))
	return Shard{i, n}, errIndex == nil && errCount == nil
}

func shardFromLauncher() (Shard, error) {
	for _, names := range rankVariables {
		rank, size := os.Getenv(names[0]), os.Getenv(names[1])
		if rank == "" || size == "" {
			continue
		}
		shard, ok := shardOf(rank, size)
		shard.Index++
		if !ok || shard.validate() != nil {
			return Shard{}, fmt.Errorf("%s=%s and %s=%s are not a rank and a number of ranks", names[0], rank, names[1], size)
		}
		return shard, nil
	}
	return Shard{}, errors.New("auto found no rank from srun or mpirun in the environment: give I/N, such as 2/8")
}

func (s Shard) validate() error {
	if s.Count > maxShards {
		return fmt.Errorf("%d shards are past the limit of %d", s.Count, maxShards)
	}
	if s.Index < 1 || s.Index > s.Count {
		return fmt.Errorf("there is no shard %v: in I/N, I counts from 1 to N", s)
	}
	return nil
}

// String gives the form that ParseShard reads.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// trials is the shard's share of a cell's first n trials.
//
// Trials are dealt in rounds, one run of consecutive trials to each shard. Who is dealt first
// depends on the cell, so that a sweep with few trials in each of many cells spreads evenly too.
// Files written by shards rely on this deal: changing it would make old and new shards overlap.
func (s Shard) trials(point *Point, n int64) (share trialSet) {
	if s.Count <= 1 {
		return trialSet{{0, n}}
	}
	seats := int64(s.Count)
	seat := (int64(s.Index-1) + int64(point.fingerprint()%uint64(seats))) % seats
	for dealt := int64(0); dealt*seats < n; {
		run := runLength(dealt)
		first := dealt*seats + seat*run
		share = share.with(trialRange{first, min(first+run, n)})
		dealt += run
	}
	return share
}

// runLength is the size of a round, given how many trials each shard has had. Runs start at one
// vector of trials and soon reach the few hundred that the kernel plays at full speed. From there
// they grow with the total, which keeps shards within 1/64 of each other and their lists short.
func runLength(dealt int64) int64 {
	run := int64(16)
	for run < 256 && dealt >= 32*run || dealt >= 128*run {
		run *= 2
	}
	return run
}

// fingerprint leaves out null parameters, so one added later does not change it for other cells.
func (p *Point) fingerprint() uint64 {
	hash := fnv.New64a()
	for i := range parameters {
		if value := parameters[i].Value(*p); value != nil {
			fmt.Fprint(hash, value, ",")
		}
	}
	return hash.Sum64() >> 16 // the low bits of FNV mix poorly
}
