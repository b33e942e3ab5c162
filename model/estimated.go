package model

import (
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
	"github.com/lastro/lastro/priors"
)

const maxEstimated = 2000

// freeParameter is an estimated parameter as the file states it. NaN marks what it leaves out.
type freeParameter struct {
	target
	swapped               bool // the file names a correlation's later symbol first
	initial, lower, upper float64
	prior                 priors.Prior
	cut                   *[2]float64 // the ends of a truncated normal prior
	positive              bool        // it is a standard deviation whose bounds would let it be negative
	at                    source.Pos
}

func (f freeParameter) hasPrior() bool { return f.prior.Family() != 0 }

func (t target) isDeviation() bool { return t.of != parameter && t.i == t.j }

func (m *Model) findFree(t target) int {
	return slices.IndexFunc(m.free, func(f freeParameter) bool { return f.target == t })
}

func (s *script) estimate(block *syntax.Rows) {
	if hasOption(block.Options, "overwrite") {
		s.free = nil
	}
	for _, r := range block.List {
		if r.First.Text == "dsge_prior_weight" {
			s.refuse(r.First)
		}
		if r.Moment == syntax.Level && s.symbols[r.First.Text].kind == exogenous {
			s.fail(r.First.Pos, "%s is a shock: write `stderr %[1]s` to estimate its standard deviation", r.First.Text)
		}
		t, ok := s.target(r)
		if !ok {
			return
		}
		if s.findFree(t) >= 0 {
			s.fail(r.First.Pos, "%s is estimated twice", r.First.Text)
		}
		if len(s.free) == maxEstimated {
			s.fail(r.First.Pos, "more than the limit of %d parameters are estimated", maxEstimated)
		}
		f := s.readFree(r)
		f.target, f.at = t, r.First.Pos
		f.swapped = t.i != t.j && s.symbolOf(t.of, t.i).Name != r.First.Text
		s.free = append(s.free, f)
	}
}

// readFree reads `[initial [, lower, upper]] [, shape, mean, sd [, third [, fourth [, scale]]]]`.
func (s *script) readFree(r syntax.Row) freeParameter {
	var f freeParameter
	shape := slices.IndexFunc(r.Fields, func(e *syntax.Expr) bool {
		return e != nil && e.Kind == syntax.Name && strings.HasSuffix(strings.ToLower(e.Text), "_pdf")
	})
	start := r.Fields
	if shape >= 0 {
		start = r.Fields[:shape]
		f.prior, f.cut = s.readPrior(r.Fields[shape].Word, r.Fields[shape+1:])
	}
	v := padded(s.numbers(start), 3)
	if len(start) == 2 || len(start) > 3 {
		s.fail(r.First.Pos, "expected an initial value, alone or with both bounds, and then a prior shape such as beta_pdf")
	}
	f.initial, f.lower, f.upper = v[0], v[1], v[2]
	return f
}

func padded(values []float64, length int) []float64 {
	for len(values) < length {
		values = append(values, math.NaN())
	}
	return values
}

// amend reads estimated_params_init, estimated_params_bounds and estimated_params_remove.
func (s *script) amend(block *syntax.Rows) {
	s.useCalibration = s.useCalibration || hasOption(block.Options, "use_calibration")
	for _, r := range block.List {
		t, ok := s.target(r)
		if !ok {
			return
		}
		switch i, v := s.findFree(t), s.numbers(r.Fields); {
		case i < 0:
			s.noticeOf("%s names %s, which is not estimated: the line is ignored", block.Text, r.First.Text)
		case block.Text == "estimated_params_remove" && len(v) == 0:
			s.free = slices.Delete(s.free, i, i+1)
		case block.Text == "estimated_params_init" && len(v) == 1:
			s.free[i].initial = v[0]
		case block.Text == "estimated_params_bounds" && len(v) == 2:
			s.free[i].lower, s.free[i].upper = v[0], v[1]
		default:
			s.fail(r.First.Pos, "a line of %s cannot have %d values", block.Text, len(v))
		}
	}
}

