package expanding

import (
	"errors"
	"fmt"
	"math"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/reports"
	"github.com/lastro/lastro/reports/chart"
)

// Write saves the study's tables and figure in dir.
func (s *Study) Write(dir string) error {
	err := errors.Join(
		s.paths().Save(dir, "parameter_paths"), s.scoreTable().Save(dir, "forecast_scores"), s.Accuracy().Save(dir, "forecast_accuracy"))
	if err != nil || s.parameters == nil {
		return err
	}
	return chart.Draw(s.figure()).Save(dir, "parameter_paths")
}

func numbers(values ...float64) []reports.Cell {
	cells := make([]reports.Cell, len(values))
	for i, v := range values {
		cells[i] = reports.Number(v, 4)
	}
	return cells
}

func whole(n int) reports.Cell { return reports.Number(float64(n), 0) }

func (s *Study) paths() *reports.Table {
	t := &reports.Table{
		Title:   "The posterior by the sample's last period",
		Columns: reports.Columns("", "end", "parameter", "mean", "sd", "q05", "median", "q95", "mcse_mean"),
	}
	for i, rows := range s.summaries {
		for k, r := range rows {
			name := []reports.Cell{reports.Text(s.ends.First.Add(i).String()), reports.Symbol(r.Parameter, s.parameters[k].TeX)}
			t.Rows = append(t.Rows, append(name, numbers(r.Mean, r.SD, r.Q05, r.Median, r.Q95, r.MCSEMean)...))
		}
	}
	return t
}

func (s *Study) scoreTable() *reports.Table {
	t := &reports.Table{
		Title:   "Out-of-sample forecasts",
		Columns: reports.Columns("", "end", "horizon", "observable", "error", "log_density", "percentile", "joint_log_density"),
	}
	for _, score := range s.scores {
		for h, joint := range score.Joint {
			for i, name := range score.Observables {
				if miss := score.Error.At(h, i); !math.IsNaN(miss) {
					key := []reports.Cell{reports.Text(score.Origin.String()), whole(h + 1), reports.Text(name)}
					t.Rows = append(t.Rows, append(key, numbers(miss, score.LogDensity.At(h, i), score.Percentile.At(h, i), joint)...))
				}
			}
		}
	}
	return t
}

// Accuracy returns the forecasts' record over all the samples.
func (s *Study) Accuracy() *reports.Table {
	t := &reports.Table{
		Title:   fmt.Sprintf("Out-of-sample forecasts from %d samples, ending in %v", len(s.scores), s.ends),
		Columns: reports.Columns("", "observable", "horizon", "forecasts", "mean_error", "rmse", "log_density", "coverage"),
		Notes:   []string{"An error is the outcome less the forecast. Coverage is the share of outcomes inside the central 90% interval."},
	}
	for _, a := range analysis.Summarise(s.scores) {
		key := []reports.Cell{reports.Text(a.Observable), whole(a.Horizon), whole(a.Forecasts)}
		t.Rows = append(t.Rows, append(key, numbers(a.MeanError, a.RMSE, a.LogDensity, a.Coverage)...))
	}
	return t
}

func (s *Study) figure() chart.Figure {
	x, axis := chart.Dates(s.ends.First, s.ends.Len())
	f := chart.Figure{Title: "The posterior by the sample's last period"}
	for k, e := range s.parameters {
		band, line := chart.Band{Name: "90% interval", X: x}, chart.Line{Name: "Posterior mean", X: x}
		for _, rows := range s.summaries {
			low, mean, high := math.NaN(), math.NaN(), math.NaN()
			if rows != nil {
				low, mean, high = rows[k].Q05, rows[k].Mean, rows[k].Q95
			}
			band.Low, line.Y, band.High = append(band.Low, low), append(line.Y, mean), append(band.High, high)
		}
		f.Panels = append(f.Panels, chart.Panel{Title: chart.Math(e.TeX, e.Name), X: axis, Layers: []chart.Layer{band, line}})
	}
	return f
}
