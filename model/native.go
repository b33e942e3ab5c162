package model

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/matlab"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/syntax"
)

var (
	// idle commands set nothing, like those that only print or draw.
	idle = strings.Fields("assert clear clearvars delete error mat2str num2str pwd rand randn size sprintf table toc")

	// fragile variables hold the model, so that only Dynare's own statements may assign to them.
	fragile = strings.Fields(`M_.Sigma_e M_.H M_.Skew_e M_.Correlation_matrix M_.Correlation_matrix_ME M_.heteroskedastic_shocks
		M_.filter_initial_state oo_.steady_state oo_.exo_steady_state oo_.exo_det_steady_state estim_params_`)

	priorMethod = regexp.MustCompile(`^[^'"]*\.\s*(prior|options|subsamples)\s*\(`)
	saveMethod  = regexp.MustCompile(`^\w+\.save\b`)
)

// native carries out a statement of MATLAB.
func (s *script) native(n *syntax.Native) {
	before := s.mode()
	control := s.control(n)
	if min(before, s.mode()) == skipping {
		return
	}
	_, isHelper := s.helpers[n.Text]
	entry := catalog.Find(n.Text)
	switch {
	case control && strings.Contains(n.Code, "set_param_value"), n.Targets == nil && priorMethod.MatchString(n.Code):
		s.refuseNative(n, nil)
	case control && n.Text != "for" && n.Text != "parfor":
		s.forget(n, nil) // what a head that could not be read goes on to assign
	case control:
	case n.Targets != nil:
		s.assignNative(n)
	case saveMethod.MatchString(n.Code), matlab.Writes(n.Text) && !isHelper:
		if s.skip(n); s.revised("") {
			_ = s.execute(n, saveMethod.ReplaceAllString(n.Code, "save")) // It runs only to note the file.
		}
	case entry != nil && entry.Class != catalog.Done && entry.Form == catalog.Function && !isHelper:
		s.classify(n.Word, nil)
	case matlab.Harmless(n.Text), slices.Contains(idle, n.Text), s.displays(n):
		s.skip(n)
	case s.mode() == undecided && n.Text != "global":
		s.refuseNative(n, nil)
	default: // a script, a load or a call, whose effects show only when it runs
		if stopped := s.execute(n, n.Code); stopped != nil {
			s.refuseNative(n, stopped)
		}
	}
}

// skip passes over a statement. Once the datafile is known, nameSkipped tells of those that do not write it.
func (s *script) skip(n *syntax.Native) { s.skipped[n.Pos] = true }

func (s *script) nameSkipped() {
	for _, at := range slices.Sorted(maps.Keys(s.skipped)) {
		if s.DataRewrite == nil || s.DataRewrite.Place != s.text.Origin(at).String() {
			s.noticeOf("MATLAB code that cannot change the result is skipped: %s", s.line(at))
		}
	}
}

// displays reports whether n only shows a value.
func (s *script) displays(n *syntax.Native) bool {
	_, helper := s.helpers[n.Text]
	helper = helper && !strings.HasSuffix(n.Code, "++") && !strings.HasSuffix(n.Code, "--")
	return helper || slices.Contains(dynareVariables, n.Text) || strings.IndexByte(`[('"+-0123456789`, n.Code[0]) >= 0
}

func (s *script) refuseNative(n *syntax.Native, stopped *matlab.Error) {
	if catalog.IsKeyword(n.Text) {
		s.fail(n.Pos, "%s needs a line of its own: what follows MATLAB code on a line is MATLAB", n.Text)
	}
	why := reason(stopped)
	if stopped != nil && stopped.Cause != matlab.Unsupported {
		s.fail(n.Pos, "%s", strings.TrimPrefix(why, ": "))
	}
	if !s.session.Knows(n.Text) && n.Targets == nil {
		why += suggest.Hint(n.Text, catalog.Keywords())
	}
	s.fail(n.Pos, "the MATLAB statement %.60q is not supported, and might change the result%s", n.Code, why)
}

// within reports whether a target is one of the variables, or a field of one.
func within(target string, variables ...string) bool {
	return slices.ContainsFunc(variables, func(v string) bool { return target == v || strings.HasPrefix(target, v+".") })
}

// assignNative carries out an assignment. That it cannot be run is no error until something needs its targets.
func (s *script) assignNative(n *syntax.Native) {
	target, several := n.Targets[0], n.Code[0] == '['
	field, isOption := strings.CutPrefix(target, "options_.")
	own := slices.ContainsFunc(n.Targets, func(t string) bool { return within(t, dynareVariables...) })
	switch {
	case several && own: // as in [dr, info, M_, options_, oo_] = resol(...), which hands them back
		s.forget(n, nil)
	case target == "M_", within(target, fragile...):
		s.refuseNative(n, nil)
	case target == "Sigma_e":
		s.setAllShocks(n)
	case isOption:
		s.assignOption(n, field)
	case own && target != "M_.params":
		s.skip(n)
	case s.mode() == undecided && (own || strings.Contains(n.Code, "set_param_value")):
		s.refuseNative(n, nil)
	case s.mode() == undecided:
		s.forget(n, nil)
	default:
		if stopped := s.execute(n, n.Code); stopped != nil && (own || strings.Contains(n.Code, "set_param_value")) {
			s.refuseNative(n, stopped)
		} else if stopped != nil {
			s.forget(n, stopped)
		}
	}
}

// assignOption carries out `options_.field = value`.
func (s *script) assignOption(n *syntax.Native, field string) {
	o := syntax.Option{Word: syntax.Word{Pos: n.Pos, Text: field}}
	if name, renamed := catalog.OptionFields[field]; renamed {
		o.Text = name
	}
	v, _ := s.session.Evaluate(n.Value)
	numbers, _ := matlab.Numbers(v)
	text, isText := matlab.TextOf(v)
	o.Value = text + strings.Join(each(numbers, func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }), " ")
	known := s.mode() == running && (isText || numbers != nil)

	estimation, simulation := catalog.Find("estimation"), catalog.Find("stoch_simul")
	class, found := estimation.Options.Find(o.Text)
	if !found {
		class, _ = simulation.Options.Find(o.Text)
	}
	switch {
	case class == catalog.Refused, within(field, strings.Fields(catalog.RefusedFields)...):
		if !known || isOn(o) {
			s.refuse(syntax.Word{Pos: n.Pos, Text: "options_." + field})
		}
	case o.Text == "order", class == catalog.Steers: // each command sets the order anew
		s.skip(n)
	case known && (estimation.Sticks(o.Text) || simulation.Sticks(o.Text)):
		s.setOption(o)
	case changesPosterior(o.Text):
		s.refuseNative(n, nil)
	default:
		s.leaveUndone(syntax.Word{Pos: n.Pos, Text: "options_." + field})
	}
}
