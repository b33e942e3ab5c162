package model

import (
	"slices"

	"github.com/lastro/lastro/model/internal/syntax"
)

func (s *script) solve(c *syntax.Command) {
	if s.solves++; s.solves > maxSolves {
		s.fail(c.Pos, "the file computes more than the limit of %d steady states", maxSolves)
	}
	if s.err == nil {
		s.err = s.steady()
	}
}

// followHomotopy moves the values of homotopy_setup to their ends in even steps.
func (s *script) followHomotopy(c *syntax.Command) {
	type path struct {
		value    *float64
		from, to float64
	}
	var paths []path
	for _, r := range s.homotopy {
		v, ok := s.lookup(r.First, parameter, exogenous, deterministic)
		if len(r.Fields) == 0 || len(r.Fields) > 2 || slices.Contains(r.Fields, nil) {
			s.fail(r.First.Pos, "homotopy_setup takes a final value, or an initial and a final one")
		} else if ok {
			value := &s.calibration.values[v.kind][v.index]
			ends := append([]float64{*value}, s.numbers(r.Fields)...)
			paths = append(paths, path{value, ends[len(ends)-2], ends[len(ends)-1]})
		}
	}
	for step := 0.0; step <= homotopySteps && paths != nil; step++ {
		for _, p := range paths {
			*p.value = p.to + (1-step/homotopySteps)*(p.from-p.to)
		}
		if s.system.closed == nil {
			s.solve(c)
		}
	}
}
