package reports

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports/chart"
)

// expectations are those of [analysis.Smoothed]. A switching model's are over all regimes, and have no Errors.
type expectations struct{ Variables, Shocks, Errors *mat.Dense }

func (r *report) smoothAtMode() (expectations, error) {
	if r.switches() {
		h, err := r.posterior.History(r.manifest.Mode.Point)
		if err != nil {
			return expectations{}, err
		}
		return expectations{h.Variables, h.Shocks, nil}, nil
	}
	s, err := r.smoothAt(r.solved())
	if err != nil {
		return expectations{}, err
	}
	return expectations{s.Variables, s.Shocks, s.Errors}, nil
}

// smoothAt passes on the error of solving the model.
func (r *report) smoothAt(s *posterior.StateSpace, err error) (*analysis.Smoothed, error) {
	if err != nil {
		return nil, err
	}
	return analysis.Smooth(r.posterior, s)
}

func (r *report) smoothedBands(ctx context.Context) (analysis.SmoothedBands, error) {
	if r.switches() {
		outlook, err := r.outlook()
		if err != nil {
			return analysis.SmoothedBands{}, err
		}
		return outlook.Smoothed, nil
	}
	ensemble, err := r.ensemble()
	if err != nil {
		return analysis.SmoothedBands{}, err
	}
	return ensemble.Smooth(ctx)
}

func (r *report) smoothedPaths(ctx context.Context) ([]Exhibit, error) {
	atMode, err := r.smoothed()
	if err != nil {
		return nil, err
	}
	bands, err := r.smoothedBands(ctx)
	if err != nil {
		return nil, err
	}
	panel := func(title string, at []float64, b analysis.Band, j int, convert func([]float64) []float64) chart.Panel {
		p := chart.Panel{Title: title, X: r.dateAxis}
		if r.sampled() {
			p.Layers = append(p.Layers, shade("", r.dates, b, j, convert, chart.Blue))
		}
		p.Layers = append(p.Layers, chart.Line{Name: "Smoothed, at the mode", X: r.dates, Y: convert(at), Width: 1})
		return p
	}
	var shocks, series []chart.Panel
	for j, shock := range r.model.Shocks {
		shocks = append(shocks, panel(title(shock), mat.Col(nil, j, atMode.Shocks), bands.Shocks, j, clean))
	}
	for _, i := range r.model.MeasurementErrors {
		if atMode.Errors == nil {
			break
		}
		observable := r.model.Variables[r.model.Observed[i]]
		shocks = append(shocks, panel("Measurement error of "+chart.Math(observable.TeX, observable.Name), mat.Col(nil, i, atMode.Errors), bands.Errors, i, clean))
	}
	for k := range shocks {
		shocks[k].Y.Zero = true
	}
	for j, v := range r.plan.followed {
		p := panel(title(r.model.Variables[v]), mat.Col(nil, v, atMode.Variables), bands.Variables, j, r.unitsOf(v))
		if l, observed := r.dataLine(v, 0); observed {
			p.Layers = append(p.Layers, chart.Points{Name: l.Name, X: l.X, Y: l.Y, Color: chart.Red, Radius: 1})
		}
		series = append(series, p)
	}
	bandNote := r.bandNote()
	if r.sampled() {
		bandNote += " They show the uncertainty about the parameters alone."
	}
	if r.switches() {
		bandNote += " Each regime is weighted by its probability."
	}
	return []Exhibit{
		figureOf("smoothed_shocks", "Smoothed shocks", shocks, "Expected values given the whole sample, in the model's units."+bandNote).withNumbers(),
		figureOf("smoothed_series", "Observed and smoothed series", series,
			"The two differ only by measurement error, and where an observation is missing."+r.unitsNote()+bandNote).withNumbers(),
	}, nil
}
