package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/hpsim/hpsim/batch"
	"github.com/hpsim/hpsim/report"
)

// checkFirstShard refuses to start a shard's file among those of another split, which the file of
// shard 1 stands for. Going from 2 shards to 4, the last two have no file of their own to object.
func checkFirstShard(first string, o *report.Options) error {
	if _, err := os.Stat(o.Path); err == nil || o.Overwrite || first == o.Path {
		return nil
	}
	var held []batch.Shard
	if file, err := report.Read(first); err == nil { // or else that is for shard 1 to report
		held = file.Shards
	}
	if len(held) == 0 || slices.ContainsFunc(held, func(s batch.Shard) bool { return s.Count == o.Shard.Count }) {
		return nil
	}
	return fmt.Errorf("%s holds shard %v, so shard %v beside it would make files that can never be merged; "+
		"go on with %d shards, or merge them and top up the merged file without --shard; "+
		"or start all the new shards afresh, under other names or with --overwrite", first, held[0], o.Shard, held[0].Count)
}
