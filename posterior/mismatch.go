package posterior

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/kalman"
)

const (
	// Samples are simulated at the initial values and from the prior, this many from each.
	trials = 100
	// The data are at odds with either set when at most this share of its samples is like them.
	rare = 0.1
	// Changes are of another scale when they are this many times larger or smaller.
	scaleGap = 10
	// A mean is of another level when it strays this many times as far.
	levelGap = 4
	// Forecasts have little bias when it is below this many standard deviations of their errors.
	littleBias = 0.5
	// Shorter series are not judged.
	fewestValues = 12
	burnIn       = 100
)

// Warnings names the observables whose level or scale the model gives neither at its initial values
// nor over its prior, as with undemeaned data on a model of zero means, or percent against fractions.
// It simulates, with a fixed seed.
func (p *Posterior) Warnings() []string {
	r := rand.New(rand.NewPCG(1, 1))
	atInitial, fromPrior := p.replicate(r, func([]float64) {}), p.replicate(r, func(theta []float64) { p.scatter(r, theta) })
	all := slices.Concat(atInitial, fromPrior)
	if len(all) == 0 {
		return nil
	}
	trending := p.trendingObservables()
	var warnings []string
	for i, name := range p.table.Names() {
		atOdds := func(like func(comparison) bool) bool {
			return share(atInitial, i, like) <= rare && share(fromPrior, i, like) <= rare
		}
		switch first := all[0][i]; {
		case first.data.values < fewestValues:
		case atOdds(comparison.largeEnough) || atOdds(comparison.smallEnough):
			warnings = append(warnings, fmt.Sprintf("%s changes by about %.2g a period in the data, but by %.2g in the model: "+
				"check its units, such as percent against fractions, and the sizes of the shocks", name, first.data.change, first.model.change))
		case !trending[i] && !p.estimatesLevel(all, i) && atOdds(comparison.farEnough) && !p.absorbsLevel(i):
			column, _ := p.table.Column(name)
			mean := outlineOf(column).mean
			level := mean - first.data.mean
			if math.Abs(level) < 1e-9*math.Abs(mean) {
				level = 0
			}
			warnings = append(warnings, fmt.Sprintf("%s averages %.3g in the data, but %.3g in the model: "+
				"demean it (demean = true, or prefilter=1), or give its equation a constant", name, mean, level))
		}
	}
	return warnings
}

// estimatesLevel reports whether the prior puts an observable's level on both sides of its mean or, where
// priors are lacking, moves it at all.
func (p *Posterior) estimatesLevel(samples [][]comparison, i int) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for _, sample := range samples {
		low, high = min(low, sample[i].data.mean), max(high, sample[i].data.mean)
	}
	return low < 0 && high > 0 || high-low > 1e-6*samples[0][i].data.sd && p.Target().DrawPrior == nil
}

// absorbsLevel reports whether the forecasts at the initial values have little bias, as those of a
// very persistent model have at any level.
func (p *Posterior) absorbsLevel(i int) bool {
	forecast, err := p.Predictions(p.Initial())
	if err != nil {
		return false
	}
	surprises := mat.Col(nil, i, p.y)
	for t, v := range surprises {
		surprises[t] = (v - forecast.Mean.At(t, i)) / forecast.SD.At(t, i)
	}
	o := outlineOf(surprises)
	return math.Abs(o.mean) < littleBias*o.sd
}

// outline describes the values of a series that are not missing.
type outline struct {
	values   int
	mean, sd float64
	change   float64 // the standard deviation of the steps from one value to the next
}

func outlineOf(series []float64) outline {
	series = slices.DeleteFunc(slices.Clone(series), math.IsNaN)
	o := outline{values: len(series)}
	if o.values > 2 {
		o.mean, o.sd = stat.MeanStdDev(series, nil)
		o.change = stat.StdDev(floats.SubTo(make([]float64, o.values-1), series[1:], series[:o.values-1]), nil)
	}
	return o
}

// comparison sets an observable beside a simulation of it, both less the model's level in its first regime.
type comparison struct{ data, model outline }

func (c comparison) largeEnough() bool { return c.model.change*scaleGap >= c.data.change }
func (c comparison) smallEnough() bool { return c.model.change <= c.data.change*scaleGap }

// farEnough reports whether the simulation strays from the level about as far as the data. Each is
// measured by its own standard deviation, so that the sizes of the shocks play no part.
func (c comparison) farEnough() bool {
	return math.Abs(c.data.mean)/c.data.sd <= levelGap*math.Abs(c.model.mean)/c.model.sd
}

func share(samples [][]comparison, observable int, like func(comparison) bool) float64 {
	count := 0.0
	for _, sample := range samples {
		if like(sample[observable]) {
			count++
		}
	}
	return count / float64(max(len(samples), 1))
}

// scatter draws theta from the prior. Parameters without one move widely around their initial values.
func (p *Posterior) scatter(r *rand.Rand, theta []float64) {
	for i, e := range p.model.Estimated {
		if e.HasPrior {
			theta[i] = e.Prior.Rand(r)
		} else {
			theta[i] = (e.Initial + 0.1*r.NormFloat64()) * math.Exp(2*r.NormFloat64())
		}
		if !(theta[i] >= e.Lower && theta[i] <= e.Upper) {
			theta[i] = e.Initial
		}
	}
}

// replicate compares the data with samples simulated at points that choose sets, where the model solves.
func (p *Posterior) replicate(r *rand.Rand, choose func(theta []float64)) [][]comparison {
	var samples [][]comparison
	theta := p.Initial()
	for tried := 0; len(samples) < trials && tried < trials+10*len(samples); tried++ {
		choose(theta)
		if sample, err := p.compare(theta, r); err == nil {
			samples = append(samples, sample)
		}
	}
	return samples
}

// compare simulates one sample at theta.
func (p *Posterior) compare(theta []float64, r *rand.Rand) (sample []comparison, err error) {
	use := func(s *kalman.Switching) error {
		path, err := s.Simulate(r, 0, nil, -burnIn, burnIn+p.table.Len())
		if err != nil {
			return err
		}
		for i := range p.model.Observed {
			data, model := mat.Col(nil, i, p.y), mat.Col(nil, i, path.Observables)[burnIn:]
			for t := range data {
				level := s.Regimes[0].Constant[i] + float64(t)*s.Regimes[0].Slope[i]
				data[t], model[t] = data[t]-level, model[t]-level
				if math.IsNaN(data[t]) {
					model[t] = data[t]
				}
			}
			sample = append(sample, comparison{outlineOf(data), outlineOf(model)})
		}
		return nil
	}
	if len(p.model.Chains) > 0 {
		err = p.withSwitching(theta, func(w *switching) error { return use(w.system) })
		return sample, err
	}
	s, err := p.StateSpace(theta)
	if err != nil {
		return nil, err
	}
	only := kalman.Regime{System: *s.System(), Drift: make([]float64, len(s.States)), Slope: s.Trend}
	for i := range s.Trend {
		only.Constant = append(only.Constant, p.Level(s, i, 0))
	}
	err = use(&kalman.Switching{Regimes: []kalman.Regime{only}, Transition: []float64{1}})
	return sample, err
}

// trendingObservables marks those with a unit root at the initial values, which have no level.
func (p *Posterior) trendingObservables() []bool {
	out := make([]bool, len(p.model.Observed))
	if s, err := p.StateSpace(p.Initial()); err == nil {
		trending := s.trending()
		for i, v := range p.model.Observed {
			out[i] = slices.Contains(trending, v)
		}
	}
	return out
}
