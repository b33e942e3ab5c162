package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/parallel"
	"github.com/lastro/lastro/kalman"
)

// Score compares the forecast made at the end of one sample with what followed. Matrices are horizons
// by observables, from horizon 1, and NaN where the outcome is missing.
type Score struct {
	Origin      data.Period // the sample's last period
	Observables []string
	Error       *mat.Dense // the outcome less the predictive mean
	LogDensity  *mat.Dense // of each outcome on its own
	Percentile  *mat.Dense // the predictive probability of a lower outcome; uniform for a sound model
	Joint       []float64  // by horizon, the log density of that period's outcomes together
}

// Score judges forecasts up to the given horizon, with every source of uncertainty, measurement errors
// included. The outcomes are looked up by name and period, and are in the units of the posterior's Data.
func (e *Ensemble) Score(ctx context.Context, outcomes *data.Table, horizon int) (*Score, error) {
	if horizon < 1 {
		return nil, badinput.Errorf("a forecast needs at least 1 period, not %d", horizon)
	}
	m := e.model()
	out := &Score{Origin: e.posterior.Data().End(), Joint: make([]float64, horizon)}
	for _, v := range m.Observed {
		out.Observables = append(out.Observables, m.Variables[v].Name)
	}
	actual, err := following(outcomes, out.Origin, out.Observables, horizon)
	if err != nil {
		return nil, err
	}
	smoothed, err := e.smooth(ctx)
	if err != nil {
		return nil, err
	}
	draws, err := parallel.Map(ctx, smoothed, func(sm *Smoothed) (*Score, error) { return e.scoreDraw(sm, actual) })
	if err != nil {
		return nil, err
	}
	out.average(draws)
	return out, nil
}

// following returns the outcomes after origin.
func following(outcomes *data.Table, origin data.Period, names []string, horizon int) (*mat.Dense, error) {
	if have := outcomes.Start().Frequency(); have != origin.Frequency() {
		return nil, badinput.Errorf("the outcomes are %v, but the sample is %v", have, origin.Frequency())
	}
	first := origin.Sub(outcomes.Start()) + 1
	actual := mat.NewDense(horizon, len(names), nil)
	for i, name := range names {
		column, ok := outcomes.Column(name)
		if !ok {
			return nil, badinput.Errorf("the outcomes have no column %s", name)
		}
		for t := range horizon {
			actual.Set(t, i, math.NaN())
			if row := first + t; row >= 0 && row < len(column) {
				actual.Set(t, i, column[row])
			}
		}
	}
	return actual, nil
}

// scoreDraw scores the normal forecast of one draw.
func (e *Ensemble) scoreDraw(sm *Smoothed, actual *mat.Dense) (_ *Score, err error) {
	horizon, p := actual.Dims()
	m := matrices(3, horizon, p)
	out := &Score{Error: m[0], LogDensity: m[1], Percentile: m[2], Joint: make([]float64, horizon)}
	predict(sm.space.System(), sm.end, horizon, func(t int, mean []float64, variance *mat.Dense) {
		miss := out.Error.RawRowView(t)
		for i := range p {
			miss[i] = actual.At(t, i) - mean[i] - e.posterior.Level(sm.space, i, e.posterior.Data().Len()+t)
			z := miss[i] / math.Sqrt(variance.At(i, i))
			out.LogDensity.Set(t, i, -(logTwoPi+math.Log(variance.At(i, i))+z*z)/2)
			out.Percentile.Set(t, i, math.Erfc(-z/math.Sqrt2)/2)
		}
		out.Joint[t] = math.NaN()
		seen := slices.DeleteFunc(count(p), func(i int) bool { return math.IsNaN(miss[i]) })
		if len(seen) == 0 {
			return
		}
		var forecast mat.SymDense
		forecast.SubsetSym(symmetric(variance), seen)
		normal, ok := newEllipsoid(make([]float64, len(seen)), &forecast)
		if !ok || len(normal.free) < len(seen) {
			err = fmt.Errorf("at horizon %d, %w", t+1, kalman.ErrSingular)
			return
		}
		out.Joint[t] = normal.logPeak - normal.distance(present(miss))/2
	})
	return out, err
}

// average sets s to the score of the mixture of the draws' forecasts.
func (s *Score) average(draws []*Score) {
	horizon, p := draws[0].Error.Dims()
	m := matrices(3, horizon, p)
	s.Error, s.LogDensity, s.Percentile = m[0], m[1], m[2]
	for _, d := range draws {
		s.Error.Add(s.Error, d.Error)
		s.Percentile.Add(s.Percentile, d.Percentile)
	}
	s.Error.Scale(1/float64(len(draws)), s.Error)
	s.Percentile.Scale(1/float64(len(draws)), s.Percentile)

	logs := make([]float64, len(draws))
	logMean := func(pick func(*Score) float64) float64 {
		for i, d := range draws {
			logs[i] = pick(d)
		}
		return floats.LogSumExp(logs) - math.Log(float64(len(draws)))
	}
	for t := range horizon {
		s.Joint[t] = logMean(func(d *Score) float64 { return d.Joint[t] })
		for i := range p {
			s.LogDensity.Set(t, i, logMean(func(d *Score) float64 { return d.LogDensity.At(t, i) }))
		}
	}
}

// Accuracy is the record of one observable's forecasts at one horizon, over several origins.
type Accuracy struct {
	Observable      string
	Horizon         int
	Forecasts       int // with a known outcome; the rest is NaN when there are none
	MeanError, RMSE float64
	LogDensity      float64 // the mean
	Coverage        float64 // the share of outcomes inside the central 90% interval
}

// Summarise pools the scores of one model at several origins, by observable and then horizon.
func Summarise(scores []*Score) []Accuracy {
	if len(scores) == 0 {
		return nil
	}
	var out []Accuracy
	for _, name := range scores[0].Observables {
		for t := range scores[0].Joint {
			out = append(out, pool(scores, name, t))
		}
	}
	return out
}

func pool(scores []*Score, name string, t int) Accuracy {
	a := Accuracy{Observable: name, Horizon: t + 1}
	for _, s := range scores {
		i := slices.Index(s.Observables, name)
		if i < 0 || t >= len(s.Joint) || math.IsNaN(s.Error.At(t, i)) {
			continue
		}
		a.Forecasts++
		a.MeanError += s.Error.At(t, i)
		a.RMSE += s.Error.At(t, i) * s.Error.At(t, i)
		a.LogDensity += s.LogDensity.At(t, i)
		if math.Abs(s.Percentile.At(t, i)-0.5) <= 0.45 {
			a.Coverage++
		}
	}
	n := float64(a.Forecasts)
	a.MeanError, a.RMSE, a.LogDensity, a.Coverage = a.MeanError/n, math.Sqrt(a.RMSE/n), a.LogDensity/n, a.Coverage/n
	return a
}
