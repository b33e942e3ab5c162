package posterior

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/data"
)

// selectSample takes the model's observables and rows from table.
func (p *Posterior) selectSample(table *data.Table) error {
	o := p.model.Options
	first, end := max(o.FirstObs, 1)-1, table.Len()
	if o.Observations > 0 {
		end = first + o.Observations
	}
	switch {
	case len(p.model.Observed) == 0:
		return errors.New("there is no varobs line, so nothing is observed")
	case first >= table.Len():
		return fmt.Errorf("first_obs is %d, but the data have %d rows", first+1, table.Len())
	case end > table.Len():
		return fmt.Errorf("first_obs=%d and nobs=%d need %d rows, but the data have %d", first+1, o.Observations, end, table.Len())
	case o.Presample >= end-first:
		return fmt.Errorf("presample=%d leaves nothing of a sample of %d periods", o.Presample, end-first)
	}
	table = table.Slice(first, end)

	var names []string
	var columns [][]float64
	p.y = mat.NewDense(table.Len(), len(p.model.Observed), nil)
	for i, v := range p.model.Observed {
		name := p.model.Variables[v].Name
		column, mean, err := observe(table, name, o.LogLinear && !o.LogData)
		if err != nil {
			return err
		}
		p.y.SetCol(i, column)
		names, columns, p.means = append(names, name), append(columns, column), append(p.means, mean)
	}
	var err error
	if p.table, err = table.WithColumns(names, columns); err == nil && len(p.Unobserved()) == len(names) {
		err = fmt.Errorf("%s has no value from %v to %v", strings.Join(names, ", "), table.Start(), table.End())
	}
	return err
}

// observe returns one observable's values, and their mean.
func observe(table *data.Table, name string, logs bool) (column []float64, mean float64, err error) {
	column, ok := table.Column(name)
	if !ok {
		return nil, 0, fmt.Errorf("the data have no column for the observable %s; they have %s", name, strings.Join(table.Names(), ", "))
	}
	column = slices.Clone(column)
	count := 0
	for t, v := range column {
		switch {
		case math.IsNaN(v):
			continue
		case math.IsInf(v, 0):
			return nil, 0, fmt.Errorf("the observable %s is infinite in %v", name, table.Period(t))
		case logs && v <= 0:
			return nil, 0, fmt.Errorf("loglinear takes logs of the data, but %s is %g in %v; if they are in logs already, add the logdata option",
				name, v, table.Period(t))
		case logs:
			column[t] = math.Log(v)
		}
		mean += column[t]
		count++
	}
	return column, mean / float64(max(count, 1)), nil
}

// Unobserved names the observables that have no value in the sample. They play no part in the likelihood.
func (p *Posterior) Unobserved() []string {
	return slices.DeleteFunc(slices.Clone(p.table.Names()), func(name string) bool {
		column, _ := p.table.Column(name)
		return slices.ContainsFunc(column, func(v float64) bool { return !math.IsNaN(v) })
	})
}