func (s *script) finishEstimated() {
	if s.err != nil {
		return
	}
	for i, f := range s.free {
		if s.useCalibration && math.IsNaN(f.initial) {
			s.free[i].initial = s.startingValue(f.target)
		}
		s.keepPositive(&s.free[i])
		e := s.describe(s.free[i])
		switch {
		case e.Lower > e.Upper && e.HasPrior:
			s.fail(f.at, "the bounds and the prior of %s leave it no value", e.Name)
		case e.Lower > e.Upper:
			s.fail(f.at, "the lower bound of %s, %v, is above its upper bound, %v; a prior needs a shape such as beta_pdf", e.Name, e.Lower, e.Upper)
		case f.of == parameter && s.calibration.inShocks[f.i]:
			s.fail(f.at, estimatedInShocks, e.Name)
		}
		if f.of == parameter {
			s.warnOfStale(f.i)
		}
	}
}

// keepPositive bounds a standard deviation below by zero. The likelihood is the same at either sign,
// so a posterior over both has a mirror image, and a mean and quantiles that say nothing.
func (m *Model) keepPositive(f *freeParameter) {
	f.positive = false
	e := m.describe(*f)
	if f.positive = f.isDeviation() && e.Lower < 0 && m.revised("a prior that lets a standard deviation be negative"); !f.positive {
		return
	}
	if e.HasPrior {
		m.noticeOf("the prior of %s has mass below zero: a standard deviation is kept positive, where Dynare lets it change sign", e.Name)
	}
	if e.Initial < 0 {
		f.initial = -e.Initial
	}
}

const estimatedInShocks = "%s cannot be both estimated and used in a shocks block: estimate the shock's stderr instead"

// startingValue is the calibration of t, or NaN where the file gives none.
func (m *Model) startingValue(t target) float64 {
	v := m.calibration.get(t)
	if t.isDeviation() && v == 0 {
		return math.NaN()
	}
	return v
}

// warnOfStale tells of the values that will not follow a parameter, or that override it.
func (m *Model) warnOfStale(index int) {
	name := m.Parameters[index].Name
	for _, fed := range m.calibration.feeds[index] {
		m.noticeOf("as in Dynare, what was computed from %s outside the model does not follow it: %s", name, fed)
	}
	if by, _ := m.overrides(index); by != "" {
		m.noticeOf("%s is estimated, but %s then sets it", name, by)
	}
}

func (m *Model) symbolOf(k kind, i int) Symbol {
	switch k {
	case parameter:
		return m.Parameters[i]
	case exogenous:
		return m.Shocks[i]
	default:
		return m.Variables[m.Observed[i]]
	}
}

// describe applies Dynare's defaults: bounds cut to the prior less its tails, and a start at its mean.
func (m *Model) describe(f freeParameter) Estimated {
	e := Estimated{Initial: f.initial, Lower: math.Inf(-1), Upper: math.Inf(1), Prior: f.prior, HasPrior: f.hasPrior()}
	e.Name, e.TeX = m.nameOf(f)
	if e.HasPrior {
		e.Lower, e.Upper = f.prior.Quantile(m.truncation), f.prior.Quantile(1-m.truncation)
	}
	if f.i != f.j {
		e.Lower, e.Upper = max(e.Lower, -1), min(e.Upper, 1)
	}
	within := func(lower, upper float64) { // either may be NaN
		if lower > e.Lower {
			e.Lower = lower
		}
		if upper < e.Upper {
			e.Upper = upper
		}
	}
	if within(f.lower, f.upper); f.cut != nil {
		within(f.cut[0], f.cut[1])
	}
	if f.positive {
		within(0, math.NaN())
	}
	switch {
	case !math.IsNaN(e.Initial):
	case e.HasPrior:
		e.Initial = f.prior.Mean()
	default:
		e.Initial = m.startingValue(f.target)
	}
	return e
}

func (m *Model) nameOf(f freeParameter) (name, tex string) {
	a, b := m.symbolOf(f.of, f.i), m.symbolOf(f.of, f.j)
	if f.swapped {
		a, b = b, a
	}
	switch {
	case f.of == parameter:
		return a.Name, a.TeX
	case f.i == f.j:
		name, tex = "stderr_"+a.Name, `\sigma_{`+a.TeX+"}"
	default:
		name, tex = "corr_"+a.Name+"_"+b.Name, `\rho_{`+a.TeX+","+b.TeX+"}"
	}
	if a.TeX == "" || b.TeX == "" {
		tex = ""
	}
	return name, tex
}
