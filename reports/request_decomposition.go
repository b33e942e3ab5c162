package reports

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/model"
)

// requestedDecomposition answers shock_decomposition: by declared shock or by group, as Dynare's.
func (r *report) requestedDecomposition(name string, d model.Decomposition) ([]Exhibit, error) {
	if len(r.model.Shocks) == 0 {
		return nil, errNoShocks
	}
	s, at, err := r.solveAt(d.At)
	smoothed, err := r.smoothAt(s, err)
	if err != nil {
		return nil, err
	}
	groups := completeGroups(r.model, d.Groups)
	// The last row and column carry the initial conditions along.
	membership := mat.NewDense(len(r.model.Shocks)+1, len(groups)+1, nil)
	membership.Set(len(r.model.Shocks), len(groups), 1)
	for g, group := range groups {
		for _, j := range group.Shocks {
			membership.Set(j, g, 1)
		}
	}
	variables := orAll(d.Variables, r.model.Declared)
	history := r.scaledHistory(smoothed.History(), variables)
	grouped := each(history, func(m *mat.Dense) *mat.Dense {
		var sums mat.Dense
		sums.Mul(m, membership)
		return &sums
	})
	labels := each(groups, func(g model.ShockGroup) string { return g.Name })
	e := figureOf(name, "Shock decomposition, as the file asks", r.stackedPanels(variables, history, grouped, largestShocks(labels, grouped)),
		"What the declared shocks contributed to the deviation from the steady state, at "+at+"."+r.scaleNote())
	e.Figure.Columns = min(len(variables), 2)
	// The CSV file keeps apart even the shocks that share a colour.
	e.unabridged = r.stackedPanels(variables, history, grouped, colouring{labels, indices(len(labels))})
	return []Exhibit{e.withNumbers()}, nil
}

// completeGroups puts the shocks that are in no group under "Others". Without groups each shock is its own.
func completeGroups(m *model.Model, given []model.ShockGroup) []model.ShockGroup {
	groups, others := slices.Clone(given), model.ShockGroup{Name: "Others"}
	for j, shock := range m.Shocks {
		if len(given) == 0 {
			groups = append(groups, model.ShockGroup{Name: words(shock), Shocks: []int{j}})
		} else if !slices.ContainsFunc(given, func(g model.ShockGroup) bool { return slices.Contains(g.Shocks, j) }) {
			others.Shocks = append(others.Shocks, j)
		}
	}
	if others.Shocks != nil {
		groups = append(groups, others)
	}
	return groups
}
