//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestSlurmHabits tries what users and sites do around a job, on two real clusters.
func TestSlurmHabits(t *testing.T) {
	if ranApart(t) {
		return
	}
	site := startMunge(t)
	database := site.startDatabase()
	site.startSlurm("remote", database)
	site.startSlurm("local", database)
	site.shell("sacctmgr --immediate add account ours,theirs; sacctmgr --immediate add user root account=ours,theirs")
	for name, test := range map[string]func(*cluster){
		"auto shards":        (*cluster).testAutoShards,
		"auto refusals":      (*cluster).testAutoRefusals,
		"sbatch variables":   (*cluster).testSbatchVariables,
		"squeue variables":   (*cluster).testSqueueVariables,
		"another cluster":    (*cluster).testAnotherCluster,
		"submitted from job": (*cluster).testSubmittedFromJob,
	} {
		t.Run(name, func(t *testing.T) {
			c := &cluster{t, site.dir, site.host}
			t.Chdir(t.TempDir())
			t.Cleanup(c.cancelAll)
			test(c)
		})
	}
}

const (
	smallRun    = "hpsim run -N 2,3,4 --trials 200 "
	autoRun     = smallRun + "--shard auto -o part-{shard}.parquet"
	smallSubmit = "hpsim slurm -N 2,3,4 --trials 200 --shards 2 -o out.parquet --submit "
)

func (c *cluster) shell(line string) string {
	c.t.Helper()
	return c.run("bash", "-ec", line)
}

func (c *cluster) wants(text string, wanted ...string) {
	c.t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			c.t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

func (c *cluster) testAutoShards() {
	c.shell(smallRun + "-o whole.parquet")
	jobs := map[string]int{
		"--array=3-10:3 --wrap '" + autoRun + "'":       3,
		"--array=0-1 -n2 --wrap 'srun " + autoRun + "'": 4,
	}
	for job, shards := range jobs {
		c.shell(fmt.Sprintf("mkdir %d; cd %[1]d; sbatch %s", shards, job))
	}
	c.awaitEmptyQueue()
	for job, shards := range jobs {
		if parts, _ := filepath.Glob(fmt.Sprint(shards, "/part-*")); len(parts) != shards {
			c.t.Fatalf("%s wrote %v", job, parts)
		}
		c.shell(fmt.Sprintf("hpsim merge %d/part-* -o %[1]d.parquet", shards))
		c.compare(fmt.Sprint(shards, ".parquet"), "whole.parquet")
	}
}

func (c *cluster) testAutoRefusals() {
	c.shell("sbatch -n4 -o batch --wrap '" + autoRun + "'")
	c.shell("sbatch --array=1,2,5 -o list-%a --wrap '" + autoRun + "'")
	c.shell(`srun -n2 bash -c '[ $SLURM_PROCID = 1 ] || sbatch -n2 -o nested --wrap "` + autoRun + `"'`)
	c.shell(`srun -n2 --mpi=pmi2 bash -c '[ $PMI_RANK = 1 ] || sbatch -n2 -o pmi --wrap "` + autoRun + `"'`)
	c.awaitEmptyQueue()
	for log, hint := range map[string]string{"batch": "srun hpsim", "nested": "srun hpsim", "pmi": "srun hpsim", "list-1": "one range"} {
		c.wants(c.run("cat", log), hint)
	}
	if parts, _ := filepath.Glob("part-*"); parts != nil {
		c.t.Errorf("%v were written", parts)
	}
}

var submittedJob = regexp.MustCompile(`job (\d+)`)

func (c *cluster) testSbatchVariables() {
	said := c.shell("SBATCH_PARTITION=spare SBATCH_TIMELIMIT=1 SBATCH_ACCOUNT=theirs SBATCH_NO_REQUEUE=1 SBATCH_OUTPUT=/dev/null " +
		"SBATCH_ARRAY_INX=7-9 SBATCH_WAIT=1 timeout 20 " +
		smallSubmit + "--partition main --time 10m --account ours -- --hold")
	jobs := submittedJob.FindAllStringSubmatch(said, 2)
	array, merge := c.run("scontrol", "show", "job", jobs[0][1]), c.run("scontrol", "show", "job", jobs[1][1])
	for _, job := range []string{array, merge} {
		c.wants(job, "Partition=main", "TimeLimit=00:10:00", "Account=ours", "out.parquet.shards/")
	}
	c.wants(array, "Requeue=1", "ArrayTaskId=1-2")
	if strings.Contains(merge, "ArrayTaskId") {
		c.t.Errorf("the merge is an array:\n%s", merge)
	}
	c.cancelAll()
	said = c.shell("SBATCH_PARTITION=spare " + smallSubmit + "-- --hold")
	c.wants(c.run("scontrol", "show", "job", submittedJob.FindStringSubmatch(said)[1]), "Partition=spare")
}

func (c *cluster) testSqueueVariables() {
	c.shell(smallSubmit + "-- --hold")
	for _, variable := range []string{"SQUEUE_STATES=running", "SQUEUE_PARTITION=spare", "SQUEUE_NAMES=other", "SLURM_CLUSTERS=remote"} {
		c.refuses("still in the queue", "bash", "-c", variable+" "+smallSubmit)
	}
	c.cancelAll()
	c.shell("SQUEUE_STATES=all " + smallSubmit + "-- --hold")
}

func (c *cluster) testAnotherCluster() {
	jobs := submittedJob.FindAllStringSubmatch(c.shell(smallSubmit+"-- --hold --clusters=remote"), 2)
	cancel := fmt.Sprintf("scancel --clusters=remote %s %s", jobs[0][1], jobs[1][1])
	c.refuses(cancel, "bash", "-c", smallSubmit)
	c.shell(cancel)
	c.shell(smallSubmit + "-- --clusters=remote")
	c.await("the merge", func() bool { return fileExists("out.parquet") })
	c.shell(smallRun + "-o whole.parquet")
	c.compare("out.parquet", "whole.parquet")
}

func (c *cluster) testSubmittedFromJob() {
	c.t.Setenv("GOMAXPROCS", "64") // the node claims 4 CPUs, whatever this machine has
	c.t.Setenv("POSIXLY_CORRECT", "1")
	c.must(os.WriteFile("program", []byte("#!/bin/sh\nhpsim cpu >&2\nexec hpsim \"$@\"\n"), 0o777))
	c.shell("srun -c4 bash -ec '" + smallSubmit + `--program ./program -- --exclusive; sbatch --exclusive -o plain --wrap "hpsim cpu"'`)
	c.awaitEmptyQueue()
	for _, log := range []string{"out.parquet.shards/shard-1-of-2.log", "plain"} {
		c.wants(c.run("cat", log), "workers:    4\n")
	}
	if !fileExists("out.parquet") {
		c.t.Error("nothing was merged")
	}
}
