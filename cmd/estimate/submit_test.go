package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/runs"
)

// startSlurm points this test's Slurm commands at a private cluster, which ends with the test.
func startSlurm(t *testing.T) {
	t.Helper()
	for _, name := range []string{"sbatch", "/usr/sbin/slurmctld", "/usr/sbin/slurmd", "/usr/sbin/munged"} {
		testenv.Program(t, name)
	}
	cmd := exec.Command(filepath.Join(testenv.Root(t), "scripts", "with-slurm"), "sh", "-c", `echo "$SLURM_CONF"; cat`)
	cmd.Stderr = os.Stderr
	stay, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = stay.Close(); _ = cmd.Wait() })
	conf, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatal("Slurm did not start")
	}
	t.Setenv("SLURM_CONF", strings.TrimSpace(conf))
}

func slurmSays(t *testing.T, command ...string) string {
	t.Helper()
	return outcomeOf(t, exec.CommandContext(t.Context(), command[0], command[1:]...)).exits(t, 0).stdout
}

func waitUntil(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s:\n%s", what, slurmSays(t, "squeue"))
		}
	}
}

func waitForEmptyQueue(t *testing.T) {
	t.Helper()
	waitUntil(t, "an empty queue", func() bool {
		time.Sleep(200 * time.Millisecond)
		return slurmSays(t, "squeue", "--noheader") == ""
	})
}

func TestSubmitOnSlurm(t *testing.T) {
	p := tinyjob.New(t, "[run]\ncheckpoint_seconds = 0.02\n")
	startSlurm(t)
	shared := p.Path(`it's "a" 100%j $(place)`)
	// both runs the same command line on the cluster, and then here.
	both := func(t *testing.T, meanwhile func(ids []string), flags ...string) {
		flags = append(flags, "--config", p.Path("pipeline.toml"), "--seed", "5", "--cold")
		queued := outcomeOf(t, program(t, append([]string{"submit", "ar", "--out", shared}, flags...)...)).exits(t, 0)
		meanwhile(regexp.MustCompile(`(?m)^\d+`).FindAllString(queued.stdout, -1))
		estimate(t, append([]string{"run", "ar", "--out", p.Path("local")}, flags...)...).exits(t, 0)
		waitForEmptyQueue(t)
	}
	same := func(t *testing.T, name string) {
		if fileText(t, filepath.Join(shared, "ar", name)) != fileText(t, p.Path("local", "ar", name)) {
			t.Errorf("%s differs from the local run's", name)
		}
	}

	works := t.Run("until converged", func(t *testing.T) {
		both(t, func([]string) {})
		wholeRun(t, filepath.Join(shared, "ar"))
		same(t, "latest/"+runs.DrawsFile)
		again := outcomeOf(t, program(t, "submit", "ar", "--out", shared, "--config", p.Path("pipeline.toml"), "--seed", "5")).exits(t, 0)
		if !strings.Contains(again.stdout, "nothing was submitted") {
			t.Errorf("an unchanged job was queued: %s", again.stdout)
		}
	})
	if !works {
		return
	}

	t.Run("a requeued chain resumes", func(t *testing.T) {
		var log string
		both(t, func(ids []string) {
			waitUntil(t, "a checkpoint", func() bool {
				_, err := os.Stat(filepath.Join(shared, "ar", ".work", "chain-1.checkpoint"))
				return err == nil
			})
			slurmSays(t, "scontrol", "requeue", ids[1]+"_1")
			log = filepath.Join(shared, "ar", "slurm", "chain-"+ids[1]+"-1.log")
		}, "--chains", "2", "--draws", "150000")
		if starts := regexp.MustCompile(`from=(\d+)`).FindAllStringSubmatch(fileText(t, log), -1); len(starts) != 2 || starts[1][1] == "0" {
			t.Errorf("the chain did not resume:\n%s", fileText(t, log))
		}
		same(t, "latest/"+runs.DrawsFile)
	})

	t.Run("ends", func(t *testing.T) {
		both(t, func([]string) {}, "--ends", "2015Q1:2015Q3")
		same(t, "ends/parameter_paths.csv")
		same(t, "ends/forecast_scores.csv")
	})

	t.Run("a refusal is passed on", func(t *testing.T) {
		cmd := program(t, "submit", "ar", "--out", shared, "--config", p.Path("pipeline.toml"), "--sbatch=--partition=none")
		outcomeOf(t, cmd).exits(t, 1, "invalid partition")
	})
}

func TestDryRunPrintsScriptsAndWritesNothing(t *testing.T) {
	p := tinyjob.New(t, "")
	got := estimate(t, "submit", "ar", "--dry-run", "--chains", "6", "--config", p.Path("pipeline.toml"), "--out", p.Path("runs")).exits(t, 0)
	if strings.Count(got.stdout, "#!/bin/sh") != 3 || !strings.Contains(got.stdout, "#SBATCH --array=1-6\n") {
		t.Errorf("got\n%s", got.stdout)
	}
	if _, err := os.Stat(p.Path("runs")); err == nil {
		t.Error("a dry run made the output folder")
	}
}

// This sbatch does what the real one does under --wait: it runs the script, and exits with its code.
func TestSubmitMayWaitForItsTasks(t *testing.T) {
	p := inProject(t, "")
	p.Write("sbatch", "#!/bin/sh\necho 7\nSLURM_ARRAY_TASK_ID=1 sh >/dev/null\n")
	if err := os.Chmod(p.Path("sbatch"), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", p.Dir+":"+os.Getenv("PATH"))
	t.Setenv(beProgram, "1")
	estimate(t, "submit", "ar", "--sbatch=--wait").exits(t, exitDone)
	wholeRun(t, p.Path("runs", "ar", "latest"))
	estimate(t, "submit", "ar", "--sbatch=--wait", "--draws", "20").exits(t, exitNotConverged)
}
