// Package batch expands a sweep into cells, spreads their trials over a pool of workers, and
// tallies the outcomes.
//
// A [Sweep] yields [Cell]s, and a [Job] turns each into a [Tally]. Tallies hold whole numbers only,
// so adding trials in any order and grouping gives the same bits. That is why workers, shards and
// interruptions cannot change a result. A tally also knows which trials it holds, so a job plays
// only the missing ones and no trial is counted twice. That holds across versions of the random stream:
// a job adds to a tally of an older one, and [Tally.Stream] says so.
//
// Package report stores tallies in files, and is the shortest way to run a sweep.
package batch
