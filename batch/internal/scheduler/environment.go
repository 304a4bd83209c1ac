// Package scheduler reads what launchers, batch systems and the operating system have given this
// process: its place among the processes of a job, and its CPUs. It links to none of them.
package scheduler

import (
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
)

// environment is what a process can see of its surroundings.
type environment struct {
	getenv func(string) string
	root   fs.FS // for /proc and /sys
	pid    int
}

func ownEnvironment() environment { return environment{os.Getenv, os.DirFS("/"), os.Getpid()} }

// number reads a variable that holds a whole number of 0 or more.
func (e environment) number(name string) (int, bool) {
	n, err := strconv.ParseUint(strings.TrimSpace(e.getenv(name)), 10, 31)
	return int(n), err == nil
}

// count is the first of the variables that holds a number above 0, or else 0.
func (e environment) count(names ...string) int {
	for _, name := range names {
		if n, ok := e.number(name); ok && n > 0 {
			return n
		}
	}
	return 0
}

// describe lists variables with their values.
func (e environment) describe(names ...string) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = fmt.Sprintf("%s=%.20s", name, e.getenv(name))
	}
	return strings.Join(parts, " ")
}

// read returns nothing for a file that cannot be read, as all of them are on systems other than Linux.
func (e environment) read(path string) string {
	text, _ := fs.ReadFile(e.root, path)
	return string(text)
}

// inBatchStep reports whether Slurm started this process's task as a batch script. Variables
// cannot tell, since a job that was submitted from within srun inherits those of that step.
func (e environment) inBatchStep() bool {
	status := e.read(fmt.Sprintf("proc/%d/status", e.count("SLURM_TASK_PID")))
	_, rest, _ := strings.Cut(status, "\nPPid:")
	parent, _, _ := strings.Cut(rest, "\n")
	title := e.read("proc/" + strings.TrimSpace(parent) + "/cmdline")
	return strings.HasPrefix(title, "slurmstepd") && strings.Contains(title, ".batch")
}

// inInteractiveStep reports whether this process was started from the shell of srun --pty, which
// only the first task has.
func (e environment) inInteractiveStep() bool {
	task := e.count("SLURM_TASK_PID")
	input, _ := fs.ReadLink(e.root, fmt.Sprintf("proc/%d/fd/0", task))
	return task != e.pid && strings.HasPrefix(input, "/dev/pts/")
}
