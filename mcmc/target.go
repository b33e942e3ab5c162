package mcmc

import (
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/lastro/lastro/internal/badinput"
)

// Density is the value of a target at one point, in the model's own parameters.
type Density struct {
	LogLikelihood, LogPrior float64
	// Rejected is 0 where the density is defined. Elsewhere the cause is Target.Causes[Rejected-1].
	Rejected int
}

// LogPosterior returns the sum of the two parts, or -Inf at a rejected point or where the sum is not finite.
func (d Density) LogPosterior() float64 {
	sum := d.LogLikelihood + d.LogPrior
	if d.Rejected != 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return math.Inf(-1)
	}
	return sum
}

// Target is a posterior density to explore. Every slice but Causes has one element a parameter.
type Target struct {
	Names []string
	// Lower and Upper bound the parameters and may be infinite. Equal bounds fix a parameter.
	// The density is never evaluated outside them.
	Lower, Upper []float64
	// Initial is where the mode search starts.
	Initial []float64
	// PriorMean and PriorSD set scales where the density gives none. Infinite values are allowed.
	PriorMean, PriorSD []float64
	// Causes names the reasons for which a point can be rejected.
	Causes []string
	// NewEvaluator returns the density for use by one goroutine. Its value must depend on theta
	// alone, and it must neither change theta nor keep it.
	NewEvaluator func() func(theta []float64) Density
	// NewGradient, if set, is NewEvaluator for a function that also writes the log posterior's derivatives
	// to gradient. That function reports false where it has none, and differences then serve.
	NewGradient func() func(theta, gradient []float64) (Density, bool)
	// DrawPrior fills theta with a draw from the density that LogPrior gives, and must be safe for
	// concurrent use. It need not respect Lower and Upper: draws outside them count as rejected.
	DrawPrior func(r *rand.Rand, theta []float64)
}

// Fixed reports whether parameter i has equal bounds. Its draws are constant, so it has no
// diagnostics and must be left out of a [Verdict].
func (t Target) Fixed(i int) bool { return t.Lower[i] == t.Upper[i] }

// free returns the indices of the parameters that can move.
func (t Target) free() []int {
	var free []int
	for i := range t.Names {
		if !t.Fixed(i) {
			free = append(free, i)
		}
	}
	return free
}

func (t Target) validate() error {
	for _, s := range [][]float64{t.Lower, t.Upper, t.Initial, t.PriorMean, t.PriorSD} {
		if len(s) != len(t.Names) {
			return errors.New("mcmc: the target's bounds, initial values and prior moments need one element for each name")
		}
	}
	if t.NewEvaluator == nil {
		return errors.New("mcmc: the target has no evaluator")
	}
	for i, name := range t.Names {
		if !(t.Lower[i] <= t.Upper[i]) {
			return badinput.Errorf("the bounds of %s, %g and %g, are not in ascending order", name, t.Lower[i], t.Upper[i])
		}
	}
	if len(t.free()) == 0 {
		return badinput.Errorf("there is no parameter to estimate")
	}
	return nil
}

// typical returns a finite value of parameter i within its bounds: the initial one if possible.
func (t Target) typical(i int) float64 {
	for _, v := range []float64{t.Initial[i], t.PriorMean[i], (t.Lower[i] + t.Upper[i]) / 2} {
		if finite(v) {
			return min(max(v, t.Lower[i]), t.Upper[i])
		}
	}
	return min(max(0, t.Lower[i]), t.Upper[i])
}

// scale returns a finite spread for parameter i: the prior's if possible.
func (t Target) scale(i int) float64 {
	sd := t.PriorSD[i]
	if !finite(sd) || sd <= 0 {
		sd = math.Abs(t.typical(i))
		if finite(t.PriorMean[i]) {
			sd = max(sd, math.Abs(t.PriorMean[i]))
		}
		if sd == 0 {
			sd = 1
		}
	}
	return min(sd, (t.Upper[i]-t.Lower[i])/math.Sqrt(12))
}

// start returns every parameter's typical value.
func (t Target) start() []float64 {
	theta := make([]float64, len(t.Names))
	for i := range theta {
		theta[i] = t.typical(i)
	}
	return theta
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// pooled returns the target with evaluators that borrow their memory for each call, so that many
// of them need no more than the cores do.
func (t Target) pooled() Target {
	lent := t
	densities := sync.Pool{New: func() any { return t.NewEvaluator() }}
	lent.NewEvaluator = func() func([]float64) Density {
		return func(theta []float64) Density {
			density := densities.Get().(func([]float64) Density)
			defer densities.Put(density)
			return density(theta)
		}
	}
	if t.NewGradient != nil {
		gradients := sync.Pool{New: func() any { return t.NewGradient() }}
		lent.NewGradient = func() func(theta, gradient []float64) (Density, bool) {
			return func(theta, gradient []float64) (Density, bool) {
				differentiate := gradients.Get().(func(theta, gradient []float64) (Density, bool))
				defer gradients.Put(differentiate)
				return differentiate(theta, gradient)
			}
		}
	}
	return lent
}
