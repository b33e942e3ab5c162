package analysis

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/mcmc"
)

// Slice is the log density along one parameter, with the others at the mode. It is NaN where the
// target rejects the point.
type Slice struct {
	Name                                  string
	Values                                []float64 // ascending; the mode is among them
	LogPosterior, LogLikelihood, LogPrior []float64
}

// Curvature returns a slice for each parameter, reaching two standard deviations to either side of the
// mode, or to the bound. A fixed parameter's slice has one point.
func Curvature(ctx context.Context, target mcmc.Target, mode []float64, covariance mat.Symmetric) ([]Slice, error) {
	if len(mode) != len(target.Names) || covariance.SymmetricDim() != len(mode) {
		return nil, errors.New("the mode and its covariance do not match the estimated parameters")
	}
	return parallel.Map(ctx, count(len(mode)), func(i int) (Slice, error) {
		const side = 15
		reach := 2 * math.Sqrt(covariance.At(i, i))
		if !finite(reach) {
			reach = 0
		}
		left := floats.Span(make([]float64, side+1), max(mode[i]-reach, target.Lower[i]), mode[i])
		right := floats.Span(make([]float64, side+1), mode[i], min(mode[i]+reach, target.Upper[i]))
		// Span can miss its last point by rounding, and so pass a bound.
		left[side], right[side] = mode[i], min(right[side], target.Upper[i])
		s := Slice{Name: target.Names[i], Values: slices.Compact(append(left, right...))}

		evaluate, theta := target.NewEvaluator(), slices.Clone(mode)
		for _, theta[i] = range s.Values {
			d := evaluate(theta)
			if !finite(d.LogPosterior()) {
				d.LogLikelihood, d.LogPrior = math.NaN(), math.NaN()
			}
			s.LogLikelihood = append(s.LogLikelihood, d.LogLikelihood)
			s.LogPrior = append(s.LogPrior, d.LogPrior)
			s.LogPosterior = append(s.LogPosterior, d.LogLikelihood+d.LogPrior)
		}
		return s, nil
	})
}
