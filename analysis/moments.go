package analysis

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
)

// Moments are first and second moments. Those of a variable with a unit root are NaN, and so are the
// correlations of a constant.
type Moments struct {
	Names           []string
	UnitRoot        []bool
	Mean, Std       []float64
	Correlation     *mat.Dense
	Autocorrelation *mat.Dense // row i is lag i+1; nil when no lags are asked for
}

// ModelMoments returns the theoretical moments of the declared variables.
func ModelMoments(s *posterior.StateSpace, lags int) (*Moments, error) {
	return theoretical(s, declared(s, s.ShockFactor), count(s.Model.Declared), lags)
}

// ObservedMoments returns the theoretical moments of the observables, measurement errors included.
func ObservedMoments(s *posterior.StateSpace, lags int) (*Moments, error) {
	sys := s.System()
	if sys == nil {
		return nil, errNoObservables
	}
	return theoretical(s, sys, s.Model.Observed, lags)
}

var errNoObservables = errors.New("the model needs observables, in a varobs statement, and a shock")

func newMoments(names []string, lags int) *Moments {
	n := len(names)
	m := &Moments{Names: names, UnitRoot: make([]bool, n), Mean: make([]float64, n), Std: make([]float64, n), Correlation: mat.NewDense(n, n, nil)}
	if lags > 0 {
		m.Autocorrelation = mat.NewDense(lags, n, nil)
	}
	return m
}

func theoretical(s *posterior.StateSpace, sys *kalman.System, variables []int, lags int) (*Moments, error) {
	process, err := newProcess(sys)
	if err != nil {
		return nil, err
	}
	return momentsFrom(s, variables, process.autocovariances(max(lags, 0)), process.unitRoot), nil
}

// momentsFrom takes the variables' autocovariances from lag 0 on.
func momentsFrom(s *posterior.StateSpace, variables []int, cov []*mat.Dense, unitRoot []bool) *Moments {
	lags := len(cov) - 1
	m := newMoments(make([]string, len(variables)), lags)
	m.UnitRoot = unitRoot
	levels := steadyLevels(s)
	for i, v := range variables {
		m.Names[i], m.Mean[i], m.Std[i] = s.Model.Variables[v].Name, levels[v], math.Sqrt(max(cov[0].At(i, i), 0))
	}
	noise := negligible(floats.Max(m.Std))
	scale := slices.Clone(m.Std)
	for i, sd := range scale {
		if m.UnitRoot[i] {
			m.Mean[i], m.Std[i], scale[i] = math.NaN(), math.NaN(), math.NaN()
		} else if sd <= noise {
			scale[i] = math.NaN()
		}
	}
	m.Correlation.Apply(func(i, j int, c float64) float64 { return c / (scale[i] * scale[j]) }, cov[0])
	if lags > 0 {
		m.Autocorrelation.Apply(func(lag, i int, _ float64) float64 { return cov[lag+1].At(i, i) / (scale[i] * scale[i]) }, m.Autocorrelation)
	}
	return m
}

// rounding is the size, relative to the largest of its kind, under which a response counts as zero.
const rounding = 1e-12

// negligible returns the standard deviation under which a variable counts as constant. The cap keeps
// one variable in huge units from making all the others so.
func negligible(largest float64) float64 { return rounding * min(largest, 1) }

// process is a system with its trends told apart.
type process struct {
	*kalman.System
	parts    stationary.Parts
	unitRoot []bool // by output
}

func newProcess(sys *kalman.System) (*process, error) {
	n, p, _ := sys.Dims()
	out := &process{System: sys, unitRoot: make([]bool, p)}
	if n == 0 {
		return out, nil
	}
	var ok bool
	if out.parts, ok = stationary.Split(sys.A, stationary.UnitRoot); !ok {
		return nil, errors.New("the roots of the transition matrix cannot be computed")
	}
	if out.parts.Trends == nil {
		return out, nil
	}
	var loadings mat.Dense
	loadings.Mul(sys.C, out.parts.Trends)
	for i := range p {
		noise := max(1e-8*floats.Norm(sys.C.RawRowView(i), 2), rounding*mat.Norm(sys.A, 2))
		out.unitRoot[i] = floats.Norm(loadings.RawRowView(i), 2) > noise
	}
	return out, nil
}

// autocovariances returns Cov(y[t], y[t-lag]) for lag from 0 to lags. Elements that concern an output
// with a unit root mean nothing.
func (p *process) autocovariances(lags int) []*mat.Dense {
	n, outputs, _ := p.Dims()
	cov := matrices(lags+1, outputs, outputs)
	if n == 0 {
		cov[0].Mul(p.D, p.D.T())
		return cov
	}
	// With z standard normal, y[t] = now z and x[t] = state z, for z made of x[t-1]'s factor and e[t].
	factor := p.parts.Factor(p.B)
	var carried, now, state, cross mat.Dense
	carried.Mul(p.C, factor)
	now.Augment(&carried, p.D)
	carried.Reset()
	carried.Mul(p.A, factor)
	state.Augment(&carried, p.B)
	cov[0].Mul(&now, now.T())
	cross.Mul(&state, now.T())
	later := mat.DenseCopyOf(p.C)
	for _, c := range cov[1:] {
		c.Mul(later, &cross)
		later.Mul(later, p.A)
	}
	return cov
}

// DataMoments returns the sample moments of a table's columns. Standard deviations divide by n-1,
// a correlation uses the periods in which both series are present, and autocorrelations are the
// usual ratio of sums, over the pairs present.
func DataMoments(t *data.Table, lags int) *Moments {
	m := newMoments(t.Names(), lags)
	columns := make([][]float64, len(m.Names))
	for i, name := range m.Names {
		columns[i], _ = t.Column(name)
		m.Mean[i], m.Std[i] = meanStd(columns[i])
		for lag := range lags {
			m.Autocorrelation.Set(lag, i, autocorrelation(columns[i], lag+1))
		}
	}
	m.Correlation.Apply(func(i, j int, _ float64) float64 { return correlation(columns[i], columns[j]) }, m.Correlation)
	return m
}

func present(x []float64) []float64 { return slices.DeleteFunc(slices.Clone(x), math.IsNaN) }

func meanStd(x []float64) (mean, std float64) {
	x = present(x)
	if len(x) == 0 {
		return math.NaN(), math.NaN()
	}
	// Summing around the first value keeps a constant series exactly constant.
	first := x[0]
	floats.AddConst(-first, x)
	mean = floats.Sum(x) / float64(len(x))
	floats.AddConst(-mean, x)
	return first + mean, math.Sqrt(floats.Dot(x, x) / float64(len(x)-1))
}

func autocorrelation(x []float64, lag int) float64 {
	mean, _ := meanStd(x)
	var squares, products float64
	pairs := 0
	for t, v := range x {
		if math.IsNaN(v) {
			continue
		}
		squares += (v - mean) * (v - mean)
		if t >= lag && !math.IsNaN(x[t-lag]) {
			products += (v - mean) * (x[t-lag] - mean)
			pairs++
		}
	}
	if pairs == 0 {
		return math.NaN()
	}
	return products / squares
}

func correlation(x, y []float64) float64 {
	var a, b []float64
	for t := range x {
		if !math.IsNaN(x[t]) && !math.IsNaN(y[t]) {
			a, b = append(a, x[t]), append(b, y[t])
		}
	}
	meanA, _ := meanStd(a)
	meanB, _ := meanStd(b)
	floats.AddConst(-meanA, a)
	floats.AddConst(-meanB, b)
	return floats.Dot(a, b) / (floats.Norm(a, 2) * floats.Norm(b, 2))
}
