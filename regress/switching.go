package regress

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/mcmc"
)

// MostRegimes is the most that [Switching] takes. The number of maxima grows too fast for a search to cover more.
const MostRegimes = 6

// Search controls [Switching].
type Search struct {
	Regimes int
	// Starts counts the climbs. The default is 12 for each free transition probability: 24 for two regimes.
	Starts int
	// Guess, if given, holds a regime for each event, counted from 0. It adds a start: least squares by those regimes.
	Guess []int
}

// SwitchingFit is a Markov-switching regression, at the highest maximum found and at all the others.
type SwitchingFit struct {
	Maximum
	Sample
	// Maxima are in descending order, the highest included.
	Maxima []Maximum `json:"maxima"`
	// Climbs counts them all. Some end at no maximum, as where two regimes merge.
	Climbs int `json:"climbs"`
	// Warnings give reasons to doubt the highest maximum.
	Warnings []string `json:"warnings,omitempty"`
	// Periods label the rows of the probabilities.
	Periods []data.Period `json:"periods"`
}

// Switching fits d by maximum likelihood, as Stata's mswitch dr does. The coefficients that are not common
// follow a Markov chain that takes one step a row, and the errors are normal with one variance.
//
// The likelihood has several maxima as a rule. Every one found is returned, but no search proves that it found all.
// The result depends on neither the clock nor the number of cores.
//
// Where the likelihood is highest with an empty regime the error is [ErrEmptyRegime]. Lower maxima, if any, come with it.
func Switching(ctx context.Context, d Design, search Search) (*SwitchingFit, error) {
	common := slices.DeleteFunc(slices.Clone(d.X), func(c Column) bool { return !c.Common })
	d.X = append(slices.DeleteFunc(slices.Clone(d.X), func(c Column) bool { return c.Common }), common...)
	k, switching := search.Regimes, len(d.X)-len(common)
	rows, err := complete(d)
	if err := cmp.Or(err, search.validate(d, switching)); err != nil {
		return nil, err
	}
	if err := enoughEvents(len(rows), k*switching+len(common)+1+k*(k-1)); err != nil {
		return nil, err
	}
	pooled, err := project(d, rows)
	if err != nil {
		return nil, err
	}
	s := standardize(d, rows, pooled, k, switching)
	starts := s.starts(cmp.Or(search.Starts, 12*k*(k-1)))
	if search.Guess != nil {
		starts = append(starts, s.startFrom(search.Guess, persistent))
	}
	ends, err := mcmc.Maxima(ctx, s.target(), starts)
	if err != nil {
		return nil, err
	}
	fit := &SwitchingFit{Sample: Sample{len(rows), len(d.Periods) - len(rows)}, Climbs: len(ends), Periods: d.Periods}
	err = fit.judge(d, s, fit.collect(d, s, ends, search.Guess != nil))
	if fit.Maxima == nil || err != nil && !errors.Is(err, ErrEmptyRegime) {
		return nil, err
	}
	return fit, err
}

func (search Search) validate(d Design, switching int) error {
	switch {
	case search.Regimes < 2 || search.Regimes > MostRegimes:
		return badinput.Errorf("a switching regression has 2 to %d regimes, not %d", MostRegimes, search.Regimes)
	case search.Starts < 0:
		return badinput.Errorf("the number of starts is %d, and cannot be negative", search.Starts)
	case switching == 0:
		return badinput.Errorf("every regressor is common, so nothing tells the regimes apart")
	case search.Guess != nil && (len(search.Guess) != len(d.Periods) || slices.Min(search.Guess) < 0 || slices.Max(search.Guess) >= search.Regimes):
		return badinput.Errorf("the guess needs a regime from 0 to %d for each of the %d events", search.Regimes-1, len(d.Periods))
	}
	return nil
}

// leastSigma, as a share of the pooled regression's, stops a climb towards an exact fit.
const leastSigma = 1e-6

func (s *standardized) target() mcmc.Target {
	all := func(v float64) []float64 { return slices.Repeat([]float64{v}, s.size()) }
	t := mcmc.Target{Names: make([]string, s.size()), Lower: all(0), Upper: all(1), Initial: all(0), PriorMean: all(0), PriorSD: all(0.4)}
	for j := range s.sigmaAt() + 1 {
		t.Lower[j], t.Upper[j] = math.Inf(-1), math.Inf(1)
	}
	t.Lower[s.sigmaAt()] = leastSigma
	t.NewEvaluator = func() func([]float64) mcmc.Density {
		l := s.newLikelihood()
		return func(θ []float64) mcmc.Density { return mcmc.Density{LogLikelihood: l.at(θ)} }
	}
	t.NewGradient = func() func(θ, gradient []float64) (mcmc.Density, bool) {
		l := s.newLikelihood()
		return func(θ, gradient []float64) (mcmc.Density, bool) {
			ok := l.gradient(θ, gradient)
			return mcmc.Density{LogLikelihood: floats.Sum(l.terms)}, ok
		}
	}
	return t
}
