package sovereign

import "math"

// searcher is a government that looks only at the choices that can matter. It assumes that more debt
// means more borrowing and more default, which holds in the endowment economy and nearly so in others.
type searcher struct {
	*government
	thorough bool    // it assumes nothing, and looks at every choice
	curves   []curve // by B'; nil where the economy is asked each time
	start    Allocation
}

const (
	// searchReach leaves out choices with odds under 1e-8.
	searchReach = 18.5
	// certain is a probability of repaying that counts as none.
	certain = 1e-10
)

func (g *grid) newSearcher(z int, ahead []float64) *searcher {
	s := &searcher{government: g.newGovernment(float64(z), ahead)}
	if !math.IsInf(g.InflowBound, 1) {
		s.curves = make([]curve, g.DebtNodes)
	}
	return s
}

// step fills a table's row from the schedules ahead.
func (s *searcher) step(row []float64) {
	for b := range s.curves {
		s.curves[b].fit(s.government, b)
	}
	all := window{0, s.DebtNodes}
	if !s.thorough {
		s.divide(row, all, all)
		return
	}
	for b, debt := range s.debt {
		*at(row, b) = s.decide(debt, all).outlook
	}
}

// divide decides at the middle one of the debts, whose choices then bound those on either side
// (Gordon and Qiu 2018; with taste shocks, Gordon 2019).
func (s *searcher) divide(row []float64, debts, choices window) {
	if debts.empty() {
		return
	}
	b := (debts.first + debts.end) / 2
	d := s.decide(s.debt[b], choices)
	if all := (window{0, s.DebtNodes}); d.empty() && choices != all {
		d = s.decide(s.debt[b], all)
	}
	*at(row, b) = d.outlook
	if d.repay < certain {
		for above := b + 1; above < debts.end; above++ {
			*at(row, above) = s.excluded
		}
		s.divide(row, window{debts.first, b}, choices)
		return
	}
	s.divide(row, window{debts.first, b}, window{min(choices.first, d.first), d.end})
	s.divide(row, window{b + 1, debts.end}, window{d.first, max(choices.end, d.end)})
}

func (s *searcher) decide(debt float64, choices window) decision {
	for b := choices.first; b < choices.end; b++ {
		switch {
		case s.curves == nil || !s.curves[b].smooth:
			s.consider(debt, b, &s.start)
		case s.curves[b].allows(debt):
			s.merit[b] = s.curves[b].terms[value].at(s.curves[b].position(debt))
		default:
			s.merit[b] = math.Inf(-1)
		}
	}
	d := s.weigh(choices, searchReach)
	if s.curves != nil {
		for b := d.first; b < d.end; b++ {
			if c := &s.curves[b]; c.smooth && s.odds[b] > 0 {
				x, result := c.position(debt), &s.result[b]
				result[forward], result[forward+1] = c.terms[forward].at(x), c.terms[forward+1].at(x)
				if result[price] = c.terms[price][0]; s.Local != nil {
					result[price], result[safePrice] = c.terms[price].at(x), c.terms[safePrice].at(x)
				}
			}
		}
	}
	s.average(&d)
	return d
}
