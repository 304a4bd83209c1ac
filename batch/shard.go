package batch

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"github.com/hpsim/hpsim/batch/internal/scheduler"
)

// Shard is part Index, counted from 1, of Count parts into which every cell's trials are split.
// The zero value is the whole.
type Shard struct{ Index, Count int }

const maxShards = 1_000_000

// ParseShard reads "I/N", or "auto" for this process's place in a job array of Slurm or Grid Engine,
// among the ranks of srun, mpirun or flux, or both.
func ParseShard(text string) (Shard, error) {
	if strings.EqualFold(strings.TrimSpace(text), "auto") {
		rank, err := scheduler.FindRank()
		if err != nil {
			return Shard{}, err
		}
		shard := Shard{rank.Index + 1, rank.Count}
		return shard, shard.validate()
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

// seat is the shard's place in each round of the deal. It depends on the cell, so that a sweep with
// few trials in each of many cells spreads evenly too. A shard that has trials of its own in the
// cell keeps their seat, though the cell's values may have been rounded from others then.
func (s Shard) seat(cell *Cell, own *Tally) int64 {
	if s.Count <= 1 {
		return 0
	}
	if own != nil && !own.gaveUp && len(own.done) > 0 {
		if seat := own.done[0].first / runLength(0); seat < int64(s.Count) {
			return seat
		}
	}
	fingerprint := cell.dealtBy
	if fingerprint == 0 {
		fingerprint = cell.fingerprint()
	}
	return int64((uint64(s.Index-1) + fingerprint) % uint64(s.Count))
}

// trials is a seat's share of a cell's first n trials.
//
// Trials are dealt in rounds, one run of consecutive trials to each seat. Files written by shards
// rely on this deal: changing it would make old and new shards overlap.
func (s Shard) trials(seat, n int64) (share trialSet) {
	if s.Count <= 1 {
		return trialSet{{0, n}}
	}
	seats := int64(s.Count)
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

// alwaysDealtBy are the parameters that shards have been dealt by from the start. It must not grow.
var alwaysDealtBy = []string{
	"algorithm", "agents", "channels", "signals", "scenario", "backoff", "p", "mu", "rule", "restart", "feedback-noise",
	"signal-noise", "entry", "warmup", "slots", "max-steps", "cost", "eta", "seed",
}

// fingerprint leaves out null parameters, and later ones that have their default. So adding a
// parameter does not change it for any cell that could be asked for before.
func (p *Point) fingerprint() uint64 {
	hash := fnv.New64a()
	for i := range parameters {
		parameter := &parameters[i]
		value := parameter.Value(*p)
		if value == nil {
			continue
		}
		if text := fmt.Sprint(value); slices.Contains(alwaysDealtBy, parameter.Name) || text != parameter.usual && text != "0" {
			fmt.Fprint(hash, text, ",")
		}
	}
	return hash.Sum64() >> 16 // the low bits of FNV mix poorly
}
