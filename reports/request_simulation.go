package reports

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/reports/chart"
)

// A stochSimul answers that command after an estimation. It keeps Dynare's units and order of shocks,
// whatever the job's settings, so that its numbers are Dynare's.
type stochSimul struct {
	model.Simulation
	name  string
	space *posterior.StateSpace
	note  string
}

func (r *report) requestedSimulation(name string, request model.Simulation) ([]Exhibit, error) {
	if len(r.model.Shocks) == 0 {
		return nil, errNoShocks
	}
	space, at, err := r.solveAt(model.PosteriorMean)
	if err != nil {
		return nil, err
	}
	request.Variables, request.Shocks = orAll(request.Variables, r.model.Declared), orAll(request.Shocks, len(r.model.Shocks))
	s := stochSimul{request, name, space, "At " + at + ", to first order, in the model's units and without measurement errors."}
	exhibits, err := s.tables()
	if err != nil || s.IRF == 0 {
		return exhibits, err
	}
	responses, err := s.responses()
	return append(exhibits, responses...), err
}

func (s stochSimul) tables() (_ []Exhibit, err error) {
	var moments *analysis.Moments
	var cycleShares *mat.Dense
	of := ""
	if s.HPFilter > 0 {
		moments, cycleShares, err = analysis.CycleMoments(s.space, s.HPFilter, s.Lags)
		of = fmt.Sprintf(" of the HP(%g) cycles", s.HPFilter)
	} else {
		moments, err = analysis.ModelMoments(s.space, s.Lags)
	}
	if err != nil {
		return nil, err
	}
	horizons := slices.Concat(s.Horizons, []int{analysis.LongRun})
	shares, err := analysis.VarianceShares(s.space, nil, horizons)
	if err != nil {
		return nil, err
	}
	m := s.space.Model
	note := []string{s.note + " A blank is undefined, for a constant or a variable with a unit root."}
	own := &Table{Title: "Theoretical moments" + of, Columns: Columns("", "Variable", "Mean", "SD", "Variance"), Notes: note}
	for lag := range s.Lags {
		own.Columns = append(own.Columns, Columns("Autocorrelation", strconv.Itoa(lag+1))...)
	}
	correlations := &Table{Title: "Correlations" + of, Columns: Columns("", "Variable"), Notes: note}
	variance := &Table{Title: "Variance decomposition, in percent", Columns: Columns("", "Variable", "Horizon"),
		Notes: []string{s.note + " Horizon 1 is the impact. Shocks are made orthogonal in declared order."}}
	for _, shock := range m.Shocks {
		variance.Columns = append(variance.Columns, Column{Header: symbolCell(shock)})
	}
	for _, v := range s.Variables {
		symbol, sd := symbolCell(m.Variables[v]), moments.Std[v]
		row := []Cell{symbol, Number(moments.Mean[v], 4), Number(sd, max(Decimals(sd, 3), 4)), Number(sd*sd, max(Decimals(sd*sd, 3), 4))}
		if s.Lags > 0 {
			row = append(row, numbers(4, mat.Col(nil, v, moments.Autocorrelation)...)...)
		}
		own.Rows = append(own.Rows, row)
		correlations.Columns = append(correlations.Columns, Column{Header: symbol})
		correlations.Rows = append(correlations.Rows, append([]Cell{symbol}, each(s.Variables, func(w int) Cell { return Number(moments.Correlation.At(v, w), 4) })...))
		for k, h := range horizons {
			label, values := horizonCell(h), shares[v].RawRowView(k)
			if h == analysis.LongRun && cycleShares != nil {
				label, values = Text("HP cycle"), cycleShares.RawRowView(v)
			}
			variance.Rows = append(variance.Rows, append([]Cell{symbol, label}, numbers(2, values...)...))
		}
	}
	return []Exhibit{
		tableOf(s.name+"_moments", own),
		tableOf(s.name+"_correlations", correlations).foldedIf(len(s.Variables) > 12),
		tableOf(s.name+"_variance", variance).foldedIf(len(variance.Rows) > 24),
	}, nil
}

func (s stochSimul) responses() (exhibits []Exhibit, _ error) {
	m := s.space.Model
	all, err := analysis.Responses(s.space, nil, s.IRF)
	if err != nil {
		return nil, err
	}
	files := responseNames(names(m.Shocks))
	for _, j := range s.Shocks {
		panels := each(s.Variables, func(v int) chart.Panel {
			return responsePanel(m.Variables[v], chart.Line{Name: "Response", X: steps(s.IRF), Y: clean(mat.Col(nil, v, all[j]))})
		})
		exhibits = append(exhibits, figureOf(s.name+"_"+files[j], "Responses to the shock: "+words(m.Shocks[j]), panels,
			s.note+" The shock is one standard deviation, and the responses are not filtered.").withNumbers().foldedIf(true))
	}
	return exhibits, nil
}
