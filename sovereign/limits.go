package sovereign

import (
	"fmt"
	"math"
)

// limits weigh the choices of debt that lie against something other than the government's preference.
type limits struct {
	top   float64 // the end of the grid
	bound float64 // a neighbour that InflowBound rules out
	gap   float64 // a neighbour without a private equilibrium
}

// limits returns their probabilities in the plain decision just made.
func (g *government) limits(debt float64, d *decision) (l limits) {
	for b := d.first; b < d.end; b++ {
		chance := g.odds[b] / d.total
		for _, next := range [...]int{b - 1, b + 1} {
			switch {
			case next == g.DebtNodes:
				l.top += chance
			case next < 0 || !math.IsInf(g.merit[next], -1):
			case g.bounded(debt, next, at(g.ahead, next)[price]):
				l.bound += chance
			default:
				l.gap += chance
			}
		}
	}
	return l
}

func (l *limits) add(other *limits) {
	l.top, l.bound, l.gap = l.top+other.top, l.bound+other.bound, l.gap+other.gap
}

// warnings judges sums over so many quarters of repayment.
func (l *limits) warnings(g *grid, quarters int) (w []Warning) {
	warn := func(kind string, sum, least float64, cause, advice string) {
		if share := sum / float64(quarters); share > least {
			w = append(w, Warning{kind, fmt.Sprintf("%s in %.3g%% of the quarters of repayment; %s", cause, 100*share, advice)})
		}
	}
	// On the brink of default a government may sell all that it can, however wide the grid.
	warn("debt_at_top", l.top, 1e-4, fmt.Sprintf("debt is at the top of its grid, %g,", g.DebtMax),
		"raise debt_max, so that the lenders and not the grid limit borrowing")
	warn("inflow_bound", l.bound, 1e-7, fmt.Sprintf("the bound of %g on capital inflows and outflows binds", g.InflowBound),
		"raise inflow_bound to see whether it matters")
	warn("no_equilibrium", l.gap, 1e-7, "no private equilibrium was found beside the chosen debt", "try a smaller inflow_bound or more debt_nodes")
	return w
}
