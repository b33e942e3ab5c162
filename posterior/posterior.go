package posterior

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
)

// Posterior is the density of a model's estimated parameters given data. It is safe for concurrent
// use, provided that the model is left unchanged.
type Posterior struct {
	model    *model.Model
	table    *data.Table
	y        *mat.Dense // table as a matrix
	means    []float64  // of each column of y
	options  kalman.Options
	episodes []episode
	idle     sync.Pool // of evaluators

	noGradient func() error
}

// New joins m to the columns of observables that its varobs names, under its estimation options.
// It refuses a period with more observed values than disturbances, and a model that has a unit root at its
// initial values but asks for the stationary start.
func New(m *model.Model, observables *data.Table) (*Posterior, error) {
	p := &Posterior{model: m, options: kalman.Options{Presample: m.Options.Presample}}
	switch m.Options.Start {
	case model.Wide:
		p.options.Start = kalman.Wide
	case model.Diffuse:
		p.options.Start = kalman.Diffuse
	case model.Conditional:
		p.options.Start = kalman.Conditional
	}
	p.idle.New = func() any { return p.newEvaluator() }
	p.noGradient = sync.OnceValue(p.seekAdjoint)
	err := p.selectSample(observables)
	if err == nil {
		p.findEpisodes()
		err = p.check()
	}
	if err != nil {
		return nil, badinput.Errorf("model %s: %w", m.Name, err)
	}
	return p, nil
}

// Model returns the model.
func (p *Posterior) Model() *model.Model { return p.model }

// Data returns the sample in use, a column an observable. Under loglinear it is in logs.
func (p *Posterior) Data() *data.Table { return p.table }

// FilterOptions returns how the Kalman filter starts.
func (p *Posterior) FilterOptions() kalman.Options { return p.options }

// Initial returns the initial values of the estimated parameters.
func (p *Posterior) Initial() []float64 {
	theta := make([]float64, len(p.model.Estimated))
	for i, e := range p.model.Estimated {
		theta[i] = e.Initial
	}
	return theta
}

// Target returns the density for the samplers. Its evaluators do not allocate, except to run MATLAB code
// that cannot be compiled. A parameter without a prior counts as flat between its bounds, with density 1.
func (p *Posterior) Target() mcmc.Target {
	t := mcmc.Target{
		Initial: p.Initial(), Causes: causes, DrawPrior: p.drawPrior,
		NewEvaluator: func() func([]float64) mcmc.Density {
			e := p.newEvaluator()
			return func(theta []float64) mcmc.Density { return p.density(e, theta) }
		},
	}
	if p.NoGradient() == nil {
		t.NewGradient = func() func(theta, gradient []float64) (mcmc.Density, bool) { return p.newAdjoint().differentiate }
	}
	for _, e := range p.model.Estimated {
		mean, sd := e.Initial, math.Inf(1)
		if e.HasPrior {
			mean, sd = e.Prior.Mean(), e.Prior.SD()
		} else {
			t.DrawPrior = nil
		}
		t.Names, t.Lower, t.Upper = append(t.Names, e.Name), append(t.Lower, e.Lower), append(t.Upper, e.Upper)
		t.PriorMean, t.PriorSD = append(t.PriorMean, mean), append(t.PriorSD, sd)
	}
	return t
}

func (p *Posterior) drawPrior(r *rand.Rand, theta []float64) {
	for i, e := range p.model.Estimated {
		theta[i] = e.Prior.Rand(r)
	}
}

func (p *Posterior) logPrior(theta []float64) float64 {
	sum := 0.0
	for i, x := range theta {
		e := &p.model.Estimated[i]
		if !(x >= e.Lower && x <= e.Upper) {
			return math.Inf(-1)
		}
		if e.HasPrior {
			sum += e.Prior.LogPDF(x)
		}
	}
	return sum
}

// borrow lends an evaluator to use, if theta has the right length.
func (p *Posterior) borrow(theta []float64, use func(evaluator) error) error {
	if len(theta) != len(p.model.Estimated) {
		return fmt.Errorf("posterior: %d values for %d estimated parameters", len(theta), len(p.model.Estimated))
	}
	e := p.idle.Get().(evaluator)
	defer p.idle.Put(e)
	return use(e)
}

// Evaluate returns the density at theta. If theta is rejected, the error says why.
func (p *Posterior) Evaluate(theta []float64) (d mcmc.Density, err error) {
	err = p.borrow(theta, func(e evaluator) error {
		switch d = p.density(e, theta); d.Rejected {
		case 0:
			return nil
		case outOfBounds:
			return badinput.Wrap(p.explainBounds(theta))
		}
		return badinput.Wrap(e.explain(theta, d.Rejected))
	})
	return d, err
}

// StateSpace solves the model at theta. With Markov chains it fails with [model.ErrSwitching].
func (p *Posterior) StateSpace(theta []float64) (s *StateSpace, err error) {
	err = p.borrow(theta, func(e evaluator) error {
		w, ok := e.(*workspace)
		if !ok {
			return badinput.Wrap(model.ErrSwitching)
		}
		s, err = w.stateSpace(theta)
		return err
	})
	return s, err
}

// Level returns the constant and trend of an observable at row t of Data, counted from 0 and
// possibly past its end. An observation is its level plus its deviation.
func (p *Posterior) Level(s *StateSpace, observable, t int) float64 {
	return p.level(s.Mean, s.Trend, observable, t)
}

func (p *Posterior) level(mean, trend []float64, i, t int) float64 {
	if p.model.Options.Prefilter {
		mean = p.means
	}
	return mean[i] + trend[i]*(float64(t)+p.trendStart())
}

// trendStart is the trends' clock in row 0. Under prefilter it is zero in the middle of the sample.
func (p *Posterior) trendStart() float64 {
	if p.model.Options.Prefilter {
		return -float64(p.table.Len()-1) / 2
	}
	return float64(max(p.model.Options.FirstObs, 1))
}

// Deviations returns Data less its levels, periods by observables, as the filters take it.
func (p *Posterior) Deviations(s *StateSpace) *mat.Dense {
	var y mat.Dense
	y.Apply(func(t, i int, v float64) float64 { return v - p.Level(s, i, t) }, p.y)
	return &y
}

// stableLimit is klein's limit for this density.
func (p *Posterior) stableLimit() float64 {
	limit := p.model.Options.QZCriterion
	if p.options.Start == kalman.Stationary && limit == 0 {
		return stationary.UnitRoot
	}
	if p.options.Start != kalman.Stationary && limit <= 1 {
		return 1 + 1e-6
	}
	return limit
}
