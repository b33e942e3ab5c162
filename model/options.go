package model

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lastro/lastro/model/internal/catalog"
	"github.com/lastro/lastro/model/internal/syntax"
)

// filterOptions are those that take effect only once all the options are known.
type filterOptions struct {
	diffuse                      syntax.Word // the option that asks for the diffuse filter
	conditional, heteroskedastic bool
}

// readFinal reads the command at which the file counts. Whichever it is, it may describe the sample.
func (s *script) readFinal(c *syntax.Command) {
	if catalog.Find(c.Text).Class == catalog.Refused {
		s.leaveUndone(c.Word)
	} else {
		s.classify(c.Word, c.Options)
	}
	order, given := findOption(c.Options, "order")
	switch c.Text {
	case "estimation":
		if given && order.Value != "1" {
			s.refuse(syntax.Word{Pos: order.Pos, Text: "estimation at order=" + order.Value})
		}
		s.applyOptions(c, catalog.Find(c.Text))
		s.readRequest(c)
	case "stoch_simul":
		s.applyOptions(c, catalog.Find(c.Text))
		if order.Value != "1" && !s.linear {
			s.notice("stoch_simul on %s does not ask for order=1, but every result here is of first order unless --order 2 is given", s.line(c.Pos))
		}
		if s.output.hpFilter != 0 {
			s.notice("moments are theoretical and unfiltered: the hp_filter option of stoch_simul is ignored")
		}
	default:
		s.applyOptions(c, catalog.Find("estimation"))
	}
}

// keepOptions takes the options that, as in Dynare, stay in force after an earlier command.
func (s *script) keepOptions(c *syntax.Command, entry *catalog.Entry) {
	for _, o := range c.Options {
		if !entry.Sticks(o.Text) {
			continue
		}
		if changesPosterior(o.Text) && c.Text != "steady" && c.Text != "stoch_simul" {
			if !s.revised("the options of " + c.Text) {
				continue
			}
			s.noticeOf("as in Dynare, options of earlier commands stay in force unless they are given again: %s", o.Text+" of "+c.Text)
		}
		if changesPosterior(o.Text) && s.mode() == undecided && s.revised("") {
			s.fail(o.Pos, "%s is set inside a MATLAB loop or condition that cannot be followed", o.Text)
		}
		s.setOption(o)
	}
}

func (s *script) applyOptions(c *syntax.Command, entry *catalog.Entry) {
	for _, o := range c.Options {
		if entry.Sticks(o.Text) {
			s.setOption(o)
		}
	}
}

func changesPosterior(option string) bool { return posteriorOptions[option] != nil }

// posteriorOptions sets each option that decides the posterior, or how it is sampled.
var posteriorOptions = map[string]func(s *script, o syntax.Option){
	"datafile":               func(s *script, o syntax.Option) { s.Options.DataFile = o.Value },
	"xls_sheet":              func(s *script, o syntax.Option) { s.Options.Sheet = o.Value },
	"xls_range":              func(s *script, o syntax.Option) { s.Options.Cells = o.Value },
	"first_obs":              func(s *script, o syntax.Option) { s.Options.FirstObs = s.whole(o, 1) },
	"nobs":                   func(s *script, o syntax.Option) { s.Options.Observations = s.whole(o, 1) },
	"presample":              func(s *script, o syntax.Option) { s.Options.Presample = s.whole(o, 0) },
	"prefilter":              func(s *script, o syntax.Option) { s.Options.Prefilter = isOn(o) },
	"loglinear":              func(s *script, o syntax.Option) { s.Options.LogLinear = isOn(o) },
	"logdata":                func(s *script, o syntax.Option) { s.Options.LogData = isOn(o) },
	"endogenous_prior":       func(s *script, o syntax.Option) { s.Options.EndogenousPrior = isOn(o) },
	"mh_nblocks":             func(s *script, o syntax.Option) { s.Options.Chains = s.whole(o, 1) },
	"mh_drop":                func(s *script, o syntax.Option) { s.Options.Drop = s.below(o, 1) },
	"qz_criterium":           func(s *script, o syntax.Option) { s.Options.QZCriterion = s.below(o, math.Inf(1)) },
	"prior_trunc":            func(s *script, o syntax.Option) { s.truncation = s.below(o, 0.5) },
	"nocheck":                func(s *script, o syntax.Option) { s.unchecked = isOn(o) },
	"heteroskedastic_filter": func(s *script, o syntax.Option) { s.filter.heteroskedastic = isOn(o) },
	"conditional_likelihood": func(s *script, o syntax.Option) { s.filter.conditional = isOn(o) && s.revised(o.Text) },
	"mh_replic": func(s *script, o syntax.Option) {
		s.Options.Draws = s.whole(o, 0)
		s.Options.NoDraws = s.Options.Draws == 0
	},
	"lik_init": (*script).setStart, "diffuse_filter": (*script).setStart, "kalman_algo": (*script).setStart,
}

func (s *script) setOption(o syntax.Option) {
	if set := posteriorOptions[o.Text]; set != nil {
		set(s, o)
	} else {
		s.tolerate(func() { s.setOutputOption(o) })
	}
}

func (s *script) setStart(o syntax.Option) {
	switch {
	case o.Text == "diffuse_filter" && isOn(o):
		s.filter.diffuse, s.unchecked = o.Word, true
	case o.Text == "lik_init" && s.whole(o, 1) > 3, o.Text == "kalman_algo" && s.whole(o, 0) > 4:
		s.refuse(syntax.Word{Pos: o.Pos, Text: o.Text + "=" + o.Value})
	case o.Text == "kalman_algo" && s.whole(o, 0) > 2:
		s.filter.diffuse = o.Word
	case o.Text == "lik_init":
		s.Options.Start = Start(s.whole(o, 1) - 1)
	}
}

func (s *script) finishOptions() {
	switch diffuse := s.filter.diffuse; {
	case s.filter.conditional:
		s.Options.Start = Conditional
	case diffuse.Text != "" && s.Options.Start == Wide:
		s.fail(diffuse.Pos, "%s contradicts lik_init=2", diffuse.Text)
	case diffuse.Text != "":
		s.Options.Start = Diffuse
	}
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
		return 0
	}
	return v
}

// periodRange is a range of periods, with both ends in it.
type periodRange struct{ from, to int }

// ranges reads a list such as `1, 4:8 12`, whose numbers lie from least to most.
func (s *script) ranges(w syntax.Word, least, most int) (ranges []periodRange) {
	text := strings.NewReplacer(",", " ", "[", " ", "]", " ", " : ", ":", ": ", ":", " :", ":", "- ", "-").Replace(w.Text)
	for item := range strings.FieldsSeq(text) {
		ends := each(strings.Split(item, ":"), func(end string) int {
			if n, err := strconv.Atoi(end); err == nil {
				return n
			}
			return least - 1
		})
		if len(ends) > 2 || !slices.IsSorted(ends) || ends[0] < least || ends[len(ends)-1] > most {
			s.fail(w.Pos, "periods are whole numbers from %d to %d, or ranges such as 1:4, not %.40q", least, most, item)
			return nil
		}
		ranges = append(ranges, periodRange{ends[0], ends[len(ends)-1]})
	}
	return ranges
}
