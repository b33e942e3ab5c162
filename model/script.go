package model

import (
	"math"
	"slices"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/source"
	"github.com/lastro/lastro/model/internal/syntax"
)

// maxSolves bounds how often a file may have its steady state found while it loads.
const maxSolves = 200

// script carries out the statements that set numbers, in file order, as MATLAB would.
type script struct {
	*loader
	next, steps int // the statement to come, and how many have been
	branches    []*branch

	session   *matlab.Session
	structure modelStructure
	helpers   map[string]helper
	read      []int  // the parameters that the line of MATLAB in hand has read
	computed  string // what the expression in hand is for
	skipped   map[source.Pos]bool
	written   []written
	saves     int // how many of those the session has told of

	homotopy       []syntax.Row
	solves         int
	useCalibration bool
	filter         filterOptions
	output         outputOptions
	groups         map[string][]ShockGroup
	paths          []Path
	momentsAt      source.Pos // moment_calibration
}

// A file counts as it stands at its first command of the first of these groups that it has.
var finalCommands = [][]string{
	{"estimation"},
	{"stoch_simul"},
	strings.Fields(`calib_smoother identification sensitivity dynare_sensitivity method_of_moments extended_path
		simul perfect_foresight_setup perfect_foresight_with_expectation_errors_setup`),
}

func (l *loader) runScript(statements []syntax.Statement) {
	l.calibration = newCalibration(l.Model)
	s := &script{
		loader: l, structure: l.newStructure(),
		helpers: map[string]helper{}, skipped: map[source.Pos]bool{}, groups: map[string][]ShockGroup{},
	}
	s.session = l.system.library.NewSession(s.workspaceValue, dynareVariables...)
	final := s.runToFinal(statements)
	s.finishOptions()
	s.warnOfShadows()
	s.explainUnset()
	inForce := s.output
	if final != nil && l.err == nil {
		s.readTail(final, statements[s.next:])
	}
	if final == nil || final.Text != "estimation" {
		inForce = s.output
	}
	s.finishRestrictions(inForce)
	s.finishEstimated()
	s.findDataRewrite()
	s.nameSkipped()
}

// runToFinal returns the command at which the file counts, or nil if that is its end.
func (s *script) runToFinal(statements []syntax.Statement) *syntax.Command {
	var final []string
	for _, group := range slices.Backward(finalCommands) {
		if slices.ContainsFunc(only[*syntax.Command](statements), func(c *syntax.Command) bool { return slices.Contains(group, c.Text) }) {
			final = group
		}
	}
	for s.next < len(statements) && s.err == nil {
		statement := statements[s.next]
		s.next, s.steps = s.next+1, s.steps+1
		if c, ok := statement.(*syntax.Command); ok && s.mode() != skipping && slices.Contains(final, c.Text) {
			s.readFinal(c)
			return c
		}
		s.run(statement)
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
		if !s.learntLater(head, t.Options) {
			s.assignments(t)
		}
	case *syntax.Rows:
		if !s.learntLater(head, t.Options) {
			s.rows(t)
		}
	case *syntax.Command:
		s.command(t)
	}
}

// learntLater classifies a block, and reports whether it is news to a perfect-foresight path after its first period.
func (s *script) learntLater(head syntax.Word, options []syntax.Option) bool {
	o, learnt := findOption(options, "learnt_in")
	if learnt && o.Value == "1" {
		options, learnt = slices.DeleteFunc(slices.Clone(options), func(other syntax.Option) bool { return other == o }), false
	}
	s.classify(head, options)
	if learnt && head.Text == "endval" {
		return s.revised("endval(learnt_in)")
	}
	return learnt && s.revised("")
}

// restricting blocks change the posterior, and no other number.
var restricting = strings.Fields("irf_calibration moment_calibration heteroskedastic_shocks")

// sets reports whether a Dynare statement changes a number.
func sets(statement syntax.Statement) bool {
	switch t := statement.(type) {
	case *syntax.Assignment, *syntax.Rows:
		return true
	case *syntax.Assignments:
		return t.Text != "steady_state_model"
	case *syntax.Command:
		return slices.Contains(restricting, t.Text)
	}
	return false
}

func (s *script) assign(a *syntax.Assignment) {
	if s.removed(a.Text) {
		return
	}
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
		switch {
		case s.removed(a.Text), block.Text == "steady_state_model":
		case block.Text == "observation_trends":
			if i, ok := s.observable(a.Word); ok {
				s.system.trends[i] = s.lower(a.Value, trendScope{s})
			}
		default:
			if v, ok := s.lookup(a.Word, endogenous, exogenous, deterministic, parameter); ok {
				s.calibration.values[v.kind][v.index] = s.number(a.Value, "")
			}
		}
	}
	if block.Text == "endval" {
		s.noticeOf("the model is linearised at the state that endval on %s leads to", s.line(block.Pos))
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
	default:
		s.amend(block)
	}
}

// command carries out one that comes before the point at which the file counts.
func (s *script) command(c *syntax.Command) {
	undone := len(s.undone)
	s.classify(c.Word, c.Options)
	s.keepOptions(c, catalog.Find(c.Text))
	switch c.Text {
	case "unit_root_vars":
		s.filter.diffuse = c.Word
	case "steady":
		s.followHomotopy(c)
		s.solve(c)
	case "stoch_simul":
		s.solve(c)
		s.undone = s.undone[:undone] // the whole stands for its options
		s.leaveUndone(syntax.Word{Pos: c.Pos, Text: "the output of stoch_simul before estimation"})
	case "shock_decomposition", "plot_shock_decomposition", "conditional_forecast", "forecast":
		s.leaveUndone(syntax.Word{Pos: c.Pos, Text: c.Text + " at the calibration"})
	case "shock_groups", "conditional_forecast_paths":
		s.readRequest(c)
	case "irf_calibration", "moment_calibration":
		if s.revised(c.Text) {
			s.readBounds(c)
		}
	case "heteroskedastic_shocks":
		s.readVolatilities(c)
	case "dynasave":
		for _, o := range c.Options {
			s.noteWritten(c.Pos, strings.TrimSuffix(o.File(), ".mat")+".mat")
		}
	}
}
