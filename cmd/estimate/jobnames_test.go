package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/internal/tinyjob"
)

func TestAJobsNameStandsForItsModelAndItsRun(t *testing.T) {
	p := inProject(t, "")
	estimate(t, "check", "ar").exits(t, exitDone)
	var density struct {
		LogPosterior float64 `json:"log_posterior"`
	}
	err := json.Unmarshal([]byte(estimate(t, "loglik", "ar", "--set", "rho=0.3", "--json").exits(t, exitDone).stdout), &density)
	if want := tinyjob.LogPosterior(tinyjob.Series(80), 0.3, 1); err != nil || !(math.Abs(density.LogPosterior-want) < 1e-8) {
		t.Errorf("got %v, %v; the formula gives %v", density.LogPosterior, err, want)
	}
	estimate(t, "check", "arr").exits(t, exitBadInput, `did you mean "ar"`)
	estimate(t, "export", "ar", "--out", "draws.csv").exits(t, exitBadInput, "no run at "+filepath.Join("runs", "ar"))

	estimate(t, "run").exits(t, exitDone)
	estimate(t, "export", "ar", "--out", "draws.csv").exits(t, exitDone)
	if text := fileText(t, "draws.csv"); !strings.HasPrefix(text, ".chain,.iteration,lp__,rho,") {
		t.Errorf("draws.csv starts with %.40s", text)
	}
	p.Write("settings.txt", tinyjob.Settings)
	for _, input := range []string{"ar.mod", "pipeline.toml", "settings.txt", "y.csv"} {
		before := fileText(t, input)
		estimate(t, "export", "ar", "--format", "csv", "--out", input).exits(t, exitBadInput, "never overwritten")
		estimate(t, "simulate", "ar", "--out", input).exits(t, exitBadInput)
		estimate(t, "simulate", "ar.mod", "--out", input).exits(t, exitBadInput)
		estimate(t, "sweep", "ar", "--over", "rho=0.5", "--out", input).exits(t, exitBadInput)
		estimate(t, "sovereign", "--policies", input).exits(t, exitBadInput)
		if fileText(t, input) != before {
			t.Errorf("%s was overwritten", input)
		}
	}
}

func TestMacrosReachEveryCommand(t *testing.T) {
	p := inProject(t, `macros = ["top=0.95"]`)
	p.Write("ar.mod", strings.Replace(tinyjob.Model, "0.95", "@{top}", 1))
	estimate(t, "check", "ar.mod").exits(t, exitBadInput, "top")
	estimate(t, "check", "ar.mod", "-D", "top=0.9").exits(t, exitDone)
	estimate(t, "run", "ar", "-D", "top=0.52").exits(t, exitDone)
	if rho := summaryOf(t, wholeRun(t, p.Path("runs", "ar")))[0]; rho.Q95 > 0.52 {
		t.Errorf("rho is bounded by 0.52, and has %+v", rho)
	}
}

func TestAHeldRunExitsWith4(t *testing.T) {
	p := inProject(t, `end = "latest"`)
	estimate(t, "run").exits(t, exitDone)
	p.WriteSeries(tinyjob.Series(70))
	estimate(t, "run").exits(t, exitHeld, "lost 10 of its 80 values", "--accept")
	estimate(t, "run", "--accept").exits(t, exitDone)
}

func TestTheLogOnATerminalIsPlain(t *testing.T) {
	line, err := plainLog{}.Format(&logrus.Entry{Level: logrus.WarnLevel, Message: "odd\x1b[2J", Data: logrus.Fields{"job": "nk", "run_id": 3}})
	if want := "nk: warning: odd [2J (run id 3)\n"; err != nil || string(line) != want {
		t.Errorf("got %q, want %q", line, want)
	}
}

func TestCompareSaysWhetherItShowsMeansOrModes(t *testing.T) {
	inProject(t, "")
	estimate(t, "run", "--draws", "2").exits(t, exitNotConverged)
	estimate(t, "run", "--draws", "3").exits(t, exitNotConverged)
	if out := estimate(t, "compare", "ar").exits(t, exitDone).stdout; !strings.Contains(out, "Posterior mean") {
		t.Errorf("runs too short for a Monte Carlo error still have means:\n%s", out)
	}
	estimate(t, "run", "--mode-only").exits(t, exitDone)
	if out := estimate(t, "compare", "ar").exits(t, exitDone).stdout; !strings.Contains(out, "Posterior mode") {
		t.Errorf("a run without draws is compared at the modes:\n%s", out)
	}
}
