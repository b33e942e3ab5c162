package gate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// forecastDraws is enough for a variance, and few enough to cost nothing beside sampling.
const forecastDraws = 50

// improbable gives, for each observable, the new value that lies furthest from what the last run's
// model and posterior forecast for it, given all earlier periods. is holds next's observables in the data's units.
func improbable(last, next *runs.Run, is *data.Table, limits runs.Gate) []runs.Surprise {
	revisions := slices.DeleteFunc(slices.Clone(next.Manifest.Changes.Observables), func(r runs.Revision) bool { return len(r.New) == 0 })
	if len(revisions) == 0 {
		return nil
	}
	p, err := lastModelOn(last, is)
	var f forecast
	if err == nil {
		f, err = newForecast(p, thetas(last))
	}
	if err != nil {
		return []runs.Surprise{{Check: "observation", Size: runs.Number(math.NaN()),
			Text: fmt.Sprintf("the new observations cannot be judged under the last posterior: %v", err)}}
	}
	var found []runs.Surprise
	sample := p.Data()
	for _, r := range revisions {
		column, _ := sample.Column(r.Observable)
		i, far := slices.Index(sample.Names(), r.Observable), 0
		var worst runs.Surprise
		for t, v := range column {
			if !slices.Contains(r.New, sample.Period(t)) {
				continue
			}
			if size := f.distance(t, i, v); math.Abs(size) > limits.Observation {
				if far++; math.Abs(size) > math.Abs(float64(worst.Size)) {
					worst = runs.Surprise{Check: "observation", Subject: r.Observable, Period: sample.Period(t), Size: runs.Number(size)}
				}
			}
		}
		if far > 0 {
			worst.Text = fmt.Sprintf("%s is %.4g in %v, %+.1f sd from the last posterior's forecast (gate.observation is %g%s)",
				label(r.Observable, &next.Manifest), valuesOf(is, r.Observable)[worst.Period], worst.Period, worst.Size, limits.Observation, others(far-1))
			found = append(found, worst)
		}
	}
	return found
}

// lastModelOn joins the last run's model to new observables, less the means that it was estimated without.
func lastModelOn(last *runs.Run, observables *data.Table) (*posterior.Posterior, error) {
	m, err := last.Model()
	if err != nil {
		return nil, err
	}
	was, err := last.Observables()
	if err != nil {
		return nil, err
	}
	if observables, err = shifted(observables, was.Names(), last.Manifest.Means, -1); err != nil {
		return nil, err
	}
	return posterior.New(m, observables)
}

// thetas returns some of a run's draws or, if it has none that can be read, its mode.
func thetas(run *runs.Run) [][]float64 {
	all := [][]float64{run.Manifest.Mode.Point}
	if draws, err := run.Draws(); err == nil {
		defer draws.Close()
		rows, _ := draws.Subsample(forecastDraws)
		for _, row := range rows {
			all = append(all, row.Theta)
		}
	}
	return all
}

// A forecast holds the one-step predictions at each of several parameter vectors.
type forecast []*kalman.Predictions

func newForecast(p *posterior.Posterior, thetas [][]float64) (forecast, error) {
	var f forecast
	for _, theta := range thetas {
		predictions, err := p.Predictions(theta)
		if err != nil {
			return nil, err
		}
		f = append(f, predictions)
	}
	return f, nil
}

// distance standardises the value v of observable i in row t, by the mean and variance of the mixture over parameters.
func (f forecast) distance(t, i int, v float64) float64 {
	means, within := make([]float64, len(f)), 0.0
	for k, p := range f {
		means[k] = p.Mean.At(t, i)
		within += p.SD.At(t, i) * p.SD.At(t, i) / float64(len(f))
	}
	mean, between := stat.PopMeanVariance(means, nil)
	return (v - mean) / math.Sqrt(within+between)
}
