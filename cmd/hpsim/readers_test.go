package main

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestOtherReadersGetWhatJSONPrinted(t *testing.T) {
	if exec.Command("python3", "-c", "import duckdb, pandas, pyarrow").Run() != nil {
		missingTool(t, "needs python3 with duckdb, pandas and pyarrow")
	}
	path := filepath.Join(t.TempDir(), "a.parquet")
	rows, err := exec.Command("hpsim", "run", "testdata/readers.toml", "-o", path, "--format", "json").Output()
	if err != nil {
		t.Fatal(err)
	}
	check := exec.Command("python3", "testdata/readers.py", path)
	check.Stdin = bytes.NewReader(rows)
	if output, err := check.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
