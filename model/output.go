package model

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/lastro/lastro/model/internal/syntax"
)

// maxHorizon bounds the periods of responses, forecasts and restrictions.
const maxHorizon = 2000

// outputOptions are Dynare's settings for output, which stay in force from one command to the next.
type outputOptions struct {
	Requests
	irfGiven, lagsGiven bool
	lags, periods       int
	hpFilter            float64
	otherFilter         bool // one-sided or band-pass
	relative            bool
	lastSet             ParameterSet // of the last shock_decomposition
}

func (s *script) setOutputOption(o syntax.Option) {
	switch out := &s.output; o.Text {
	case "mode_file":
		s.Options.ModeFile = o.Value
	case "irf":
		out.IRF, out.irfGiven = s.horizon(o), true
	case "ar":
		out.lags, out.lagsGiven = s.horizon(o), true
	case "forecast":
		out.Forecast = s.horizon(o)
	case "periods":
		out.periods = s.whole(o, 0)
	case "irf_shocks":
		out.Shocks = s.indices(optionNames(o), exogenous)
	case "conditional_variance_decomposition":
		out.Horizons = nil
		for _, r := range s.ranges(syntax.Word{Pos: o.Pos, Text: o.Value}, 1, maxHorizon) {
			for h := r.from; h <= r.to; h++ {
				if !slices.Contains(out.Horizons, h) {
					out.Horizons = append(out.Horizons, h)
				}
			}
		}
	case "mh_conf_sig":
		out.Level = s.below(o, 1)
	case "conf_sig":
		out.ForecastLevel = s.below(o, 1)
	case "hp_filter":
		out.hpFilter = s.below(o, math.Inf(1))
	case "one_sided_hp_filter", "bandpass_filter":
		out.otherFilter = isOn(o)
	case "relative_irf":
		out.relative = isOn(o)
	case "consider_only_observed":
		out.Variables = slices.Clone(s.Observed)
	case "consider_all_endogenous":
		out.Variables = make([]int, s.Declared)
		for i := range out.Variables {
			out.Variables[i] = i
		}
	}
}

func (s *script) horizon(o syntax.Option) int {
	n := s.whole(o, 0)
	if n > maxHorizon {
		s.fail(o.Pos, "%s is above the limit of %d periods", o.Text, maxHorizon)
		return 0
	}
	return n
}

// optionNames reads a value such as (e, u).
func optionNames(o syntax.Option) []syntax.Word {
	names := strings.FieldsFunc(o.Value, func(r rune) bool { return strings.ContainsRune("(), ", r) })
	return each(names, func(name string) syntax.Word { return syntax.Word{Pos: o.Pos, Text: name} })
}

// indices resolves a list of names, each once. One that is not of the kind is left out, with a notice.
func (s *script) indices(names []syntax.Word, k kind) (found []int) {
	for _, w := range names {
		s.tolerate(func() {
			if v, ok := s.lookup(w, k); ok && !slices.Contains(found, v.index) {
				found = append(found, v.index)
			}
		})
	}
	return found
}

// readRequest reads a command or block that asks for output, whose sticky options are already set.
func (s *script) readRequest(c *syntax.Command) {
	s.tolerate(func() {
		switch r, out := &s.Requests, s.output; c.Text {
		case "estimation":
			if *r = out.Requests; c.Names != nil {
				r.Variables = s.indices(c.Names, endogenous)
			}
		case "stoch_simul":
			simulation := Simulation{s.indices(c.Names, endogenous), out.Shocks, 40, 5, out.Horizons, out.hpFilter}
			if out.irfGiven {
				simulation.IRF = out.IRF
			}
			if out.lagsGiven {
				simulation.Lags = out.lags
			}
			r.Simulations = appendNew(r.Simulations, simulation)
		case "shock_groups":
			s.groups[groupName(c, "name")] = each(c.Groups, func(g syntax.Group) ShockGroup {
				return ShockGroup{g.Text, s.indices(g.Members, exogenous)}
			})
		case "shock_decomposition", "plot_shock_decomposition":
			s.readDecomposition(c)
		case "forecast":
			s.readForecast(c)
		case "conditional_forecast_paths":
			s.readPaths(c)
		case "conditional_forecast":
			s.readConditionalForecast(c)
		case "plot_conditional_forecast":
			if last := len(r.ConditionalForecasts) - 1; last >= 0 {
				r.ConditionalForecasts[last].Variables = s.indices(c.Names, endogenous)
			}
		}
	})
}

