//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/runs"
)

// A ledger remembers what a job has published, and checks that none of it is lost or torn.
type ledger struct {
	dir    string
	draws  map[string]string // by run id
	latest string
}

func (l *ledger) check(t *testing.T) {
	t.Helper()
	folders, _ := filepath.Glob(filepath.Join(l.dir, "*Z"))
	for _, dir := range folders {
		run := wholeRun(t, dir)
		id, draws := run.Manifest.RunID, fileText(t, run.Path(runs.DrawsFile))
		if before, seen := l.draws[id]; seen && before != draws {
			t.Fatalf("the draws of %s have changed", id)
		}
		l.draws[id] = draws
	}
	if len(folders) != len(l.draws) {
		t.Fatalf("%d runs were published, and %d are left", len(l.draws), len(folders))
	}
	if _, err := os.Lstat(filepath.Join(l.dir, "latest")); err == nil || l.latest != "" {
		m := wholeRun(t, filepath.Join(l.dir, "latest")).Manifest
		if !m.Converged || m.RunID < l.latest {
			t.Fatalf("latest went from %s to %s, converged: %v", l.latest, m.RunID, m.Converged)
		}
		l.latest = m.RunID
	}
	if status, err := os.ReadFile(filepath.Join(l.dir, "status.json")); err == nil && !json.Valid(status) {
		t.Fatalf("the status file is torn: %s", status)
	}
}

// Each night brings a new observation. The night's run is killed again and again until it gets
// through, and must then have the draws of a run in another folder that was left alone.
func TestKillsAtRandomMoments(t *testing.T) {
	const wanted = 60
	p := inProject(t, "sampler.draws = 4000\n[run]\ncheckpoint_seconds = 0.01")
	r := rand.New(rand.NewPCG(1, 1))
	book := ledger{dir: "runs/ar", draws: map[string]string{}}
	signals := []os.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM, os.Interrupt}
	kills, late, resumed := 0, 0, 0
	for night := 0; kills < wanted; night++ {
		p.WriteSeries(tinyjob.Series(80 + night))
		began := time.Now()
		outcomeOf(t, program(t, "run", "--out", "calm")).exits(t, exitDone)
		length := time.Since(began)

		for try := 0; ; try++ {
			cmd := program(t, "run")
			var log strings.Builder
			cmd.Stderr = &log
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			// The range grows with each try, so that kills fall in every stage and the night still ends.
			signal, delay := signals[r.IntN(len(signals))], time.Duration(r.Float64()*(0.3+0.04*float64(try))*float64(length))
			timer := time.AfterFunc(delay, func() { _ = cmd.Process.Signal(signal) })
			err := cmd.Wait()
			timer.Stop()
			book.check(t)
			resumed += strings.Count(log.String(), "resuming")
			if strings.Contains(log.String(), "cannot be") {
				t.Fatalf("a kill damaged something:\n%s", &log)
			}
			if err == nil {
				break
			}
			if cmd.ProcessState.Exited() && (cmd.ProcessState.ExitCode() != exitFailure || !strings.Contains(log.String(), "interrupted; ")) {
				t.Fatalf("after %v: %v\n%s", signal, err, &log)
			}
			kills++
			late += min(strings.Count(log.String(), "draws judged"), 1)
		}
		if book.draws[book.latest] != fileText(t, "calm/ar/latest/draws.parquet") || len(book.draws) != night+1 {
			t.Fatalf("night %d: %d runs, and the last has other draws than an unbroken one", night, len(book.draws))
		}
		if litter, _ := filepath.Glob("runs/ar/.*"); !slices.Equal(litter, []string{"runs/ar/.lock"}) {
			t.Fatalf("left behind: %q", litter)
		}
	}
	if resumed == 0 || late == 0 || late == kills {
		t.Error("the kills must fall both before and after the end of sampling, and some run must resume")
	}
	t.Logf("%d kills, %d of them while reporting or publishing; %d resumptions over %d nights", kills, late, resumed, len(book.draws))
}

func TestTheLockDiesWithItsOwner(t *testing.T) {
	inProject(t, "")
	owner := program(t, "run", "--draws", "100000000")
	log, err := owner.StderrPipe()
	if err == nil {
		err = owner.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(log); lines.Scan() && !strings.Contains(lines.Text(), "inputs ready"); {
	}
	estimate(t, "run").exits(t, exitFailure, fmt.Sprint("process ", owner.Process.Pid))
	_ = owner.Process.Kill()
	_ = owner.Wait()
	estimate(t, "run").exits(t, exitDone)
}

// smallDisk returns a folder on a file system of 8 MB. That is mounted in a namespace that only a
// child process is in, and reached through the child's working folder.
func smallDisk(t *testing.T) string {
	cmd := exec.Command(testenv.Program(t, "unshare"), "--map-root-user", "--mount", "sh", "-c",
		`mount -t tmpfs -o size=8m tmpfs "$0" && cd "$0" && echo ready && exec cat`, t.TempDir())
	in, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = in.Close()
		_ = cmd.Wait()
	})
	if _, err := io.ReadFull(out, make([]byte, len("ready"))); err != nil {
		testenv.Missing(t, "the right to mount a tmpfs in a user namespace")
	}
	return fmt.Sprintf("/proc/%d/cwd", cmd.Process.Pid)
}

// The disk starts with no room and gets a little more each time, so that it fills in every stage.
func TestAFullDiskLosesNothing(t *testing.T) {
	disk := smallDisk(t)
	p := inProject(t, "")
	settings, calm := p.Path("pipeline.toml"), p.Path("calm")
	t.Chdir(disk)
	run := func(out string) outcome { return outcomeOf(t, program(t, "run", "--config", settings, "--out", out)) }
	book := ledger{dir: "runs/ar", draws: map[string]string{}}
	run(calm).exits(t, exitDone)
	run("runs").exits(t, exitDone)
	book.check(t)
	first := book.latest
	p.WriteSeries(tinyjob.Series(81))
	run(calm).exits(t, exitDone)

	failures := 0
	for room := int64(0); ; room = room*5/4 + 8192 {
		if err := os.WriteFile("filler", make([]byte, 8<<20), 0o644); err == nil {
			t.Fatal("the disk did not fill")
		}
		info, err := os.Stat("filler")
		if err == nil {
			err = os.Truncate("filler", info.Size()-room)
		}
		if err != nil {
			t.Fatal(err)
		}
		o := run("runs")
		book.check(t)
		if o.code == exitDone {
			break
		}
		o.exits(t, exitFailure, "no space left")
		if failures++; book.latest != first {
			t.Fatal("a failed run moved latest")
		}
	}
	if failures < 5 || book.draws[book.latest] != fileText(t, filepath.Join(calm, "ar/latest/draws.parquet")) {
		t.Errorf("after %d failures, the draws must be those of a run with room", failures)
	}
	t.Logf("%d runs met a full disk", failures)
}
