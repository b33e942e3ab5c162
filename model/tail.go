package model

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/syntax"
)

var (
	reporting     = strings.Fields("stoch_simul shock_decomposition plot_shock_decomposition conditional_forecast forecast")
	recalibration = regexp.MustCompile(`\bset_param_value\b|\bset_shock_\w+\b|\bset_all_parameters\b|^M_(\.(params|Sigma_e|H)\b[^=]*)?\s*=[^=]`)
)

// readTail reads what follows the command that counts. That cannot change the posterior, so nothing in
// it is refused. Without an estimation command, the blocks that describe one still count.
func (s *script) readTail(final *syntax.Command, tail []syntax.Statement) {
	if slices.ContainsFunc(s.branches, func(b *branch) bool { return b.loop != nil }) {
		s.notice("%s on %s is inside a MATLAB loop: the model is taken as it stands in the first pass", final.Text, s.line(final.Pos))
	}
	s.branches = nil
	changed := false // the model is no longer the one that was estimated
	lastReader := -1 // the last block that is read, and so may use MATLAB's variables
	for k, statement := range tail {
		if name := statement.Head().Text; name == "conditional_forecast_paths" || describes(name) && final.Text != "estimation" {
			lastReader = k
		}
	}
	later := func(w syntax.Word) {
		s.noticeOf("the model is taken as it stands at the "+final.Text+" command on %s; later settings and runs are ignored: %s", s.line(final.Pos), s.line(w.Pos))
	}
	for k, statement := range tail {
		head := statement.Head()
		n, isNative := statement.(*syntax.Native)
		c, isCommand := statement.(*syntax.Command)
		switch entry := catalog.Find(head.Text); {
		case isNative && recalibration.MatchString(n.Code), sets(statement) && !describes(head.Text):
			later(head)
			changed = true
		case isNative && n.Targets == nil && entry != nil && entry.Form == catalog.Function && entry.Class >= catalog.NotDone:
			s.leaveUndone(head)
		case isNative && len(n.Targets) == 1 && strings.HasPrefix(n.Targets[0], "options_."):
			s.leaveUndone(syntax.Word{Pos: n.Pos, Text: n.Targets[0]})
		case isNative && k < lastReader && s.revised(""):
			s.assignAfter(n)
		case isNative:
			s.skip(n)
		case describes(head.Text) && final.Text != "estimation":
			s.run(statement)
		case describes(head.Text), head.Text == final.Text:
			later(head)
		case !isCommand:
		case entry.Class == catalog.Refused:
			s.leaveUndone(head)
		case changed && slices.Contains(reporting, c.Text):
			s.leaveUndone(syntax.Word{Pos: c.Pos, Text: c.Text + " after a change to the model"})
		default:
			s.readAfter(c, entry)
		}
	}
}

// describes reports whether a block describes an estimation.
func describes(name string) bool {
	return strings.HasPrefix(name, "estimated_params") || name == "observation_trends" || slices.Contains(restricting, name)
}

// assignAfter carries out an assignment to MATLAB's own variables. Blocks are not followed, so what they set is unknown.
func (s *script) assignAfter(n *syntax.Native) {
	switch s.skip(n); n.Text {
	case "if", "for", "parfor", "while", "switch", "try":
		s.branches = append(s.branches, &branch{mode: undecided})
	case "end":
		s.branches = s.branches[:max(len(s.branches)-1, 0)]
	}
	if n.Targets != nil {
		s.tolerate(func() { s.assignNative(n) })
	}
}

// readAfter takes the request of a command, unless its options call for other data or another filter.
func (s *script) readAfter(c *syntax.Command, entry *catalog.Entry) {
	s.tolerate(func() { s.classify(c.Word, c.Options) })
	if entry.Class != catalog.Done {
		return
	}
	sample := func(o Options) Options {
		o.DataFile, o.QZCriterion = path.Clean(strings.TrimSuffix(o.DataFile, path.Ext(o.DataFile))), 0
		return o
	}
	options, filter, unchecked := s.Options, s.filter, s.unchecked
	s.tolerate(func() {
		s.applyOptions(c, entry)
		s.finishOptions()
	})
	same := sample(s.Options) == sample(options)
	if s.Options, s.filter, s.unchecked = options, filter, unchecked; same {
		s.readRequest(c)
	} else {
		s.leaveUndone(syntax.Word{Pos: c.Pos, Text: c.Text + " with other data or settings than the estimation's"})
	}
}

// tolerate turns a failure of f into a notice: a request for output is no reason to refuse a model.
func (s *script) tolerate(f func()) {
	if s.err != nil {
		return
	}
	if f(); s.err != nil {
		s.noticeOf("a request is left out: %s", s.err.Error())
		s.err = nil
	}
}
