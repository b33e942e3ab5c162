package sovereign

import "math"

// government solves the government's problem at one level of productivity. Each goroutine needs its own.
type government struct {
	*grid
	ahead []float64 // the schedules that it faces: a table's row
	z     float64
	state State

	inDefault Allocation
	excluded  outlook // Wd, and the terms in default

	// By B', for the debt last considered.
	merit  []float64 // J; −∞ where B' is not allowed
	odds   []float64 // P(B'), up to a factor
	result []outlook
}

// decision is the choice at one state.
type decision struct {
	window               // the B' that have any weight
	total, repay float64 // the sum of their odds, and 1 − D
	outlook      outlook // V and the other terms, over default and B'
}

// window is the debt nodes from first up to, and without, end.
type window struct{ first, end int }

func (w window) empty() bool { return w.first >= w.end }

// Choices that trail the best by this many taste scales have less weight than rounding error.
const exactReach = 37

func (g *grid) newGovernment(node float64, ahead []float64) *government {
	n := g.DebtNodes
	return &government{grid: g, ahead: ahead, z: g.productivity(node), state: State{Node: node},
		merit: make([]float64, n), odds: make([]float64, n), result: make([]outlook, n)}
}

// exclude finds the quarter in default, and reports whether it has an equilibrium.
func (g *government) exclude() bool {
	next, s, a := at(g.ahead, g.DebtNodes), &g.state, &g.inDefault
	s.Z, s.Excluded, s.Sold, s.Bought, s.Coupon = g.penalised(g.z), true, 0, 0, 0
	s.Expected = [2]float64(next[forward:])
	if !g.Economy.Allocate(s, a) {
		return false
	}
	g.excluded = outlook{g.weight*a.Utility + g.BetaG*next[value], a.Forward[0], a.Forward[1]}
	if g.Local != nil {
		// The default-free bond is priced as if the government were in the market without debt.
		g.excluded[safePrice] = g.payoff(at(g.ahead, 0)[safePrice], a) / (1 + g.R)
	}
	return true
}

// borrow finds the quarter in which the debt is serviced and moves to node b. It leaves J(z, B, B')
// and the other terms in result.
func (g *government) borrow(debt float64, b int, a *Allocation, result *outlook) bool {
	next, s := at(g.ahead, b), &g.state
	q := next[price]
	s.Z, s.Excluded = g.z, false
	s.Sold, s.Bought, s.Coupon = q*g.debt[b], q*(1-g.Delta)*debt, (g.R+g.Delta)*debt
	s.Expected[0], s.Expected[1] = next[forward], next[forward+1]
	if !g.Economy.Allocate(s, a) {
		return false
	}
	result[value] = g.weight*a.Utility + g.BetaG*next[value]
	result[forward], result[forward+1] = a.Forward[0], a.Forward[1]
	result[price] = g.payoff(q, a) / (1 + g.R)
	if g.Local != nil {
		result[safePrice] = g.payoff(next[safePrice], a) / (1 + g.R)
	}
	return true
}

// consider sets the merit of moving from a debt to node b.
func (g *government) consider(debt float64, b int, a *Allocation) {
	g.merit[b] = math.Inf(-1)
	if !g.bounded(debt, b, at(g.ahead, b)[price]) && g.borrow(debt, b, a, &g.result[b]) {
		g.merit[b] = g.result[b][value]
	}
}

// decide solves for the private equilibrium at every B', and chooses. It is the plain twin of searcher.decide.
func (g *government) decide(debt float64, a *Allocation) decision {
	for b := range g.debt {
		g.consider(debt, b, a)
	}
	d := g.weigh(window{0, g.DebtNodes}, exactReach)
	g.average(&d)
	return d
}

// weigh sets the odds of the choices in w that are within reach of the best, and finds
//
//	W = ϱB log Σ exp(J/ϱB),  V = ϱD log(exp(W/ϱD) + exp(Wd/ϱD)),  D = 1/(1 + exp((W−Wd)/ϱD)).
//
// With no choice allowed, default is certain.
func (g *government) weigh(w window, reach float64) (d decision) {
	best := math.Inf(-1)
	for _, j := range g.merit[w.first:w.end] {
		if j > best {
			best = j
		}
	}
	floor, scale := best-reach*g.TasteDebt, 1/g.TasteDebt
	for !w.empty() && !(g.merit[w.first] >= floor) {
		w.first++
	}
	for !w.empty() && !(g.merit[w.end-1] >= floor) {
		w.end--
	}
	if math.IsInf(best, -1) {
		d.outlook[value] = g.excluded[value]
		return d
	}
	d.window = w
	for b := w.first; b < w.end; b++ {
		odds := 0.0
		if j := g.merit[b]; j >= floor {
			odds = exp((j - best) * scale)
		}
		g.odds[b] = odds
		d.total += odds
	}
	repaying, defaulting := best+g.TasteDebt*log(d.total), g.excluded[value]
	lesser := math.Exp(-math.Abs(repaying-defaulting) / g.TasteDefault)
	d.outlook[value] = max(repaying, defaulting) + g.TasteDefault*math.Log1p(lesser)
	if d.repay = 1 / (1 + lesser); repaying < defaulting {
		d.repay *= lesser
	}
	return d
}

// average completes d with x̄ = D x_d + (1−D) Σ P(B') x, for each term x but the value.
func (g *government) average(d *decision) {
	var m, f, q, safe float64
	for b := d.first; b < d.end; b++ {
		if odds := g.odds[b]; odds > 0 {
			x := &g.result[b]
			m, f, q, safe = m+odds*x[forward], f+odds*x[forward+1], q+odds*x[price], safe+odds*x[safePrice]
		}
	}
	sums := outlook{0, m, f, q, safe}
	for k := forward; k < terms; k++ {
		d.outlook[k] = (1 - d.repay) * g.excluded[k]
		if d.total > 0 {
			d.outlook[k] += d.repay * sums[k] / d.total
		}
	}
}

// reenter completes a table's row with what follows a quarter in default: ι x̄(z, 0) + (1−ι) x_d(z).
func (g *government) reenter(row []float64) {
	for k, x := range g.excluded {
		at(row, g.DebtNodes)[k] = g.Iota*at(row, 0)[k] + (1-g.Iota)*x
	}
}
