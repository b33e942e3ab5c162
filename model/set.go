package model

import (
	"fmt"
	"math"
	"strings"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/syntax"
	"github.com/lastro/lastro/priors"
)

// Set changes the calibration of a parameter, and its initial value if it is estimated. The name may
// also be stderr_e or corr_e_u, for shocks or observables. As after an assignment at the end of a Dynare
// file, values computed earlier from the parameter stay as they are, and a notice lists them.
func (m *Model) Set(name string, v float64) error {
	f, err := m.find(name)
	switch {
	case err != nil:
		return err
	case math.IsNaN(v) || math.IsInf(v, 0), f.isDeviation() && v < 0, f.i != f.j && math.Abs(v) > 1:
		return badinput.Errorf("%s cannot be %v", name, v)
	case f.of == parameter:
		m.moveParameter(f.i, v)
		m.warnOfStale(f.i)
	case f.i == f.j:
		m.calibration.covariance(f.of).set(syntax.Stderr, f.i, f.i, v)
		m.calibration.covariance(f.of).rescale(f.i)
	default:
		m.calibration.covariance(f.of).set(syntax.Correlation, f.i, f.j, v)
	}
	if k := m.findFree(f.target); k >= 0 {
		m.free[k].initial = v
	}
	return m.compile()
}

// SetPrior gives a parameter, named as for Set, a prior. A parameter that was not estimated is added
// to Estimated, starting at its calibration. The file's own bounds still hold, and a start outside the
// prior moves to its median.
func (m *Model) SetPrior(name string, p priors.Prior) error {
	f, err := m.find(name)
	if err != nil {
		return err
	}
	if p.Family() == 0 {
		return badinput.Errorf("the prior of %s is empty", name)
	}
	if f.of == parameter && m.calibration.inShocks[f.i] {
		return badinput.Errorf(estimatedInShocks, name)
	}
	k := m.findFree(f.target)
	if k >= 0 {
		f = m.free[k]
	}
	f.prior, f.cut = p, nil
	m.keepPositive(&f)
	e := m.describe(f)
	if e.Lower > e.Upper {
		return badinput.Errorf("the prior of %s lies outside its bounds in the model file", name)
	}
	if e.Initial < e.Lower || e.Initial > e.Upper {
		f.initial = p.Quantile((p.CDF(e.Lower) + p.CDF(e.Upper)) / 2)
		m.noticeOf("%s", fmt.Sprintf("%s starts at %.6g, because %.6g is outside its prior", name, f.initial, e.Initial))
	}
	if k >= 0 {
		m.free[k] = f
	} else {
		m.free = append(m.free, f)
	}
	if f.of == parameter {
		m.warnOfStale(f.i)
	}
	return m.compile()
}

// find resolves a name for Set and SetPrior, and starts it at its calibration.
func (m *Model) find(name string) (freeParameter, error) {
	var known []string
	for _, f := range m.candidates(name) {
		candidate, _ := m.nameOf(f)
		if candidate != name {
			known = append(known, candidate)
			continue
		}
		if f.of == parameter {
			if by, reads := m.overrides(f.i); !reads {
				return f, badinput.Errorf("%s is computed in %s: change what it is computed from", name, by)
			}
		}
		f.initial, f.lower, f.upper = m.startingValue(f.target), math.NaN(), math.NaN()
		return f, nil
	}
	if hint := m.stateNames(name); hint != "" {
		return freeParameter{}, badinput.Errorf("%s switches: name one of its values, %s", name, hint)
	}
	return freeParameter{}, badinput.Errorf("%s has no parameter %q%s", m.Name, name, suggest.Hint(name, known))
}

// candidates lists what a name could mean. Correlations are many, so only a name like one gets them.
func (m *Model) candidates(name string) []freeParameter {
	var all []freeParameter
	for i := range m.Parameters {
		all = append(all, freeParameter{target: target{parameter, i, i}})
	}
	for _, of := range []kind{exogenous, endogenous} {
		size := m.calibration.covariance(of).size
		for i := range size {
			for j := range size {
				if i == j || strings.HasPrefix(name, "corr_") {
					all = append(all, freeParameter{target: target{of, min(i, j), max(i, j)}, swapped: i > j})
				}
			}
		}
	}
	return all
}
