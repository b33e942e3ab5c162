package model

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/syntax"
)

// shocksBlock stands for a target's name when an expression is in a shocks block.
const shocksBlock = "the shocks block"

// target is a number that can be calibrated or estimated.
type target struct {
	of   kind // parameter; exogenous for shocks; endogenous for measurement errors, by observable
	i, j int  // i is j for a parameter or a standard deviation, and less for a correlation
}

func (c *calibration) covariance(of kind) covariance {
	if of == exogenous {
		return c.shocks
	}
	return c.errors
}

func (c *calibration) get(t target) float64 {
	if t.of == parameter {
		return c.values[parameter][t.i]
	}
	return c.covariance(t.of).get(t.i, t.j)
}

// target resolves what a row is about.
func (s *script) target(r syntax.Row) (target, bool) {
	if r.Moment == syntax.Level {
		p, ok := s.lookup(r.First, parameter)
		return target{parameter, p.index, p.index}, ok
	}
	first, _ := s.lookup(r.First, exogenous, endogenous)
	position := func(w syntax.Word) int {
		if first.kind == endogenous {
			i, _ := s.observable(w)
			return i
		}
		shock, _ := s.lookup(w, exogenous)
		return shock.index
	}
	i := position(r.First)
	j := i
	if r.Second.Text != "" {
		if j = position(r.Second); i == j {
			s.fail(r.Second.Pos, "a covariance or correlation needs two different names")
		}
	}
	return target{first.kind, min(i, j), max(i, j)}, s.err == nil
}

func (s *script) shocks(block *syntax.Rows) {
	c := s.calibration
	if hasOption(block.Options, "overwrite") && !hasOption(block.Options, "surprise") {
		c.shocks, c.errors = newCovariance(c.shocks.size), newCovariance(c.errors.size)
	}
	// Dynare sets a block's variances before its correlations, whatever their order.
	rows := slices.SortedStableFunc(slices.Values(block.List), func(a, b syntax.Row) int { return cmp.Compare(a.Moment, b.Moment) })
	given := map[target]bool{}
	for _, r := range rows {
		if r.Moment == syntax.Level {
			s.lookup(r.First, exogenous, deterministic)
			s.notice("deterministic shock paths are ignored: they do not enter first-order moments or the likelihood")
			continue
		}
		t, ok := s.target(r)
		if !ok {
			return
		}
		v := s.number(r.Fields[0], shocksBlock)
		switch {
		case given[t]:
			s.fail(r.First.Pos, "this shocks block already sets this moment of %s", r.First.Text)
		case math.IsNaN(v) || math.IsInf(v, 0):
			s.fail(r.Fields[0].Pos, "the value for %s is %v; is a parameter not yet set?", r.First.Text, v)
		case r.Moment == syntax.Variance && v < 0:
			s.fail(r.First.Pos, "the variance of %s is negative", r.First.Text)
		case r.Moment == syntax.Correlation && math.Abs(v) > 1:
			s.fail(r.First.Pos, "a correlation must be between -1 and 1, not %v", v)
		}
		given[t] = true
		c.covariance(t.of).set(r.Moment, t.i, t.j, v)
	}
}

// setAllShocks carries out the old `Sigma_e = [...]`, which gives a triangle of the covariance matrix.
func (s *script) setAllShocks(n *syntax.Native) {
	var rows [][]float64
	for row := range strings.SplitSeq(strings.TrimSuffix(strings.TrimPrefix(n.Value, "["), "]"), ";") {
		if strings.TrimSpace(row) != "" {
			v, _ := s.session.Evaluate("[" + row + "]")
			numbers, _ := matlab.Numbers(v)
			rows = append(rows, numbers)
		}
	}
	size := len(s.Shocks)
	whole := len(rows) == size && s.mode() == running
	s.calibration.shocks = newCovariance(size)
	for i, row := range rows {
		first, length := i, size-i
		if len(rows[0]) == 1 {
			first, length = 0, i+1
		}
		whole = whole && len(row) == length && !slices.ContainsFunc(row, math.IsNaN)
		for k := 0; whole && k < length; k++ {
			s.calibration.shocks.set(syntax.Covariance, i, first+k, row[k])
		}
	}
	if !whole {
		s.fail(n.Pos, "Sigma_e must be the upper or lower triangle of a matrix of %d shocks", size)
	}
}
