//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/testenv"
	"github.com/lastro/lastro/internal/tinyjob"
)

// deployed returns a file of deploy/ with this program and the project in place of the installed ones.
func deployed(t *testing.T, p tinyjob.Project, name string) string {
	text := fileText(t, filepath.Join(testenv.Root(t), "deploy", name))
	return strings.NewReplacer("/usr/local/bin/estimate", program(t).Path, "/srv/lastro", p.Dir, "/etc/lastro.env", p.Path("lastro.env")).Replace(text)
}

// scheduled runs a command line as a scheduler does: from elsewhere, with next to no environment.
func scheduled(t *testing.T, args ...string) outcome {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = t.TempDir(), []string{"PATH=/usr/bin:/bin", beProgram + "=1"}
	return outcomeOf(t, cmd)
}

func TestSystemdUnitsAreValid(t *testing.T) {
	analyze, p := testenv.Program(t, "systemd-analyze"), tinyjob.New(t, "")
	for _, name := range []string{"lastro.service", "lastro.timer"} {
		p.Write(name, deployed(t, p, name))
	}
	// An unknown key draws only a warning, so there must be none about these files.
	if o := scheduled(t, analyze, "verify", p.Path("lastro.service"), p.Path("lastro.timer")).exits(t, 0); strings.Contains(o.stderr, "lastro.") {
		t.Error(o.stderr)
	}
}

func TestSystemdServiceRunsTheJobs(t *testing.T) {
	p := tinyjob.New(t, "[run]\nmetrics = \"textfiles\"")
	line := regexp.MustCompile(`(?m)^ExecStart=(.*)$`).FindStringSubmatch(deployed(t, p, "lastro.service"))[1]
	scheduled(t, strings.Fields(line)...).exits(t, exitDone, `"msg":"converged and published"`)
	wholeRun(t, p.Path("runs", "ar", "latest"))
	if text := fileText(t, p.Path("textfiles", "lastro_ar.prom")); !strings.Contains(text, `lastro_state{lastro_job="ar",state="converged"} 1`) {
		t.Error(text)
	}
}

func TestCronMailsOnlyOnFailure(t *testing.T) {
	p := tinyjob.New(t, "")
	// Five fields of time, the user, and a command without %, which cron would take for a line end.
	line := regexp.MustCompile(`(?m)^\d+ \d+ \* \* \* lastro ([^%\n]*)\n`).FindStringSubmatch(deployed(t, p, "lastro.cron"))[1]
	if o := scheduled(t, "sh", "-c", line); o.stdout+o.stderr != "" {
		t.Errorf("a good night mailed %+v", o)
	}
	wholeRun(t, p.Path("runs", "ar", "latest"))
	if err := os.Remove(p.Path("y.csv")); err != nil {
		t.Fatal(err)
	}
	if o := scheduled(t, "sh", "-c", line); !strings.Contains(o.stdout, "y.csv") || !strings.Contains(o.stdout, `"exit_code":2`) {
		t.Errorf("a bad night mailed %+v", o)
	}
}

func TestInstallMakesUserProjectAndKeyFile(t *testing.T) {
	useradd, root := testenv.Program(t, "useradd"), t.TempDir()
	if os.Geteuid() != 0 {
		testenv.Missing(t, "the root user")
	}
	if err := os.Mkdir(filepath.Join(root, "etc"), 0o755); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"passwd", "group", "shadow", "gshadow"} {
		saveText(t, filepath.Join(root, "etc", name), "")
	}
	install := func(scheduler string) {
		path := "PATH=/usr/bin:/bin:" + filepath.Dir(useradd)
		scheduled(t, "env", path, "DESTDIR="+root, filepath.Join(testenv.Root(t), "deploy", "install"), scheduler, program(t).Path).exits(t, 0)
	}
	key := filepath.Join(root, "etc", "lastro.env")
	install("systemd")
	if err := os.WriteFile(key, []byte("FRED_API_KEY=mine\n"), 0); err != nil { // in place, as an editor keeps the mode
		t.Fatal(err)
	}
	install("cron")
	for name, want := range map[string]string{
		"etc/passwd": "lastro:", "etc/lastro.env": "=mine", "srv/lastro/pipeline.toml": "[jobs.maya]",
		"etc/systemd/system/lastro.service": "EnvironmentFile=-/etc/lastro.env", "etc/cron.d/lastro": ". /etc/lastro.env",
	} {
		if text := fileText(t, filepath.Join(root, name)); !strings.Contains(text, want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
	if info, err := os.Stat(key); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("the key's file: %v, %v", info.Mode(), err)
	}
}
