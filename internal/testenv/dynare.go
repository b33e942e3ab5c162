package testenv

import (
	_ "embed"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

const dynareFolder = "/usr/lib/dynare/matlab"

//go:embed testdata/put.m
var putFunction string

// Dynare writes the files, by name, to a new folder, runs the named models there in one session, and
// returns the matrices that they save with testdata/put.m.
func Dynare(tb testing.TB, files map[string]string, models ...string) map[string]*mat.Dense {
	tb.Helper()
	octave, dir := Program(tb, "octave"), tb.TempDir()
	if _, err := os.Stat(dynareFolder); err != nil {
		Missing(tb, "Dynare")
	}
	check := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	check(os.WriteFile(filepath.Join(dir, "put.m"), []byte(putFunction), 0o600))
	for name, content := range files {
		check(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	script := "addpath " + dynareFolder
	for _, name := range models {
		script += "; dynare " + name + " nolog"
	}
	command := exec.CommandContext(tb.Context(), octave, "--no-gui", "--quiet", "--eval", script)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		tb.Fatalf("Dynare: %v\n%s", err, output)
	}
	saved, err := os.ReadFile(filepath.Join(dir, "results.txt"))
	check(err)
	results := map[string]*mat.Dense{}
	for line := range strings.Lines(string(saved)) {
		fields := strings.Fields(line)
		values := make([]float64, len(fields)-1)
		for i := range values {
			values[i], err = strconv.ParseFloat(fields[i+1], 64)
			check(err)
		}
		results[fields[0]] = mat.NewDense(int(values[0]), int(values[1]), values[2:])
	}
	return results
}
