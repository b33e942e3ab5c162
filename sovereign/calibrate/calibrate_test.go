package calibrate

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/checkpoint"
	"github.com/lastro/lastro/sovereign"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func moments(p sovereign.Parameters) sovereign.Moments {
	ctx := context.Background()
	return must(must(p.Solve(ctx, sovereign.Options{})).Simulate(ctx, p.Quarters, uint64(p.Seed))).Moments
}

// problem has for its targets the moments of known parameters.
func problem() (p Problem, truth sovereign.Parameters) {
	start := must(sovereign.Preset("endowment"))
	start.ZNodes, start.DebtNodes, start.TasteDebt, start.TasteDefault, start.Quarters = 9, 40, 5e-4, 2e-3, 100_000
	truth = start
	truth.SigmaZ, truth.Lambda0, truth.BetaG = 0.006, -0.486, 0.972
	p = Problem{Start: start, Free: []string{"sigma_z", "lambda0", "beta_g"}, Rounds: 20}
	wanted := moments(truth)
	for _, name := range []string{"sd_output", "mean_debt", "mean_spread"} {
		m, _ := wanted.Get(name)
		p.Targets = append(p.Targets, Target{name, m.Value})
	}
	return p, truth
}

func TestKnownParametersAreRecovered(t *testing.T) {
	p, truth := problem()
	r := must(Run(t.Context(), p))
	got := r.Parameters
	if !r.Settled || r.Loss > 0.5 || math.Abs(got.SigmaZ-truth.SigmaZ) > 5e-5 || math.Abs(got.Lambda0-truth.Lambda0) > 5e-4 || math.Abs(got.BetaG-truth.BetaG) > 5e-4 {
		t.Errorf("loss %v after %d rounds, at %+v", r.Loss, r.Rounds, got.Block)
	}
	if !reflect.DeepEqual(r.Fit, moments(got)) {
		t.Error("the parameters found do not give the fit reported")
	}
	s, moved := r.Sensitivities[0], got
	moved.SigmaZ += s.Step
	before, _ := r.Fit.Get("sd_output")
	if after, _ := moments(moved).Get("sd_output"); math.Abs(s.Moves[0]/(after.Value-before.Value)-1) > 0.02 {
		t.Errorf("sd_output goes from %v to %v with sigma_z, and is said to move by %v", before, after, s.Moves[0])
	}
}

func TestAnInterruptedCalibrationResumesToTheSameResult(t *testing.T) {
	p, _ := problem()
	p.Rounds = 2
	want := must(Run(t.Context(), p))

	p.Dir = t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	p.Progress = func(round int, _ float64) {
		if round == 1 {
			cancel()
		}
	}
	if _, err := Run(ctx, p); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	got := must(Run(t.Context(), p))
	if want.Resumed = got.Resumed; got.Resumed < 5 || got.Resumed == got.Solutions || !reflect.DeepEqual(got, want) {
		t.Errorf("resumed: %+v\nunbroken: %+v", got, want)
	}

	other := p
	other.Start.Seed++
	if other.ID() == p.ID() {
		t.Error("another seed would use the same checkpoint")
	}
	path := filepath.Join(p.Dir, p.ID()+".checkpoint")
	if err := os.Truncate(path, 100); err != nil {
		t.Fatal(err)
	}
	if _, err := Run(t.Context(), p); !badinput.Is(err) || !strings.Contains(err.Error(), path) {
		t.Errorf("a damaged checkpoint gives %v", err)
	}
}

func TestACheckpointOfFormat1IsReadAndALaterOneRefused(t *testing.T) {
	p := Problem{Start: must(sovereign.Preset("endowment")), Free: []string{"beta_g"}, Targets: []Target{{"mean_spread", 2}}, Dir: t.TempDir()}
	const entries = `,"Entries":[{"X":[0],"Moments":[{"Name":"mean_spread","Value":3,"Error":0}],"Failure":""},
		{"X":[0.1],"Moments":[{"Name":"mean_spread","Value":2.5,"Error":0}],"Failure":""}]}`
	run := func(version string) (*Result, error) {
		if err := (checkpoint.Store{Dir: p.Dir, Owner: "calibration"}).Save(p.ID(), []byte(`{"Version":`+version+entries)); err != nil {
			t.Fatal(err)
		}
		return Run(t.Context(), p)
	}
	if r := must(run("1")); r.Loss != 50 || r.Sensitivities[0].Moves[0] != -0.5 || r.Settled {
		t.Errorf("%+v", r)
	}
	if _, err := run("2"); err == nil || !strings.Contains(err.Error(), "format is 2") {
		t.Errorf("a later format gives %v", err)
	}
}

func TestBadProblemsAreNamed(t *testing.T) {
	base, _ := problem()
	for want, change := range map[string]func(*Problem){
		`did you mean "mean_spread"`: func(p *Problem) { p.Targets = []Target{{"mean_sprad", 1}} },
		"two targets":                func(p *Problem) { p.Targets = []Target{{"sd_output", 1}, {"sd_output", 2}} },
		"gives no sd_nominal_rate":   func(p *Problem) { p.Targets = []Target{{"sd_nominal_rate", 1}} },
		"can be calibrated":          func(p *Problem) { p.Free = []string{"z_nodes"} },
		"has no alpha_p":             func(p *Problem) { p.Free = []string{"alpha_p"} },
	} {
		p := base
		change(&p)
		if _, err := Run(t.Context(), p); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	base.Start.MaxIterations = 3
	if _, err := Run(t.Context(), base); !errors.Is(err, sovereign.ErrNotConverged) {
		t.Errorf("a start without a solution gives %v", err)
	}
}
