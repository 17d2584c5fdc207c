//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/testenv"
)

// killer stands in for elute. The first time that it is to detect, it kills elute once that has begun its file.
const killer = `#!/bin/bash
if [ "$2" = detect ] && mkdir killed 2>/dev/null; then
	"$PROGRAM" "$@" &
	until compgen -G '.elute-*' >/dev/null; do :; done
	kill -KILL $!
	wait $! || exit
	exit 1
fi
exec "$PROGRAM" "$@"
`

func TestWorkflowGivesTheBytesOfRunThoughAJobIsKilled(t *testing.T) {
	snakemake, dir := testenv.Tool(t, "snakemake"), t.TempDir()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	do := func(in, name string, args ...string) string {
		t.Helper()
		cmd := exec.Command(name, args...)
		cmd.Dir, cmd.Env = filepath.Join(dir, in), append(os.Environ(), asElute+"=1", "PROGRAM="+program, "XDG_CACHE_HOME="+dir)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, out)
		}
		return string(out)
	}
	raw, stand := filepath.Join(dir, "raw files"), filepath.Join(dir, "stand in")
	if err := os.WriteFile(stand, []byte(killer), 0o700); err != nil {
		t.Fatal(err)
	}
	do("", program, "simulate", "-o", raw, "--runs", "6", "--compounds", "400")
	do("", program, "run", raw, "-o", "whole")
	do("", program, "stage", "plan", raw, "-o", "staged", "--parts", "2", "--shards", "2")
	if log := do("staged/stages", snakemake, "--cores", "2", "--config", "elute="+stand); !strings.Contains(log, "Trying to restart") {
		t.Errorf("no job was retried:\n%s", log)
	}
	entries, _ := os.ReadDir(filepath.Join(dir, "whole"))
	for _, e := range entries {
		want, _ := os.ReadFile(filepath.Join(dir, "whole", e.Name()))
		if got, _ := os.ReadFile(filepath.Join(dir, "staged", e.Name())); !bytes.Equal(got, want) || len(entries) < 12 {
			t.Errorf("%s differs", e.Name())
		}
	}
	do("", program, "stage", "plan", raw, "-o", "staged", "--parts", "2", "--shards", "2")
	if log := do("staged/stages", snakemake, "--cores", "2", "--config", "elute="+stand); !strings.Contains(log, "Nothing to be done") {
		t.Errorf("the same plan was done again:\n%s", log)
	}
}

func TestMoreRunsThanOpenFiles(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.Command("bash", "-c", `"$0" simulate -o raw --runs 100 --scans 150 --compounds 10 --background 3 --spikes 3 && ulimit -n 40 && "$0" run raw -o out`, os.Args[0])
	cmd.Dir, cmd.Env = dir, append(os.Environ(), asElute+"=1")
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "in 100 samples") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestARunOutlivesItsReader(t *testing.T) {
	cmd := exec.Command("bash", "-c", `"$0" simulate -o raw --runs 3 --scans 150 --compounds 10 && "$0" run raw -o out 2>&1 | true; ls -A out`, os.Args[0])
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), asElute+"=1")
	if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), "\nfeatures.csv") || strings.Contains(string(out), ".part") {
		t.Errorf("%v\n%s", err, out)
	}
}
