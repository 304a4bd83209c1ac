package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/hpsim/hpsim/batch"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newJob(t *testing.T) *Job {
	return &Job{Sweep: new(batch.Sweep), Shards: 7, Output: filepath.Join(t.TempDir(), "out.parquet"), Program: "/bin/hpsim"}
}

func TestUnfinishedTasks(t *testing.T) {
	j := newJob(t)
	must(t, j.prepareFolder())
	sweep, err := j.Sweep.MarshalText()
	must(t, err)
	for _, task := range []int{3, 5, 6} {
		shard := j.path(j.shardName(strconv.Itoa(task)))
		must(t, os.WriteFile(shard+".done", []byte(fingerprint(sweep)+"\n"), 0o666))
		must(t, os.WriteFile(shard+".parquet", nil, 0o666))
	}
	check := func(when, want string) {
		if got, err := j.unfinished(); got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", when, got, err, want)
		}
	}
	check("at first", "1-2,4,7")
	must(t, os.Remove(j.path("shard-6-of-7.parquet")))
	check("with a shard deleted", "1-2,4,6-7")
	must(t, j.Sweep.Set("trials", "1e6"))
	check("with another sweep", "1-7")

	must(t, os.WriteFile(j.path("notes.txt"), nil, 0o666))
	j.Sweep, j.Overwrite = new(batch.Sweep), true
	must(t, j.prepareFolder())
	check("overwritten", "1-7")
	_, err = os.Stat(j.path("notes.txt"))
	must(t, err)
}

func TestSeedLastsUntilOverwritten(t *testing.T) {
	j := newJob(t)
	first := j.SupplySeed()
	must(t, j.prepareFolder())
	if again := j.SupplySeed(); again != first {
		t.Errorf("drew %d, then %d", first, again)
	}
	if j.Overwrite = true; j.SupplySeed() == first {
		t.Error("kept the seed")
	}
}

func TestSlurmTime(t *testing.T) {
	for text, want := range map[string]string{"": "", "90": "90", "2-12:00": "2-12:00", "90m": "01:30:00", "100h5s": "100:00:05"} {
		if got, err := slurmTime(text); got != want || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestOptionsCannotStartALine(t *testing.T) {
	j := newJob(t)
	j.Account = "a\necho b"
	if _, err := j.Script(); err == nil || !strings.Contains(err.Error(), "line break") {
		t.Errorf("got %v", err)
	}
}

func TestShellReadsQuotedTextBack(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil || runtime.GOOS == "windows" {
		t.Skip("needs bash")
	}
	for _, text := range []string{"", "plain", "a b", `it's "so"`, "$HOME `id` $(id)", `\`, "two\nlines", "~", "*", "{a,b}", "é"} {
		if got, err := exec.Command("bash", "-c", "printf %s "+quoteShell(text)).Output(); string(got) != text || err != nil {
			t.Errorf("%q came back as %q, %v", text, got, err)
		}
	}
}