func appendNew[T any](requests []T, request T) []T {
	if slices.ContainsFunc(requests, func(other T) bool { return reflect.DeepEqual(other, request) }) {
		return requests
	}
	return append(requests, request)
}

func groupName(c *syntax.Command, option string) string {
	o, _ := findOption(c.Options, option)
	return cmp.Or(o.Value, "default")
}

var parameterSets = map[string]ParameterSet{
	"posterior_mean": PosteriorMean, "posterior_mode": PosteriorMode, "mle_mode": PosteriorMode,
	"posterior_median": PosteriorMedian, "prior_mean": PriorMean, "prior_mode": PriorMode, "calibration": Calibration,
}

func (s *script) parameterSet(c *syntax.Command, otherwise ParameterSet) ParameterSet {
	o, given := findOption(c.Options, "parameter_set")
	if !given {
		return otherwise
	}
	set, ok := parameterSets[strings.ToLower(o.Value)]
	if !ok {
		s.fail(o.Pos, "%.40q is no parameter_set, as posterior_mean is", o.Value)
	}
	return set
}

func (s *script) readDecomposition(c *syntax.Command) {
	if c.Text == "shock_decomposition" {
		s.output.lastSet = s.parameterSet(c, PosteriorMean)
	}
	d := Decomposition{Variables: s.indices(c.Names, endogenous), At: s.output.lastSet}
	if o, grouped := findOption(c.Options, "use_shock_groups"); grouped {
		name := groupName(c, o.Text)
		if d.Groups = s.groups[name]; d.Groups == nil {
			s.fail(o.Pos, "no shock_groups block before this is named %s", name)
		}
	}
	if s.err == nil {
		s.Requests.Decompositions = appendNew(s.Requests.Decompositions, d)
	}
}

func (s *script) readForecast(c *syntax.Command) {
	r, periods := &s.Requests, 0
	if o, ok := findOption(c.Options, "periods"); ok {
		periods = s.horizon(o)
	}
	if s.err != nil {
		return
	}
	r.Forecast, r.ForecastLevel = max(r.Forecast, cmp.Or(periods, 5)), s.output.ForecastLevel
	r.Forecasted = append(r.Forecasted, s.indices(c.Names, endogenous)...)
	s.noticeOf("forecast on %s is answered by the report's forecast, from the end of the sample: Dynare's starts from histval or the steady state", s.line(c.Pos))
}

func (s *script) readPaths(block *syntax.Command) {
	s.paths = nil
	paths := each(block.Paths, func(p syntax.Path) Path {
		v, _ := s.lookup(p.Word, endogenous)
		path := Path{Variable: v.index}
		s.eachValue(p, maxHorizon, func(r periodRange, value float64) {
			path.Values = padded(path.Values, r.to)
			for t := r.from; t <= r.to; t++ {
				path.Values[t-1] = value
			}
		})
		return path
	})
	if s.err == nil {
		s.paths = paths
	}
}

func (s *script) readConditionalForecast(c *syntax.Command) {
	controlled, _ := findOption(c.Options, "controlled_varexo")
	f := ConditionalForecast{Paths: s.paths, Controlled: s.indices(optionNames(controlled), exogenous), Periods: 40}
	f.At = s.parameterSet(c, PosteriorMode)
	if o, ok := findOption(c.Options, "periods"); ok {
		f.Periods = s.horizon(o)
	}
	if o, ok := findOption(c.Options, "conf_sig"); ok {
		f.Level = s.below(o, 1)
	}
	for _, p := range f.Paths {
		f.Periods = max(f.Periods, len(p.Values))
	}
	if len(f.Paths) == 0 || len(f.Paths) != len(f.Controlled) {
		s.fail(c.Pos, "conditional_forecast has %d shocks in controlled_varexo for %d paths in conditional_forecast_paths", len(f.Controlled), len(f.Paths))
	}
	if s.err == nil {
		s.Requests.ConditionalForecasts = append(s.Requests.ConditionalForecasts, f)
	}
}
