package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/stationary"
	"github.com/lastro/lastro/kalman"
)

// standardized is a switching regression in units where the search does not depend on those of the data:
// the regressors are orthogonal with mean square one, and y is the residual of least squares, scaled likewise.
// The switching regressors come first, so that the common ones stay common.
//
// Its parameters θ are each regime's coefficients, the common ones, sigma, and each regime's exits. An exit is
// the probability of going to one other regime, given no move to an earlier one: that makes the bounds a box.
type standardized struct {
	regimes, switching, common int
	y                          []float64
	x                          [][]float64 // by event, and nil where a value is missing
	rows                       []int       // the events that have every value
	pooled                     *projection
}

func standardize(d Design, rows []int, pooled *projection, regimes, switching int) *standardized {
	s := &standardized{
		regimes: regimes, switching: switching, common: len(d.X) - switching, rows: rows, pooled: pooled,
		y: make([]float64, len(d.Periods)), x: make([][]float64, len(d.Periods)),
	}
	sigma, root := math.Sqrt(pooled.variance()), math.Sqrt(float64(len(rows)))
	for i, t := range rows {
		s.y[t] = pooled.residual[i] / sigma
		for _, q := range pooled.q {
			s.x[t] = append(s.x[t], q[i]*root)
		}
	}
	return s
}

// sigmaAt is the position of sigma in θ, and so the number of coefficients.
func (s *standardized) sigmaAt() int { return s.regimes*s.switching + s.common }
func (s *standardized) size() int    { return s.sigmaAt() + 1 + s.regimes*(s.regimes-1) }

func (s *standardized) own(θ []float64, regime int) []float64 {
	return θ[regime*s.switching:][:s.switching]
}
func (s *standardized) shared(θ []float64) []float64 { return θ[s.regimes*s.switching:][:s.common] }
func (s *standardized) exits(θ []float64, regime int) []float64 {
	return θ[s.sigmaAt()+1+regime*(s.regimes-1):][:s.regimes-1]
}

// destination is the regime to which an exit leads.
func destination(regime, exit int) int {
	if exit < regime {
		return exit
	}
	return exit + 1
}

// transition fills p, by rows, from the exits.
func (s *standardized) transition(p, θ []float64) {
	for i := range s.regimes {
		row, rest := p[i*s.regimes:], 1.0
		for m, exit := range s.exits(θ, i) {
			row[destination(i, m)], rest = rest*exit, rest*(1-exit)
		}
		row[i] = rest
	}
}

// setTransition is the inverse of transition.
func (s *standardized) setTransition(θ []float64, p func(i, j int) float64) {
	for i := range s.regimes {
		exits, rest := s.exits(θ, i), p(i, i)
		for m := range slices.Backward(exits) {
			move := p(i, destination(i, m))
			if exits[m], rest = 0, rest+move; move > 0 {
				exits[m] = move / rest
			}
		}
	}
}

// likelihood is the working memory of one goroutine. It holds what the last evaluation found.
type likelihood struct {
	*standardized
	filter    *kalman.Hamilton
	p         []float64
	residuals []float64 // by event, then regime
	terms     []float64 // the log density of each event, given the earlier ones
	densities []float64
}

func (s *standardized) newLikelihood() *likelihood {
	n, k := len(s.y), s.regimes
	return &likelihood{
		standardized: s, filter: kalman.NewHamilton(n, k), p: make([]float64, k*k),
		residuals: make([]float64, n*k), terms: make([]float64, n), densities: make([]float64, k),
	}
}

// at returns the log likelihood, from the stationary distribution. The chain moves on through an event with a missing value.
func (l *likelihood) at(θ []float64) float64 {
	l.transition(l.p, θ)
	if l.filter.Start(l.p) != nil {
		return math.Inf(-1)
	}
	sigma := θ[l.sigmaAt()]
	constant, curvature := -math.Log(sigma*math.Sqrt(2*math.Pi)), 0.5/(sigma*sigma)
	for t, x := range l.x {
		if x == nil {
			clear(l.densities)
		} else {
			y := l.y[t] - dot(l.shared(θ), x[l.switching:])
			for k := range l.densities {
				e := y - dot(l.own(θ, k), x)
				l.residuals[t*l.regimes+k], l.densities[k] = e, constant-curvature*e*e
			}
		}
		l.terms[t] = l.filter.Step(l.p, l.densities)
	}
	return floats.Sum(l.terms)
}

// dot takes as much of b as a is long, and is inlined: the vectors are too short to repay a call.
func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// gradient fills g, and reports whether it is finite. By Fisher's identity it is the gradient
// with known regimes, averaged over their smoothed probabilities (Hamilton 1990, J. Econometrics 45).
func (l *likelihood) gradient(θ, g []float64) bool {
	if math.IsInf(l.at(θ), 0) {
		return false
	}
	clear(g)
	smoothed, sigma := l.filter.Smoothed(), θ[l.sigmaAt()]
	precision, shared, squares := 1/(sigma*sigma), l.shared(g), 0.0
	for _, t := range l.rows {
		x := l.x[t]
		for k, weight := range smoothed.RawRowView(t) {
			e, own := l.residuals[t*l.regimes+k], l.own(g, k)
			pull := weight * e * precision
			for j := range own {
				own[j] += pull * x[j]
			}
			for j := range shared {
				shared[j] += pull * x[l.switching+j]
			}
			squares += pull * e
		}
	}
	g[l.sigmaAt()] = (squares - float64(len(l.rows))) / sigma

	byMove, ok := l.transitionGradient(smoothed)
	for i := range l.regimes {
		row, exits, byExit := byMove[i*l.regimes:], l.exits(θ, i), l.exits(g, i)
		later := row[i] // the worth of passing up exit m
		for m, exit := range slices.Backward(exits) {
			floats.Scale(1-exit, byExit[m+1:])
			byExit[m] = row[destination(i, m)] - later
			later += exit * byExit[m]
		}
	}
	return ok && math.Abs(floats.Sum(g)) < math.Inf(1)
}

// transitionGradient returns the derivatives by the elements of P, up to a constant in each row.
func (l *likelihood) transitionGradient(smoothed *mat.Dense) ([]float64, bool) {
	k, filtered := l.regimes, l.filter.Filtered()
	g, ratio, start := make([]float64, k*k), make([]float64, k), make([]float64, k)
	stationary.NewChain(k).Distribution(start, l.p)
	for t := range slices.Backward(l.y) {
		before := start
		if t > 0 {
			before = filtered.RawRowView(t - 1)
		}
		for j, after := range smoothed.RawRowView(t) {
			predicted := 0.0
			for i, from := range before {
				predicted += from * l.p[i*k+j]
			}
			if ratio[j] = 0; after > 0 {
				ratio[j] = after / predicted
			}
			if t > 0 {
				for i, from := range before {
					g[i*k+j] += from * ratio[j]
				}
			}
		}
	}
	// The first event has the stationary distribution π, which moves by π dP (I − P + 1π)⁻¹.
	fundamental := mat.NewDense(k, k, nil)
	for i := range k {
		floats.SubTo(fundamental.RawRowView(i), start, l.p[i*k:][:k])
		fundamental.RawRowView(i)[i]++
	}
	var worth mat.VecDense
	if worth.SolveVec(fundamental, mat.NewVecDense(k, ratio)) != nil {
		return g, false
	}
	for i, share := range start {
		floats.AddScaled(g[i*k:][:k], share, worth.RawVector().Data)
	}
	return g, true
}
