package alberola

import (
	"fmt"
	"math"
	"slices"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/regress"
)

// A column of one of the paper's tables holds its terms under the names that published.csv has.
type column struct {
	number        int
	terms         []term
	logLikelihood float64
}

type term struct {
	name string
	regress.Estimate
}

func (c *column) add(name string, e regress.Estimate) { c.terms = append(c.terms, term{name, e}) }

func (c *column) find(name string) (regress.Estimate, bool) {
	i := slices.IndexFunc(c.terms, func(t term) bool { return t.name == name })
	if i < 0 {
		return regress.Estimate{Value: math.NaN(), Robust: math.NaN()}, false
	}
	return c.terms[i].Estimate, true
}

var (
	controls = []string{"vix", "commodity", "tnote"}
	// extraordinary is the unscheduled meeting that raised the Selic by three points.
	extraordinary = data.Day(2002, 10, 14)
)

// A specification is one variant of equation 1.
type specification struct {
	byRegime, controlled, path bool
	ordinary                   bool // leaves out the extraordinary meeting
}

// fourColumns are those of Tables 1, 2, 4, 5 and 6.
func fourColumns(ordinary bool) []specification {
	return []specification{
		{ordinary: ordinary}, {controlled: true, ordinary: ordinary},
		{byRegime: true, ordinary: ordinary}, {byRegime: true, controlled: true, ordinary: ordinary},
	}
}

// pathColumns are those of Table 8.
var pathColumns = []specification{
	{byRegime: true, path: true}, {byRegime: true, path: true, controlled: true},
	{byRegime: true, path: true, ordinary: true}, {byRegime: true, path: true, controlled: true, ordinary: true},
}

func designOf(events *data.Table, text string, common ...string) (regress.Design, error) {
	formula, err := regress.ParseFormula(text, common...)
	if err != nil {
		return regress.Design{}, err
	}
	return formula.Design(events)
}

func (s specification) design(events *data.Table) (regress.Design, error) {
	text, common := "de ~ shock", []string(nil)
	if s.byRegime {
		text += " + nonricardian + nonricardian:shock"
	}
	if s.controlled {
		common = controls
	}
	for _, name := range common {
		text += " + " + name
	}
	d, err := designOf(events, text, common...)
	if i := slices.Index(d.Periods, extraordinary); s.ordinary && i >= 0 {
		d.Y.Values[i] = math.NaN()
	}
	return d, err
}

func (s specification) fit(events *data.Table) (*regress.Fit, error) {
	d, err := s.design(events)
	if err != nil {
		return nil, err
	}
	if !s.path {
		return regress.LeastSquares(d)
	}
	first, err := designOf(events, "swap360 ~ shock")
	if err != nil {
		return nil, err
	}
	return regress.TwoStep(d, first, "path")
}

// leastSquares returns a column for each specification.
func leastSquares(events *data.Table, specifications ...specification) ([]column, error) {
	var columns []column
	for i, s := range specifications {
		fit, err := s.fit(events)
		if err != nil {
			return nil, fmt.Errorf("column %d: %w", i+1, err)
		}
		c, rest := column{number: i + 1, logLikelihood: fit.LogLikelihood}, fit.Coefficients[2:]
		for j, name := range []string{"const", "shock"} {
			if !s.byRegime {
				c.add(name, fit.Coefficients[j].Estimate)
				continue
			}
			c.add(name+"_R", fit.Coefficients[j].Estimate)
			c.add(name+"_N", fit.Sum(j, j+2))
			c.add(name+"_diff", fit.Coefficients[j+2].Estimate)
			rest = rest[1:]
		}
		for _, coefficient := range rest {
			c.add(coefficient.Name, coefficient.Estimate)
		}
		c.add("r2", regress.Estimate{Value: fit.RSquared})
		c.add("n", regress.Estimate{Value: float64(fit.Events)})
		columns = append(columns, c)
	}
	return columns, nil
}
