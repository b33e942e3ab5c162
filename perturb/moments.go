package perturb

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/internal/sylvester"
)

// ErrNoMoments matches the errors that say why a stable solution has no exact moments.
var ErrNoMoments = errors.New("there are no exact moments")

// Moments are the long-run moments of the declared variables. At order 2 the mean is that of the pruned
// solution, and the rest are of first order, as Dynare gives them. Those of a variable with a unit root
// are NaN, and so are the correlations of a constant.
type Moments struct {
	Mean, Std       []float64
	Autocorrelation []float64 // at one lag
	Correlation     *mat.Dense
	Time            []float64 // the share of each regime
}

// Endogenous reports whether some probability depends on a variable, so that moments must be simulated.
func (s *Solution) Endogenous() bool { return len(s.Point.Transitions().Variables()) > 0 }

// process is a solution with constant probabilities, as y = A_j w in regime j, for
// w = (states(-1) - centre, shocks, 1). Its methods follow Costa, Fragoso and Marques (2005, chapter 3).
type process struct {
	*Solution
	ns, nz   int
	share    []float64
	centre   []float64
	rule     []*mat.Dense // A_j
	onward   []*mat.Dense // the next w, less its shocks, from this one
	trends   *mat.Dense   // directions of the states that have a unit root; onward leaves them out
	trending []bool       // by variable
}

// Moments returns the exact moments of a solution whose probabilities are constant.
func (s *Solution) Moments() (*Moments, error) {
	if err := s.needStable(); err != nil {
		return nil, err
	}
	p, err := newProcess(s)
	if err != nil {
		return nil, err
	}
	w, err := p.secondMoments()
	if err != nil {
		return nil, err
	}
	mean := make([]float64, len(s.Model.Variables))
	for j, a := range p.rule {
		for v := range mean {
			mean[v] += floats.Dot(a.RawRowView(v), w[j].RawRowView(p.nz-1))
		}
	}
	m := p.spread(w, mean)
	if s.Order == 2 {
		if err := p.addRisk(mean, w); err != nil {
			return nil, err
		}
	}
	m.Mean, m.Time = mean[:s.Model.Declared], p.share
	for v := range m.Mean {
		if p.trending[v] {
			m.Mean[v] = math.NaN()
		}
	}
	return m, nil
}

func newProcess(s *Solution) (*process, error) {
	regimes, n := len(s.Rules), len(s.Model.Variables)
	p := &process{
		Solution: s, ns: len(s.States), nz: len(s.Rules[0].First[0]), share: make([]float64, regimes),
		centre: make([]float64, len(s.States)), trending: make([]bool, n),
	}
	if s.Endogenous() {
		return nil, fmt.Errorf("%w: the probabilities depend on the variables", ErrNoMoments)
	}
	if !stationary.NewChain(regimes).Distribution(p.share, s.Point.Transition) {
		return nil, fmt.Errorf("%w: the long run depends on the regime at the start", ErrNoMoments)
	}
	for j, r := range s.Rules {
		for k, v := range s.States {
			p.centre[k] += p.share[j] * r.SteadyState[v]
		}
	}
	for j, r := range s.Rules {
		a, onward, offset := mat.NewDense(n, p.nz, nil), mat.NewDense(p.nz, p.nz, nil), p.offset(j)
		for v, row := range r.First {
			a.SetRow(v, row)
			a.Set(v, p.nz-1, row[p.nz-1]+r.SteadyState[v]+floats.Dot(row[:p.ns], offset))
		}
		for k, v := range s.States {
			onward.SetRow(k, a.RawRowView(v))
			onward.Set(k, p.nz-1, a.At(v, p.nz-1)-p.centre[k])
		}
		onward.Set(p.nz-1, p.nz-1, 1)
		p.rule, p.onward = append(p.rule, a), append(p.onward, onward)
	}
	return p, p.removeTrends()
}

// offset is z's states less w's, in regime j.
func (p *process) offset(j int) []float64 {
	offset := make([]float64, p.ns)
	for k, v := range p.States {
		offset[k] = p.centre[k] - p.Rules[j].SteadyState[v]
	}
	return offset
}

func (p *process) chance(from, to int) float64 { return p.Point.Transition[from*len(p.Rules)+to] }

// operator carries the states' first or second moments, by regime, one period on.
func (p *process) operator(power int) *sylvester.Operator {
	op := sylvester.New(len(p.Rules), 1, p.ns, power)
	for j, onward := range p.onward {
		for i := range p.Rules {
			op.Mix.Set(j, i, p.chance(i, j))
		}
		for k := range p.ns {
			for l, t := range onward.RawRowView(k)[:p.ns] {
				op.Right[j].Set(l, k, t)
			}
		}
	}
	return op
}

