package report

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hpsim/hpsim/batch"
)

func (f *folder) refusesShard(name, text string, index, count int, words ...string) {
	f.Helper()
	options := f.options(name)
	options.Shard = batch.Shard{Index: index, Count: count}
	words = append(words, "never be merged", "other names")
	f.refuses(name, func() error { _, err := Run(f.Context(), sweep(text), options); return err }, words...)
	f.refuses(name, func() error { _, err := Estimate(f.Context(), sweep(text), options); return err }, words...)
}

func TestShardOfAnotherSplitIsRefused(t *testing.T) {
	const few, more = "agents=[2,3];trials=100", "agents=[2,3];trials=20000"
	f := newFolder(t)
	halves := f.runShards(few, 2)
	f.refusesShard(halves[0], more, 1, 4, "holds shard 1/2", "go on with --shard 1/2")
	f.refusesShard(halves[1], "agents=9", 2, 3, "holds shard 2/2")

	// Nor may each shard start from a copy of the whole, or of some of another split.
	f.merge("whole", halves...)
	f.refusesShard("whole", more, 1, 2, "belong to other shards", "without --shard")
	f.run("whole", "agents=9;trials=100", 1, 2) // a new cell is in nobody's way
	f.refusesShard("whole", more, 1, 2, "belong to other shards")

	// The ways out work.
	f.merge("topped-up", halves...)
	f.run("topped-up", more)
	f.holds("topped-up", more)
	f.merge("again", f.runShards(more, 2)...)
	f.holds("again", more)
}

func TestShardsOfOneSplitMayShareAFile(t *testing.T) {
	f := newFolder(t)
	for _, step := range []struct{ index, trials int }{{3, 20000}, {1, 50}, {1, 30000}, {3, 30000}, {2, 30000}} {
		f.run("a", fmt.Sprint("agents=2;signals=[1,2];trials=", step.trials), step.index, 3)
	}
	f.holds("a", "agents=2;signals=[1,2];trials=30000")
}

// The first release wrote this file, and it is never written again:
//
//	hpsim run -N 2 --slots 5 --warmup 0 --feedback-noise '1e-4..1e-1:x10^0.5' --trials 20
//	hpsim run -N 2 --slots 5 --warmup 0 --feedback-noise '0.01,0.1*3' --trials 30
const unrounded = "testdata/format-1-unrounded.parquet"

func TestStoredValuesThatDifferByRoundingAreOneCell(t *testing.T) {
	const cells = "agents=2;slots=5;warmup=0;feedback-noise="
	trials := func(rows []Row) (list []int64) {
		for _, row := range rows {
			list = append(list, row.tally.Trials())
		}
		return list
	}
	f := newFolder(t)
	f.copy("a", unrounded)
	for _, text := range []string{"'1e-4..1e-1:x10^0.5';trials=20", "'1e-4..1e-1:x10';trials=20", "[0.3,0.01];trials=30"} {
		if f.run("a", cells+text); f.played != 0 {
			t.Errorf("%s played %d trials again", text, f.played)
		}
	}
	f.noted("but for rounding")

	f.copy("a", unrounded)
	f.run("a", cells+"0.01;trials=40")
	if got := trials(must(Read(f.path("a"))).Rows); f.played != 10 || !slices.Equal(got, []int64{20, 20, 20, 20, 20, 20, 20, 40, 30}) {
		t.Errorf("played %d trials, leaving %v", f.played, got)
	}
	f.merge("a", "a")
	rows := must(Read(f.path("a"))).Rows
	if !slices.Equal(trials(rows), []int64{20, 20, 20, 20, 40, 20, 20, 30}) || rows[4].Value("feedback_noise") != 0.01 {
		t.Errorf("merged to %.150q", fingerprints(rows))
	}
}

func TestSecondShardInOneFileBringsAWarning(t *testing.T) {
	const text = "agents=3;trials=100"
	f := newFolder(t)
	f.run("a", text, 1, 2)
	f.run("a", text, 2, 2)
	f.noted("holds shard 1/2, and gets shard 2/2 too")
	f.holds("a", text)
}
