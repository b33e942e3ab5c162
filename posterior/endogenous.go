package posterior

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

// variancePrior is the endogenous prior of Christiano, Trabandt and Walentin (2011): the density of the
// observables' sample variances, N(the model's variances, S/T). S is the Newey-West variance, at two
// lags, of the squared deviations. The sample is the periods after the last gap, presample included.
type variancePrior struct {
	*Posterior
	first   int       // row of the sample
	trend   []float64 // that the next three were measured at
	sample  []float64
	factor  []float64 // of S
	defined bool

	squares, spread, gap []float64
}

func (p *Posterior) newVariancePrior() *variancePrior {
	periods, n := p.y.Dims()
	v := &variancePrior{Posterior: p, first: periods, trend: make([]float64, n), sample: make([]float64, n), gap: make([]float64, n)}
	for v.first > 0 && !floats.HasNaN(p.y.RawRowView(v.first-1)) {
		v.first--
	}
	v.factor, v.spread, v.squares = make([]float64, n*n), make([]float64, n*n), make([]float64, n*(periods-v.first))
	if v.enough() {
		v.measure()
	}
	return v
}

// Dynare asks for this many complete periods at the end.
const fewestComplete = 12

func (v *variancePrior) periods() int { return v.table.Len() - v.first }
func (v *variancePrior) enough() bool { return v.periods() >= fewestComplete }

func (v *variancePrior) check() error {
	if !v.enough() {
		return fmt.Errorf("endogenous_prior needs the sample to end in at least %d periods with no missing value, not %d", fewestComplete, v.periods())
	}
	if !v.defined {
		return errors.New("endogenous_prior cannot weigh the observables' variances: an observable is constant or repeats others, or the sample is too short")
	}
	return nil
}

// measure sets the sample variances and S, of the data less trend.
func (v *variancePrior) measure() {
	n, periods := len(v.sample), v.periods()
	squares := func(i int) []float64 { return v.squares[i*periods:][:periods] }
	for i := range n {
		h := squares(i)
		for t := range h {
			h[t] = v.y.At(v.first+t, i) - v.trend[i]*float64(t)
		}
		floats.AddConst(-floats.Sum(h)/float64(periods), h)
		floats.Mul(h, h)
		v.sample[i] = floats.Sum(h) / float64(periods)
		floats.AddConst(-v.sample[i], h)
		for j := range i + 1 {
			other := squares(j)
			s := floats.Dot(h, other) / float64(periods)
			for lag := 1; lag <= 2; lag++ {
				pairs := periods - lag
				s += (1 - float64(lag)/3) * (floats.Dot(h[lag:], other[:pairs]) + floats.Dot(h[:pairs], other[lag:])) / float64(pairs)
			}
			v.spread[i*n+j] = s
		}
	}
	v.defined = linalg.Cholesky(v.factor, v.spread, n) == linalg.Definite
	for i := range n {
		v.defined = v.defined && v.factor[i*n+i] > 0
	}
}

// logDensity is NaN where S is singular.
func (v *variancePrior) logDensity(m *moments, at *model.Point) float64 {
	if !slices.Equal(v.trend, at.Trend) {
		copy(v.trend, at.Trend)
		v.measure()
	}
	if !v.defined {
		return math.NaN()
	}
	n, periods, sum := len(v.sample), float64(v.periods()), 0.0
	for i, variable := range v.model.Observed {
		row, gap := v.factor[i*n:][:i+1], v.sample[i]-m.varianceOf(variable)-at.ErrorCov[i*n+i]
		v.gap[i] = (gap - floats.Dot(row[:i], v.gap[:i])) / row[i]
		sum += math.Log(periods/(2*math.Pi))/2 - math.Log(row[i]) - periods*v.gap[i]*v.gap[i]/2
	}
	return sum
}

// slopes sets the last logDensity's derivatives by the model's variances: T S⁻¹ times their gaps.
func (v *variancePrior) slopes(by []float64) {
	n := len(by)
	floats.ScaleTo(by, float64(v.periods()), v.gap)
	for i := n - 1; i >= 0; i-- {
		by[i] /= v.factor[i*n+i]
		floats.AddScaled(by[:i], -by[i], v.factor[i*n:][:i])
	}
}