// accumulate takes what each period adds to a moment of the states in each regime. It returns the moment
// of the lagged states, E[x(-1)^⊗power; regime j], that results.
func (p *process) accumulate(power int, added []float64) ([][]float64, error) {
	if !p.operator(power).Solve(added, 1e-10, 3) {
		return nil, fmt.Errorf("%w: their equations are too near to singular", ErrNoMoments)
	}
	size, lagged := len(added)/len(p.Rules), make([][]float64, len(p.Rules))
	for j := range lagged {
		lagged[j] = make([]float64, size)
		for i := range lagged {
			floats.AddScaled(lagged[j], p.chance(i, j), added[i*size:][:size])
		}
	}
	return lagged, nil
}

// secondMoments returns E[w w'; regime j].
func (p *process) secondMoments() (w []*mat.Dense, err error) {
	ns, one, shocks := p.ns, p.nz-1, len(p.Model.Shocks)
	var added []float64
	for j, onward := range p.onward {
		for k := range ns {
			added = append(added, p.share[j]*onward.At(k, one))
		}
	}
	means, err := p.accumulate(1, added)
	if err != nil {
		return nil, err
	}
	added = nil
	for j, onward := range p.onward {
		m := mat.NewDense(p.nz, p.nz, nil)
		for k, v := range append(append(means[j], make([]float64, shocks)...), p.share[j]) {
			m.Set(k, one, v)
			m.Set(one, k, v)
		}
		for k, v := range p.Point.ShockCov {
			m.Set(ns+k/shocks, ns+k%shocks, p.share[j]*v)
		}
		next := sandwich(onward, m, onward)
		for k := range ns {
			added = append(added, next.RawRowView(k)[:ns]...)
		}
		w = append(w, m)
	}
	squares, err := p.accumulate(2, added)
	for j, square := range squares {
		for k, v := range square {
			w[j].Set(k/ns, k%ns, v)
		}
	}
	return w, err
}

// sandwich returns a m b'.
func sandwich(a, m, b mat.Matrix) *mat.Dense {
	var half, whole mat.Dense
	half.Mul(a, m)
	whole.Mul(&half, b.T())
	return &whole
}

// spread returns the moments about the first-order mean.
func (p *process) spread(w []*mat.Dense, mean []float64) *Moments {
	n := p.Model.Declared
	var about []*mat.Dense
	for _, a := range p.rule {
		d := mat.DenseCopyOf(a.Slice(0, n, 0, p.nz))
		for v := range n {
			d.Set(v, p.nz-1, d.At(v, p.nz-1)-mean[v])
		}
		about = append(about, d)
	}
	m := &Moments{Std: make([]float64, n), Autocorrelation: make([]float64, n), Correlation: mat.NewDense(n, n, nil)}
	for i, d := range about {
		m.Correlation.Add(m.Correlation, sandwich(d, w[i], d))
		withNext := sandwich(d, w[i], p.onward[i])
		for j, next := range about {
			for v := range n {
				m.Autocorrelation[v] += p.chance(i, j) * floats.Dot(withNext.RawRowView(v), next.RawRowView(v))
			}
		}
	}
	scale := make([]float64, n)
	for v := range n {
		if m.Std[v] = math.Sqrt(max(m.Correlation.At(v, v), 0)); p.trending[v] {
			m.Std[v] = math.NaN()
		}
		if scale[v] = m.Std[v]; scale[v] <= 1e-12*max(1, math.Abs(mean[v])) {
			scale[v] = math.NaN()
		}
		m.Autocorrelation[v] /= scale[v] * scale[v]
	}
	m.Correlation.Apply(func(a, b int, c float64) float64 { return c / (scale[a] * scale[b]) }, m.Correlation)
	return m
}

// addRisk adds the mean of the pruned solution's second part, which walker.addSecond describes.
func (p *process) addRisk(mean []float64, w []*mat.Dense) error {
	var added []float64
	for j, r := range p.Rules {
		toZ, jump := mat.NewDense(p.nz, p.nz, nil), make([]float64, p.ns)
		for k := range p.nz {
			toZ.Set(k, k, 1)
		}
		for k, offset := range p.offset(j) {
			toZ.Set(k, p.nz-1, offset)
			for i := 0; i < len(p.Rules) && p.Model.Options.NoGap; i++ {
				jump[k] += p.share[i] * p.chance(i, j) * (p.Rules[i].SteadyState[p.States[k]] - r.SteadyState[p.States[k]])
			}
		}
		z, direct := sandwich(toZ, w[j], toZ).RawMatrix().Data, make([]float64, len(mean))
		for v := range direct {
			direct[v] = floats.Dot(r.Second[v], z)/2 + floats.Dot(r.First[v][:p.ns], jump)
		}
		floats.Add(mean, direct)
		added = append(added, p.stationaryPart(pick(direct, p.States))...)
	}
	lagged, err := p.accumulate(1, added)
	for j := range lagged {
		for v, row := range p.Rules[j].First {
			mean[v] += floats.Dot(row[:p.ns], lagged[j])
		}
	}
	p.markCurvedTrends()
	return err
}

func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}
