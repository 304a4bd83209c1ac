//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAnInterruptedSampleLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "s.parquet")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd, stderr := launch(t, "sample", "-N", "2", "--trials", "1e12", "--workers", "2", "-o", path, "--overwrite")
	hasRows := func() bool {
		temps, _ := filepath.Glob(filepath.Join(dir, ".*.tmp"))
		if len(temps) == 0 {
			return false
		}
		info, err := os.Stat(temps[0])
		return err == nil && info.Size() > 1000
	}
	for deadline := time.Now().Add(time.Minute); !hasRows(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("no rows were written")
		}
	}
	_, _ = cmd.Process.Signal(syscall.SIGINT), cmd.Wait()
	if cmd.ProcessState.ExitCode() != 130 || !strings.Contains(stderr.String(), "interrupted; nothing was written") {
		t.Errorf("%v\n%s", cmd.ProcessState, stderr)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); len(entries) != 1 || string(content) != "old" {
		t.Errorf("the folder has %v, and the file %.20q", entries, content)
	}
}
