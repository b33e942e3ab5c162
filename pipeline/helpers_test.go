package pipeline

import (
	"bytes"
	"context"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/sirupsen/logrus"

	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/runs"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// An attempt is one call of Run on a tiny project.
type attempt struct {
	*Result
	err error
	log string
}

func tinyJob(p tinyjob.Project, o Options, name ...string) (*Job, error) {
	o.Config = p.Path("pipeline.toml")
	pipeline, err := New(o)
	if err != nil {
		return nil, err
	}
	jobs, err := pipeline.Jobs(name...)
	if err != nil {
		return nil, err
	}
	return jobs[0], nil
}

func try(ctx context.Context, p tinyjob.Project, o Options, name ...string) attempt {
	var log bytes.Buffer
	logger := logrus.New()
	logger.SetOutput(&log)
	o.Log = logger
	job, err := tinyJob(p, o, name...)
	if err != nil {
		return attempt{err: err}
	}
	result, err := job.Run(ctx)
	return attempt{result, err, log.String()}
}

func converge(t *testing.T, p tinyjob.Project, o Options, name ...string) attempt {
	t.Helper()
	a := try(t.Context(), p, o, name...)
	if a.err != nil || !a.Converged {
		t.Fatalf("%v\n%s", a.err, a.log)
	}
	return a
}

// interrupt cancels a run at the first progress for which when is true.
func interrupt(t *testing.T, p tinyjob.Project, o Options, when func(Progress) bool) attempt {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(now Progress) {
		if when(now) {
			cancel()
		}
	}
	a := try(ctx, p, o)
	if a.Result != nil || !strings.Contains(a.err.Error(), "interrupted") {
		t.Fatalf("the run was not interrupted: %v\n%s", a.err, a.log)
	}
	return a
}

func (a attempt) run() *runs.Run { return must(runs.Open(a.Dir)) }

func (a attempt) draws() []byte { return must(os.ReadFile(a.run().Path(runs.DrawsFile))) }

func latestID(p tinyjob.Project) string {
	run, err := runs.Open(p.Path("runs", "ar"))
	if err != nil {
		return ""
	}
	return run.Manifest.RunID
}

// meetsQuadrature checks a run against the exact posterior, within four Monte Carlo errors.
func meetsQuadrature(t *testing.T, run *runs.Run, y []float64) {
	t.Helper()
	exact := tinyjob.Posterior(y)
	for k, s := range must(run.Summary()) {
		if !(math.Abs(s.Mean-exact.Mean[k]) < 4*s.MCSEMean && math.Abs(s.SD/exact.SD[k]-1) < 0.1) {
			t.Errorf("%s has mean %v ± %v and sd %v; quadrature gives %v and %v", s.Parameter, s.Mean, s.MCSEMean, s.SD, exact.Mean[k], exact.SD[k])
		}
	}
}
