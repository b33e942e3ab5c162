package model

import (
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/syntax"
)

// maxSolves bounds how often a file may have its steady state found while it loads.
const maxSolves = 200

// script carries out the statements that set numbers, in file order, as MATLAB would.
type script struct {
	*loader
	helpers               map[string]helper
	fields                map[string][]string // the helpers that belong to each structure
	branches              []branch
	skipped               []string // lines of MATLAB code
	computed              string   // what the expression in hand is for
	homotopy              []syntax.Row
	solves, calls, stored int
	machine               *matlab.Machine
	loads                 []loaded

	useCalibration bool
	diffuse        syntax.Word // the option that asks for the diffuse filter
}

var (
	// A file counts as it stands at its first command of the first of these groups that it has.
	finalCommands = [][]string{
		{"estimation"},
		{"stoch_simul"},
		strings.Fields(`calib_smoother identification dynare_sensitivity method_of_moments extended_path
			simul perfect_foresight_setup perfect_foresight_with_expectation_errors_setup`),
	}
	// unsupported statements matter only before that point.
	unsupported = strings.Fields(`osr load_params_and_steady_state initval_file dsample data method_of_moments
		heteroskedastic_shocks filter_initial_state deterministic_trends priors estimated_params_remove`)
)

func (l *loader) runScript(statements []syntax.Statement) {
	l.calibration = newCalibration(l.Model)
	s := &script{loader: l, helpers: map[string]helper{}, fields: map[string][]string{}, machine: l.system.library.NewMachine()}
	final := finalGroup(statements)
	for i, statement := range statements {
		if l.err != nil {
			return
		}
		c, ok := statement.(*syntax.Command)
		if ok && s.mode() != skipping && slices.Contains(final, c.Text) {
			s.readOptions(c)
			s.readTail(c, statements[i+1:])
			break
		}
		s.run(statement)
	}
	s.warnOfShadows()
	s.explainUnset()
	s.inlineLoads()
	s.finishOptions()
	s.finishEstimated()
	if s.skipped != nil {
		l.notice("MATLAB code that cannot change the result is skipped: %s", list(slices.Compact(s.skipped)))
	}
}

func finalGroup(statements []syntax.Statement) []string {
	commands := only[*syntax.Command](statements)
	for _, group := range finalCommands {
		if slices.ContainsFunc(commands, func(c *syntax.Command) bool { return slices.Contains(group, c.Text) }) {
			return group
		}
	}
	return nil
}

func (s *script) run(statement syntax.Statement) {
	if n, ok := statement.(*syntax.Native); ok {
		s.native(n)
		return
	}
	head := statement.Head()
	if s.mode() == skipping {
		return
	}
	if s.mode() == undecided && sets(statement) {
		s.fail(head.Pos, "%s is set inside a MATLAB loop or condition that cannot be followed", head.Text)
	}
	switch t := statement.(type) {
	case *syntax.Assignment:
		s.assign(t)
	case *syntax.Assignments:
		s.assignments(t)
	case *syntax.Rows:
		s.rows(t)
	case *syntax.Command:
		s.command(t)
	}
}

// sets reports whether a Dynare statement changes a number.
func sets(statement syntax.Statement) bool {
	switch t := statement.(type) {
	case *syntax.Assignment, *syntax.Rows:
		return true
	case *syntax.Assignments:
		return t.Text != "steady_state_model"
	}
	return false
}

// readTail passes over what follows the command that counts. Without an estimation command it still
// takes the blocks that describe one.
func (s *script) readTail(final *syntax.Command, tail []syntax.Statement) {
	var later []string
	s.branches = nil
	for _, statement := range tail {
		head := statement.Head()
		_, native := statement.(*syntax.Native)
		describes := strings.HasPrefix(head.Text, "estimated_params") || head.Text == "observation_trends"
		switch {
		case describes && !native && final.Text != "estimation":
			s.run(statement)
		case sets(statement), head.Text == final.Text, head.Text == "set_param_value":
			later = append(later, s.line(head.Pos))
		case native:
			s.skipped = append(s.skipped, s.line(head.Pos))
		}
	}
	if later != nil {
		s.notice("the model is taken as it stands at the %s command on %s; later settings and runs are ignored: %s",
			final.Text, s.line(final.Pos), list(slices.Compact(later)))
	}
}

func (s *script) assign(a *syntax.Assignment) {
	if p, ok := s.lookup(a.Word, parameter); ok {
		v := s.number(a.Value, a.Text)
		if math.IsNaN(v) {
			s.unset[p.index] = s.whyNaN(a)
		}
		s.calibration.values[parameter][p.index] = v
		delete(s.helpers, a.Text)
	}
}

func (s *script) assignments(block *syntax.Assignments) {
	for _, a := range block.List {
		switch block.Text {
		case "initval", "endval":
			if v, ok := s.lookup(a.Word, endogenous, exogenous, deterministic, parameter); ok {
				s.calibration.values[v.kind][v.index] = s.number(a.Value, "")
			}
		case "observation_trends":
			if i, ok := s.observable(a.Word); ok {
				s.system.trends[i] = s.lower(a.Value, trendScope{s})
			}
		}
	}
	if block.Text == "endval" {
		s.notice("the model is linearised at the state that endval on %s leads to", s.line(block.Pos))
	}
}

func (s *script) rows(block *syntax.Rows) {
	switch block.Text {
	case "shocks":
		s.shocks(block)
	case "homotopy_setup":
		s.homotopy = block.List
	case "estimated_params":
		s.estimate(block)
	case "estimated_params_init", "estimated_params_bounds":
		s.amend(block)
	default:
		s.refuse(block.Word)
	}
}

func (s *script) command(c *syntax.Command) {
	switch {
	case slices.Contains(unsupported, c.Text):
		s.refuse(c.Word)
	case c.Text == "unit_root_vars":
		s.diffuse = c.Word
	case c.Text == "steady":
		s.readOptions(c)
		s.followHomotopy(c)
		s.solve(c)
	case c.Text == "stoch_simul":
		s.readOptions(c)
		s.solve(c)
	}
}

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
