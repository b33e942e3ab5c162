package model

import (
	"math"
	"slices"

	"github.com/lastro/lastro/model/internal/syntax"
)

// ResponseBound is a line of irf_calibration: the prior is zero unless Low < response < High in at
// least one period of From to To, where 1 is the impact. The impulse is one standard deviation of
// the shock alone, whatever its correlations, or 100 units if Relative.
type ResponseBound struct {
	Variable, Shock int
	From, To        int
	Low, High       float64
	Relative        bool
	Place           string // such as "line 12", for messages
}

// MomentBound is a line of moment_calibration: the prior is zero unless Low < moment < High for at
// least one k of From to To. The moment is the correlation of First(t) with Second(t+k), but the
// variance when they are one variable and k is 0. Measurement errors are left out.
type MomentBound struct {
	First, Second int // into Model.Variables
	From, To      int
	Low, High     float64
	Place         string
}

// Volatility is a range of periods in heteroskedastic_shocks. From and To are rows of the data file,
// counted from 1 like first_obs. Correlations stay as they are. Where ranges overlap, the later holds.
type Volatility struct {
	Shock    int
	From, To int
	Value    float64 // multiplies the shock's standard deviation, or replaces it if Absolute
	Absolute bool
}

// readBounds reads irf_calibration or moment_calibration. As in Dynare, a block replaces any earlier one.
func (s *script) readBounds(block *syntax.Command) {
	responses := block.Text == "irf_calibration"
	if responses {
		s.ResponseBounds = nil
	} else {
		s.MomentBounds, s.momentsAt = nil, block.Pos
	}
	for _, b := range block.Bounds {
		first, _ := s.lookup(b.Names[0], endogenous)
		low, high, place := s.number(b.Low, block.Text), s.number(b.High, block.Text), s.line(b.Names[0].Pos)
		if !(low < high) {
			s.fail(b.Names[0].Pos, "no value lies between %v and %v", low, high)
		}
		if responses {
			shock, _ := s.lookup(b.Names[1], exogenous)
			r := s.boundPeriods(b.Periods[0], b.Periods[1], 1, 1)
			s.ResponseBounds = append(s.ResponseBounds, ResponseBound{first.index, shock.index, r.from, r.to, low, high, false, place})
		} else {
			second, _ := s.lookup(b.Names[1], endogenous)
			r := s.boundPeriods(b.Periods[1], b.Periods[0], -maxHorizon, 0)
			s.MomentBounds = append(s.MomentBounds, MomentBound{first.index, second.index, r.from, r.to, low, high, place})
		}
	}
}

// boundPeriods reads the brackets after one name of a bound. The other name may have none.
func (s *script) boundPeriods(given, other syntax.Word, least, otherwise int) periodRange {
	ranges := s.ranges(given, least, maxHorizon)
	if other.Text != "" || len(ranges) > 1 {
		s.fail(max(given.Pos, other.Pos), "one period or range goes after the variable of a response, or after the second variable of a moment")
	}
	return append(ranges, periodRange{otherwise, otherwise})[0]
}

const maxVolatilities = 5000

func (s *script) readVolatilities(block *syntax.Command) {
	if hasOption(block.Options, "overwrite") {
		s.Volatilities = nil
	}
	for _, p := range block.Paths {
		shock, _ := s.lookup(p.Word, exogenous)
		s.eachValue(p, math.MaxInt32, func(r periodRange, value float64) {
			clashes := func(v Volatility) bool {
				return v.Shock == shock.index && v.Absolute == p.Scales && v.From <= r.to && r.from <= v.To
			}
			switch {
			case len(s.Volatilities) == maxVolatilities:
				s.fail(p.Pos, "heteroskedastic_shocks has more than the limit of %d ranges", maxVolatilities)
			case slices.ContainsFunc(s.Volatilities, clashes):
				s.fail(p.Pos, "%s has both a value and a scale in some period of %d:%d", p.Text, r.from, r.to)
			default:
				s.Volatilities = append(s.Volatilities, Volatility{shock.index, r.from, r.to, math.Abs(value), !p.Scales})
			}
		})
	}
}

// finishRestrictions applies the options, which may follow the blocks.
func (s *script) finishRestrictions(options outputOptions) {
	for k := range s.ResponseBounds {
		s.ResponseBounds[k].Relative = options.relative
	}
	if s.MomentBounds != nil && (options.hpFilter != 0 || options.otherFilter) {
		s.refuse(syntax.Word{Pos: s.momentsAt, Text: "moment_calibration with a filter such as hp_filter in force"})
	}
	if s.Volatilities != nil && !s.filter.heteroskedastic {
		s.Volatilities = nil
		s.notice("as in Dynare, heteroskedastic_shocks has no effect without the option heteroskedastic_filter of estimation")
	}
}
