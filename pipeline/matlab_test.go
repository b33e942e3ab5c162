package pipeline

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/tinyjob"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/runs"
)

func steadyStateFile(code string) string {
	return "function [ys, params, check] = f(ys, exo, M_, options_)\nparams = M_.params; check = 0;\n" + code
}

func TestARunKeepsItsSteadyStateFile(t *testing.T) {
	p := tinyjob.New(t, "")
	p.Write("ar_steadystate.m", steadyStateFile("check = params > 0.9;"))
	first := converge(t, p, Options{})
	p.Write("ar_steadystate.m", steadyStateFile("check = params > 0.6;"))
	second := converge(t, p, Options{})
	if second.Unchanged {
		t.Fatal("the change of the file is missed")
	}
	if err := os.Remove(p.Path("ar_steadystate.m")); err != nil {
		t.Fatal(err)
	}
	for dir, rejects := range map[string]bool{first.Dir: false, second.Dir: true} {
		if _, err := must(must(runs.Open(dir)).Posterior()).Evaluate([]float64{0.7, 1}); (err != nil) != rejects {
			t.Errorf("%s gives %v at rho = 0.7", dir, err)
		}
	}
}

func TestCodeThatCannotBeRunAtADrawStopsTheRun(t *testing.T) {
	for _, sampler := range []string{"", "smc"} {
		p := tinyjob.New(t, "")
		p.Write("ar_steadystate.m", steadyStateFile("if params > 0.7, ys = fmincon(1); end"))
		a := try(t.Context(), p, Options{Sampler: sampler})
		if a.Result != nil || !errors.Is(a.err, model.ErrMATLAB) || !badinput.Is(a.err) || !strings.Contains(a.err.Error(), "ar_steadystate.m:3: fmincon") {
			t.Errorf("sampler %q: got %v", sampler, a.err)
		}
	}
}
