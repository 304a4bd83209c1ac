package main

import (
	"os/exec"
	"strings"
	"testing"
)

func TestTheManualsSweepOfRivalsRunsWithoutWarning(t *testing.T) {
	var warnings strings.Builder
	cmd := exec.Command("hpsim", "run", "../../docs/rivals.toml", "--trials", "1", "--warmup", "0", "--slots", "8", "--quiet", "--format", "csv")
	cmd.Stderr = &warnings
	if rows, err := cmd.Output(); err != nil || warnings.Len() > 0 || !strings.Contains(string(rows), "\nbeb,128,") {
		t.Errorf("%v: %s\n%s", err, warnings.String(), rows)
	}
}
