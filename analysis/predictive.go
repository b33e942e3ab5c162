package analysis

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/posterior"
)

// Statistic is a feature of one series that a predictive check compares.
type Statistic uint8

// The statistics that are checked.
const (
	Mean            Statistic = iota
	Std                       // the standard deviation
	Autocorrelation           // at lag 1
	LargestChange             // from one period to the next, in absolute value: it shows outliers
	statistics
)

// String returns the statistic's name in words.
func (s Statistic) String() string {
	return [...]string{"mean", "standard deviation", "autocorrelation", "largest change"}[s]
}

func (s Statistic) of(x []float64) float64 {
	switch s {
	case Mean:
		mean, _ := meanStd(x)
		return mean
	case Std:
		_, std := meanStd(x)
		return std
	case Autocorrelation:
		return autocorrelation(x, 1)
	}
	changes := present(difference(x))
	if len(changes) == 0 {
		return math.NaN()
	}
	return floats.Norm(changes, math.Inf(1))
}

func difference(x []float64) []float64 {
	return floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
}

// Check places a statistic of the data among those of samples that the estimated model generates.
type Check struct {
	Observable  string
	Statistic   Statistic
	Differenced bool // the observable has a unit root, so the statistic is of its first difference

	Data             float64
	Q05, Median, Q95 float64 // over the generated samples
	// PValue is the share of generated samples with a larger statistic. Near 0 or 1, the model does
	// not reproduce this feature of the data.
	PValue float64
}

// ErrHeteroskedastic is why a model with heteroskedastic_shocks has no predictive checks.
var ErrHeteroskedastic = errors.New("the generated samples have constant variances, and this model has heteroskedastic_shocks")

// replications is the least number of samples that PredictiveChecks generates.
const replications = 1000

// PredictiveChecks generates samples with the length and the gaps of the data, each from a posterior
// draw, and returns the checks by observable and then statistic. It leaves out a statistic that the
// data are too few to define, and the mean under prefilter, which the model does not explain.
func (e *Ensemble) PredictiveChecks(ctx context.Context, seed uint64) ([]Check, error) {
	if e.model().Volatilities != nil {
		return nil, ErrHeteroskedastic
	}
	first, err := newProcess(e.spaces[0].System())
	if err != nil {
		return nil, err
	}
	m := e.model()
	observed := make([][]float64, len(m.Observed))
	for i, v := range m.Observed {
		observed[i], _ = e.posterior.Data().Column(m.Variables[v].Name)
	}
	each := (replications + len(e.spaces) - 1) / len(e.spaces)
	generated := make([]*mat.Dense, each*len(e.spaces))
	err = parallel.For(ctx, len(e.spaces), func(d int) error {
		generate, err := e.replicator(e.spaces[d], observed, parallel.Stream(seed, d))
		for r := 0; r < each && err == nil; r++ {
			generated[d*each+r] = describe(generate(), first.unitRoot)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	actual, band := describe(observed, first.unitRoot), NewBand(generated)
	var out []Check
	for i, v := range m.Observed {
		for s := range statistics {
			j := int(s)
			c := Check{
				Observable: m.Variables[v].Name, Statistic: s, Differenced: first.unitRoot[i],
				Data: actual.At(i, j), Q05: band.Q05.At(i, j), Median: band.Median.At(i, j), Q95: band.Q95.At(i, j),
			}
			if !math.IsNaN(c.Data) && (s != Mean || !m.Options.Prefilter) {
				c.PValue = shareAbove(generated, i, j, c.Data)
				out = append(out, c)
			}
		}
	}
	return out, nil
}

func shareAbove(sample []*mat.Dense, i, j int, value float64) float64 {
	above := 0
	for _, m := range sample {
		if m.At(i, j) > value {
			above++
		}
	}
	return float64(above) / float64(len(sample))
}

// replicator returns a generator of samples like the observed one, which start from the stationary
// distribution with any trends at zero.
func (e *Ensemble) replicator(s *posterior.StateSpace, observed [][]float64, r *rand.Rand) (func() [][]float64, error) {
	p, err := newProcess(s.System())
	if err != nil {
		return nil, err
	}
	n, _, k := p.Dims()
	start := endState{mean: make([]float64, n)}
	if n > 0 {
		start.spread = p.parts.Factor(p.B)
	}
	disturbances := mat.NewDense(len(observed[0]), k, nil)
	return func() [][]float64 {
		fillNormal(r, disturbances.RawMatrix().Data)
		path := propagate(p.System, start.draw(r), disturbances)
		sample := make([][]float64, len(observed))
		for i, column := range observed {
			sample[i] = slices.Clone(column)
			for t, v := range column {
				if !math.IsNaN(v) {
					sample[i][t] = e.posterior.Level(s, i, t) + path.At(t, i)
				}
			}
		}
		return sample
	}, nil
}

func (s endState) draw(r *rand.Rand) []float64 {
	x := slices.Clone(s.mean)
	if s.spread != nil {
		addProduct(x, s.spread, fillNormal(r, make([]float64, s.spread.RawMatrix().Cols)))
	}
	return x
}

// describe returns series by statistics.
func describe(series [][]float64, differenced []bool) *mat.Dense {
	out := mat.NewDense(len(series), int(statistics), nil)
	for i, x := range series {
		if differenced[i] && len(x) > 1 {
			x = difference(x)
		}
		for s := range statistics {
			out.Set(i, int(s), s.of(x))
		}
	}
	return out
}
