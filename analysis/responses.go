package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Responses returns the impulse responses: for each orthogonal shock, periods by variables, as
// deviations from the steady state. The first row is the impact.
func Responses(s *posterior.StateSpace, o Ordering, periods int) ([]*mat.Dense, error) {
	if periods < 1 {
		return nil, badinput.Errorf("impulse responses need at least 1 period, not %d", periods)
	}
	weights, err := o.Weights(s)
	if err != nil {
		return nil, err
	}
	out := matrices(len(s.Model.Shocks), periods, s.Model.Declared)
	impulses(declared(s, weights), periods, func(t int, response *mat.Dense) {
		for j, path := range out {
			mat.Col(path.RawRowView(t), j, response)
		}
	})
	if err := o.scale(s.Model, out); err != nil {
		return nil, err
	}
	return out, nil
}

// scale gives the responses, in the order of o, the impacts that it asks for.
func (o Ordering) scale(m *model.Model, responses []*mat.Dense) error {
	for j, shock := range o {
		if shock.Variable == "" {
			continue
		}
		first := responses[j].RawRowView(0)
		impact := first[index(m.Variables, shock.Variable)]
		if math.Abs(impact) <= negligible(floats.Norm(first, math.Inf(1))) {
			return badinput.Errorf("shock %s cannot be scaled by %s, which it does not move on impact", shock.Name, shock.Variable)
		}
		responses[j].Scale(shock.Impact/impact, responses[j])
	}
	return nil
}

// LongRun is the horizon that stands for the unconditional variance.
const LongRun = 0

// VarianceShares returns the forecast error variance decomposition: for each variable, horizons by
// orthogonal shocks, in percent. Horizon 1 is the impact. Shares are NaN where there is no variance
// to share, and in the long run of a variable with a unit root.
func VarianceShares(s *posterior.StateSpace, o Ordering, horizons []int) ([]*mat.Dense, error) {
	return varianceShares(s, o, horizons, count(s.Model.Declared))
}

func varianceShares(s *posterior.StateSpace, o Ordering, horizons, variables []int) ([]*mat.Dense, error) {
	if len(horizons) == 0 || slices.Min(horizons) < 0 {
		return nil, badinput.Errorf("a variance decomposition needs horizons from 1 on, or %d for the long run", LongRun)
	}
	weights, err := o.Weights(s)
	if err != nil {
		return nil, err
	}
	if weights == nil {
		return nil, badinput.Errorf("the model has no shocks to share the variance among")
	}
	sys := declared(s, weights)
	noise := math.Pow(negligible(mat.Norm(sys.D, 2)), 2)
	sys = restrict(sys, variables)
	_, p, k := sys.Dims()
	out := matrices(p, len(horizons), k)
	record := func(horizon int, variances *mat.Dense) {
		for r, h := range horizons {
			if h == horizon {
				setShares(out, r, variances, noise)
			}
		}
	}
	sum := mat.NewDense(p, k, nil)
	impulses(sys, slices.Max(horizons), func(t int, response *mat.Dense) {
		total := sum.RawMatrix().Data
		for i, v := range response.RawMatrix().Data {
			total[i] += v * v
		}
		record(t+1, sum)
	})
	if slices.Contains(horizons, LongRun) {
		process, err := newProcess(sys)
		if err != nil {
			return nil, err
		}
		record(LongRun, process.variances())
	}
	return out, nil
}

// setShares writes variances, variables by shocks, as percentages into row r of each variable's matrix.
func setShares(out []*mat.Dense, r int, variances *mat.Dense, noise float64) {
	for i, shares := range out {
		row := variances.RawRowView(i)
		total := floats.Sum(row)
		if total <= noise {
			total = math.NaN()
		}
		floats.ScaleTo(shares.RawRowView(r), 100/total, row)
	}
}

// variances returns the unconditional variance of each output due to each disturbance, and zero for an
// output with a unit root.
func (p *process) variances() *mat.Dense {
	n, outputs, k := p.Dims()
	out := mat.NewDense(outputs, k, nil)
	for j := range k {
		var carried mat.Dense
		if n > 0 {
			carried.Mul(p.C, p.parts.Factor(p.B.ColView(j)))
		}
		for i := range outputs {
			v := p.D.At(i, j) * p.D.At(i, j)
			if n > 0 {
				v += floats.Dot(carried.RawRowView(i), carried.RawRowView(i))
			}
			if !p.unitRoot[i] {
				out.Set(i, j, v)
			}
		}
	}
	return out
}
