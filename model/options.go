package model

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model/internal/syntax"
)

// decisiveOptions can change the posterior. The rest steer Dynare's algorithms and its output.
var decisiveOptions = strings.Fields(`datafile xls_sheet xls_range first_obs nobs presample prefilter loglinear
	logdata lik_init diffuse_filter kalman_algo prior_trunc qz_criterium nocheck mh_replic mh_nblocks mh_drop
	dsge_var endogenous_prior heteroskedastic_filter partial_information Harvey_scale_factor prior_restrictions.status`)

// readOptions reads a command's options. As in Dynare, they stay in force for later commands.
func (s *script) readOptions(c *syntax.Command) {
	var ignored []string
	for _, o := range c.Options {
		switch {
		case s.setOption(o):
		case o.Text == "order":
			if o.Value != "1" && c.Text == "estimation" {
				s.refuse(syntax.Word{Pos: o.Pos, Text: "estimation at order=" + o.Value})
			}
		case c.Text == "estimation":
			if hint := suggest.Hint(o.Text, decisiveOptions); hint != "" && o.Text != "kalman_tol" && o.Text != "dsge_varlag" {
				s.fail(o.Pos, "estimation has no option %s%s", o.Text, hint)
			}
			ignored = append(ignored, o.Text)
		}
	}
	if ignored != nil {
		s.notice("options of estimation that do not change the posterior are ignored: %s", list(ignored))
	}
	if c.Text == "stoch_simul" {
		s.describeMoments(c)
	}
}

// describeMoments says where the moments that Dynare would print are not the ones computed here.
func (s *script) describeMoments(c *syntax.Command) {
	if o, _ := findOption(c.Options, "order"); o.Value != "1" && !s.linear {
		s.notice("stoch_simul on %s does not ask for order=1, but every result here is of first order unless --order 2 is given", s.line(c.Pos))
	}
	for _, o := range c.Options {
		if o.Value != "0" && slices.Contains([]string{"periods", "hp_filter", "one_sided_hp_filter", "bandpass_filter"}, o.Text) {
			s.notice("moments are theoretical and unfiltered: the %s option of stoch_simul is ignored", o.Text)
		}
	}
}

// setOption reports whether o is decisive.
func (s *script) setOption(o syntax.Option) bool {
	on := o.Value != "0" && o.Value != "false"
	switch options := &s.Options; o.Text {
	case "datafile":
		options.DataFile = o.Value
	case "xls_sheet":
		options.Sheet = o.Value
	case "xls_range":
		options.Cells = o.Value
	case "first_obs":
		options.FirstObs = s.whole(o, 1)
	case "nobs":
		options.Observations = s.whole(o, 1)
	case "presample":
		options.Presample = s.whole(o, 0)
	case "prefilter":
		options.Prefilter = on
	case "loglinear":
		options.LogLinear = on
	case "logdata":
		options.LogData = on
	case "mh_replic":
		options.Draws = s.whole(o, 0)
	case "mh_nblocks":
		options.Chains = s.whole(o, 1)
	case "mh_drop":
		options.Drop = s.below(o, 1)
	case "qz_criterium":
		options.QZCriterion = s.below(o, math.Inf(1))
	case "prior_trunc":
		s.truncation = s.below(o, 0.5)
	case "nocheck":
		s.unchecked = on
	case "lik_init", "diffuse_filter", "kalman_algo":
		s.setStart(o, on)
	default:
		if on && slices.Contains(decisiveOptions, o.Text) {
			s.refuse(o.Word)
		}
	}
	return slices.Contains(decisiveOptions, o.Text)
}

func (s *script) setStart(o syntax.Option, on bool) {
	switch {
	case o.Text == "diffuse_filter" && on:
		s.diffuse, s.unchecked = o.Word, true
	case o.Text == "kalman_algo" && s.whole(o, 0) > 2:
		s.diffuse = o.Word
	case o.Text == "lik_init" && s.whole(o, 1) > 3:
		s.refuse(syntax.Word{Pos: o.Pos, Text: "lik_init=" + o.Value})
	case o.Text == "lik_init":
		s.Options.Start = Start(s.whole(o, 1) - 1)
	}
}

func (s *script) finishOptions() {
	if s.diffuse.Text == "" {
		return
	}
	if s.Options.Start == Wide {
		s.fail(s.diffuse.Pos, "%s contradicts lik_init=2", s.diffuse.Text)
	}
	s.Options.Start = Diffuse
}

func (s *script) whole(o syntax.Option, least int) int {
	v, err := strconv.ParseFloat(strings.Trim(o.Value, "[] "), 64)
	if err != nil || v != math.Trunc(v) || v < float64(least) || v > math.MaxInt32 {
		s.fail(o.Pos, "%s must be one whole number from %d, not %q", o.Text, least, o.Value)
		return least
	}
	return int(v)
}

func (s *script) below(o syntax.Option, limit float64) float64 {
	v, err := strconv.ParseFloat(o.Value, 64)
	if err != nil || !(v >= 0 && v < limit) {
		s.fail(o.Pos, "%s must be a number from 0 and below %v, not %q", o.Text, limit, o.Value)
	}
	return v
}
