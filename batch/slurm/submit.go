package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Submission is what Submit has queued.
type Submission struct {
	Tasks    string // as sbatch --array takes them; empty if all were done already
	ArrayJob string // empty if Tasks is
	MergeJob string
}

// Submit queues the tasks that have not finished this sweep, and a merge that waits for them.
// It refuses while jobs of an earlier submission are in the queue.
func (j *Job) Submit(ctx context.Context) (s Submission, err error) {
	if err := j.Check(); err != nil {
		return s, err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return s, fmt.Errorf("submitting needs Slurm, as on a cluster's login node: %w", err)
	}
	if err := j.refuseWhileQueued(ctx); err != nil {
		return s, err
	}
	if err := j.prepareFolder(); err != nil {
		return s, err
	}
	if s.Tasks, err = j.unfinished(); err != nil {
		return s, err
	}
	mergeArguments := []string{j.path(mergeName)}
	if s.Tasks != "" {
		if s.ArrayJob, err = j.sbatch(ctx, "--array="+j.array(s.Tasks), j.path(scriptName)); err != nil {
			return s, err
		}
		mergeArguments = slices.Insert(mergeArguments, 0, "--dependency=afterok:"+s.ArrayJob)
	}
	if s.MergeJob, err = j.sbatch(ctx, mergeArguments...); err != nil && s.ArrayJob != "" {
		err = fmt.Errorf("job %s is queued, but its merge is not, so submit %s when it is done: %w", s.ArrayJob, j.path(mergeName), err)
	}
	return s, err
}

func (j *Job) refuseWhileQueued(ctx context.Context) error {
	earlier, _ := os.ReadFile(j.path(jobsName))
	if _, err := exec.LookPath("squeue"); err != nil || len(earlier) == 0 {
		return nil // a shard's lock still keeps a second writer out
	}
	// squeue --jobs would fail for a job that Slurm has forgotten.
	queue, err := run(ctx, "squeue", "--noheader", "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=%F")
	if err != nil {
		return err
	}
	queued := strings.Fields(queue)
	live := slices.DeleteFunc(strings.Fields(string(earlier)), func(id string) bool { return !slices.Contains(queued, id) })
	if len(live) > 0 {
		return fmt.Errorf("the last submission for %s is still in the queue: wait for it, or stop it with scancel %s, which keeps the work done", j.Output, strings.Join(live, " "))
	}
	return nil
}

func (j *Job) prepareFolder() error {
	script, err := j.arrayScript(j.logDirective(j.shardName("%a") + ".log"))
	if err != nil {
		return err
	}
	merge, err := j.mergeScript()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(j.Folder(), 0o777); err != nil {
		return err
	}
	if j.Overwrite {
		if err := j.discardShards(); err != nil {
			return err
		}
	}
	if j.drawnSeed != "" {
		if err := os.WriteFile(j.path(seedName), []byte(j.drawnSeed+"\n"), 0o666); err != nil {
			return err
		}
	}
	return errors.Join(
		os.WriteFile(j.path(scriptName), []byte(script), 0o777),
		os.WriteFile(j.path(mergeName), []byte(merge), 0o777),
		os.WriteFile(j.path(jobsName), nil, 0o666),
	)
}

var shardFile = regexp.MustCompile(`^shard-\d+-of-\d+\.(parquet|done|log)$`)

// discardShards leaves alone what else the user may keep in the folder.
func (j *Job) discardShards() error {
	entries, err := os.ReadDir(j.Folder())
	for _, entry := range entries {
		if shardFile.MatchString(entry.Name()) {
			err = errors.Join(err, os.Remove(j.path(entry.Name())))
		}
	}
	return err
}

// unfinished lists the tasks still to run, such as 1-3,7.
func (j *Job) unfinished() (string, error) {
	sweep, err := j.Sweep.MarshalText()
	mark := fingerprint(sweep) + "\n"
	isDone := func(task int) bool {
		shard := j.path(j.shardName(strconv.Itoa(task)))
		text, _ := os.ReadFile(shard + ".done")
		_, err := os.Stat(shard + ".parquet")
		return err == nil && string(text) == mark
	}
	var ranges []string
	for task := 1; task <= j.Shards; task++ {
		first := task
		for task <= j.Shards && !isDone(task) {
			task++
		}
		if last := task - 1; last == first {
			ranges = append(ranges, strconv.Itoa(first))
		} else if last > first {
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, last))
		}
	}
	return strings.Join(ranges, ","), err
}

// jobID matches what sbatch --parsable prints, among any lines that a site adds: the ID, and perhaps a cluster's name.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// sbatch submits a job and notes its ID in the folder.
func (j *Job) sbatch(ctx context.Context, arguments ...string) (string, error) {
	output, err := run(ctx, "sbatch", append([]string{"--parsable"}, arguments...)...)
	if err != nil {
		return "", err
	}
	match := jobID.FindStringSubmatch(output)
	if match == nil {
		return "", fmt.Errorf("sbatch gave no job ID, but %q", output)
	}
	earlier, _ := os.ReadFile(j.path(jobsName))
	return match[1], os.WriteFile(j.path(jobsName), fmt.Appendln(earlier, match[1]), 0o666)
}

func run(ctx context.Context, program string, arguments ...string) (string, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, program, arguments...)
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return string(output), nil
}
