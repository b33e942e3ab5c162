package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/lastro/lastro/runs"
)

// With this variable set, the test binary is the program.
const beProgram = "LASTRO_TEST_BE_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(beProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// program returns the command that runs estimate as a process of its own.
func program(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), beProgram+"=1")
	return cmd
}

// An outcome is all that a command line shows.
type outcome struct {
	code           int
	stdout, stderr string
}

// estimate runs a command line in this process.
func estimate(t *testing.T, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	code := execute(t.Context(), args, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// outcomeOf runs a process to its end.
func outcomeOf(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// exits ends the test unless the code is the one given and standard error has each of the texts.
func (o outcome) exits(t *testing.T, code int, texts ...string) outcome {
	t.Helper()
	if o.code != code {
		t.Fatalf("exit code %d, want %d:\n%s", o.code, code, o.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(o.stderr, text) {
			t.Fatalf("standard error lacks %q:\n%s", text, o.stderr)
		}
	}
	return o
}

// wholeRun opens a run folder, and ends the test unless all of it is there.
func wholeRun(t *testing.T, path string) *runs.Run {
	t.Helper()
	run, err := runs.Open(path)
	if err == nil {
		err = run.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	if !strings.HasSuffix(strings.TrimSpace(fileText(t, run.Path(runs.ReportFile))), "</html>") {
		t.Fatalf("the report of %s is cut short", path)
	}
	return run
}

func fileText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func summaryOf(t *testing.T, run *runs.Run) []runs.Summary {
	t.Helper()
	rows, err := run.Summary()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}
