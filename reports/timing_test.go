package reports

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc"
)

func target(density func([]float64) mcmc.Density) mcmc.Target {
	return mcmc.Target{
		Initial: []float64{0, 1, 5}, Lower: []float64{0, -9, -9}, Upper: []float64{9, 1, 9}, PriorSD: []float64{1, math.Inf(1), 2},
		NewEvaluator: func() func([]float64) mcmc.Density { return density },
	}
}

func TestEveryParameterMovesWithinItsBounds(t *testing.T) {
	last, calls := make([]float64, 3), 0
	result, err := TimeEvaluation(t.Context(), target(func(theta []float64) mcmc.Density {
		for i, x := range theta {
			if x == last[i] || theta[0] < 0 || theta[1] > 1 {
				t.Fatalf("%v after %v", theta, last)
			}
		}
		last = slices.Clone(theta)
		calls++
		return mcmc.Density{}
	}), 5*time.Millisecond)
	if err != nil || result.Evaluations == 0 || result.Evaluations > calls || result.Allocations != 1 {
		t.Errorf("%+v (%v) for %d calls that allocate once each", result, err, calls)
	}
}

func TestRejectedPointsAreNotTimed(t *testing.T) {
	_, err := TimeEvaluation(t.Context(), target(func([]float64) mcmc.Density { return mcmc.Density{Rejected: 1} }), time.Millisecond)
	if !badinput.Is(err) {
		t.Errorf("got %v, want a refusal", err)
	}
}
