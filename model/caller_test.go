package model_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lastro/lastro/model"
)

const rootFunction = "function [y, b] = root(a)\nif a < 0, error('a is %g', a); end\ny = fzero(@(y) gap(y, a), [0 100]); b = 2*y;"

// rootModels find y = sqrt(a) and b = 2y, each by another way of calling MATLAB.
func rootModels(t *testing.T) map[string]*model.Model {
	return map[string]*model.Model{
		"new style":   mustLoadWith(t, squareRoot, "m_steadystate.m", newStyle, "gap.m", gap),
		"old style":   mustLoadWith(t, squareRoot, "m_steadystate.m", oldStyle, "gap.m", gap),
		"two results": mustLoadWith(t, squareRoot+"steady_state_model; [y, b] = root(a); z = 0; end;", "root.m", rootFunction, "gap.m", gap),
		"nested":      mustLoadWith(t, squareRoot+"steady_state_model; y = root(root(a^2)); b = 2*y; z = 0; end;", "root.m", rootFunction, "gap.m", gap),
		"not real":    mustLoadWith(t, squareRoot, "m_steadystate.m", withBody("ys(1) = sqrt(params(1)); params(2) = 2*ys(1);")),
		"check":       mustLoadWith(t, squareRoot, "m_steadystate.m", withBody("check = min(params(1), 0); ys(1) = sqrt(params(1)); params(2) = 2*ys(1);")),
	}
}

func TestCompiledSteadyStatesAgreeWithTheInterpreter(t *testing.T) {
	for name, m := range rootModels(t) {
		compiled, plain, r := m.NewEvaluator(), m.NewInterpreter(), rand.New(rand.NewPCG(1, 7))
		var draws [][]float64
		rejections := 0
		for range 60 {
			theta := []float64{2 + 3*r.NormFloat64()}
			got, err := compiled.At(theta)
			want, verdict := plain.At(theta)
			if draws = append(draws, theta); errors.Is(err, model.ErrSteadyState) {
				rejections++
			}
			if fmt.Sprint(got, err) != fmt.Sprint(want, verdict) {
				t.Fatalf("%s at %v: compiled %v, %v; interpreted %v, %v", name, theta, got, err, want, verdict)
			}
		}
		if n := testing.AllocsPerRun(1, func() {
			for _, theta := range draws {
				_, _ = compiled.At(theta)
			}
		}); n > 0 || rejections == 0 {
			t.Errorf("%s: %v allocations, with %d rejections", name, n, rejections)
		}
	}
}

func TestTheAdjointPassesThroughMATLAB(t *testing.T) {
	models := rootModels(t)
	delete(models, "check") // its check is 0 by a tie
	for name, m := range models {
		e, gradient := m.NewEvaluator(), []float64{0}
		adjoint := e.NewAdjoint()
		if _, err := e.At([]float64{5}); err != nil || m.NoAdjoint() != nil {
			t.Fatal(name, err, m.NoAdjoint())
		}
		if adjoint.By.SteadyState[0], adjoint.By.Parameters[1] = 1, 10; !adjoint.Reverse(gradient) {
			t.Errorf("%s has no gradient", name)
		}
		near(t, name, gradient, 21/(2*math.Sqrt(5))) // y + 10b = 21 sqrt(a)
	}
}

func TestTheInterpreterServesWhatIsNotCompiled(t *testing.T) {
	const byDeterminant = "ys(1) = sqrt(det([params(1) 0; 0 1]));"
	never := mustLoadWith(t, squareRoot, "m_steadystate.m", withBody(byDeterminant+"params(2) = 2*ys(1);"))
	wantNotice(t, never, "is not compiled, and so is slower: m_steadystate.m:3: an argument of det depends on the draw")
	wantError(t, never.NoAdjoint(), "not compiled")
	near(t, "b", at(t, never, 25).Parameters, 25, 10)

	partly := mustLoadWith(t, squareRoot, "m_steadystate.m", withBody("ys(1) = sqrt(params(1)); if ys(1) > 4, "+byDeterminant+" end, params(2) = 2*ys(1);"))
	e := partly.NewEvaluator()
	adjoint := e.NewAdjoint()
	for _, a := range slices.Repeat([]float64{9, 25}, 2) {
		point, err := e.At([]float64{a})
		if err != nil {
			t.Fatal(err)
		}
		if near(t, "b", point.Parameters, a, 2*math.Sqrt(a)); adjoint.Reverse([]float64{0}) != (a == 9) {
			t.Errorf("at %v, only compiled code should have a gradient", a)
		}
	}
}
