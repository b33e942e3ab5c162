package perturb

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/sylvester"
)

// search solves T_i = -(A0_i + Σ_j P_ij Ap_ij T_j)⁻¹ Am_i, for one number of groups of regimes.
//
// Its unknown is G, the rows of T for the variables that have a lead. Expectations change only the
// states' columns of A0_i, so every other variable is eliminated once, before the search.
type search struct {
	*equations
	*groups
	ns, nf int

	// reduced has the states' equations, and then one that gives each forward variable.
	// Its columns are: current states | lagged states | leads, by next group.
	reduced       []linalg.Matrix
	full, work    linalg.Matrix
	g, next, kept linalg.Matrix // by group and forward variable

	// slope is the derivative of an iteration: Mix holds -P_ij F_ij, and Right the states' rows of T_i.
	slope     *sylvester.Operator
	direction []float64
	tests     [2]*sylvester.Operator // see verdict.go
}

func newSearch(q *equations, g *groups) *search {
	k, ns, nf := len(g.first), len(q.states), len(q.forward)
	s := &search{
		equations: q, groups: g, ns: ns, nf: nf, full: q.newMatrix(k), work: linalg.New(ns+nf, 2*linalg.Padded(ns)+k*nf),
		g: linalg.New(k*nf, ns), next: linalg.New(k*nf, ns), kept: linalg.New(k*nf, ns),
		slope: sylvester.New(k, nf, ns, 1), direction: make([]float64, k*nf*ns),
	}
	for range k {
		s.reduced = append(s.reduced, linalg.New(s.work.Rows, s.work.Cols))
	}
	return s
}

// eliminate fills reduced, and reports false if the equations are singular whatever G is.
func (s *search) eliminate() bool {
	others, pad := s.n-s.ns, linalg.Padded(s.ns)
	for k, regime := range s.first {
		s.fill(&s.full, regime, s.of)
		if _, smallest := s.full.Reduce(others); smallest < singular {
			return false
		}
		r := &s.reduced[k]
		r.Zero()
		for row := range r.Rows {
			from := others + row
			if row >= s.ns {
				if from = s.position[s.forward[row-s.ns]]; from >= others {
					r.Set(row, from-others, -1)
					continue
				}
			}
			source, to := s.full.Row(from), r.Row(row)
			copy(to, source[others:s.n])
			copy(to[pad:], source[s.atZ:][:s.ns])
			copy(to[2*pad:], source[s.atLeads:])
		}
	}
	return true
}

// step sets next to one iteration from g and, if asked, slope to its derivative. It fails at a singular U_i.
func (s *search) step(differentiate bool) bool {
	ns, nf, pad := s.ns, s.nf, linalg.Padded(s.ns)
	width := ns
	if differentiate {
		width = s.work.Cols - pad
	}
	current, leads := s.work.Block(0, 0, ns+nf, ns), s.work.Block(0, 2*pad, ns+nf, s.g.Rows)
	top, solved := s.work.Block(0, 0, ns, pad+width), s.work.Block(0, pad, ns, width)
	loading, bottom := s.work.Block(ns, 0, nf, ns), s.work.Block(ns, pad, nf, width)
	for k := range s.first {
		s.work.Copy(&s.reduced[k])
		current.AddMul(&current, 1, &leads, &s.g)
		if _, smallest := top.Reduce(ns); smallest < singular {
			return false
		}
		bottom.AddMul(&bottom, -1, &loading, &solved)
		for f := range nf {
			if negate(s.next.Row(k*nf+f), bottom.Row(f)); differentiate {
				negate(s.slope.Mix.Row(k*nf+f), bottom.Row(f)[pad:])
			}
		}
		for j := 0; j < ns && differentiate; j++ {
			negate(s.slope.Right[k].Row(j), solved.Row(j))
		}
	}
	return true
}

func negate(dst, src []float64) {
	for i := range dst {
		dst[i] = -src[i]
	}
}

// change sets direction to next - g. It returns its largest element relative to g's, and in the model's own units.
func (s *search) change() (relative, absolute float64) {
	size := 1.0
	for row := range s.g.Rows {
		unit, next := s.unit[s.forward[row%s.nf]], s.next.Row(row)
		for j, g := range s.g.Row(row) {
			d := next[j] - g
			s.direction[row*s.ns+j] = d
			size, relative, absolute = max(size, math.Abs(g)), max(relative, math.Abs(d)), max(absolute, math.Abs(d)*unit/s.unitOfZ(j))
		}
	}
	return relative / size, absolute
}

// newton improves g until it is a solution, and leaves slope at it. It reports false if it does not get there.
func (s *search) newton() bool {
	const steps, near = 25, 1e-9
	for count, before := 0, math.Inf(1); count < steps && s.step(true); count++ {
		residual, _ := s.change()
		// A step from near the solution squares the error, which leaves only rounding.
		if residual <= 1e-15 || residual <= near && before <= near {
			return true
		}
		if before = residual; !s.slope.Solve(s.direction, min(max(residual, 1e-6), 1e-2), 1) {
			return false
		}
		for row := range s.g.Rows {
			for j, d := range s.direction[row*s.ns:][:s.ns] {
				s.g.Row(row)[j] += d
			}
		}
	}
	return false
}

// iterate is the plain fixed-point iteration, from T_i = -A0_i⁺ Am_i. It returns how many steps it took.
func (s *search) iterate(limit int) (steps int, converged bool) {
	const tolerance = 1.5e-8 // RISE's
	if s.g.Zero(); s.step(false) {
		s.g.Copy(&s.next)
	} else {
		s.startFromPseudoinverse()
	}
	for steps < limit && s.step(false) {
		steps++
		relative, absolute := s.change()
		if s.g.Copy(&s.next); absolute <= tolerance || relative <= 1e-14 {
			return steps, true
		}
	}
	return steps, false
}

// startFromPseudoinverse serves where some A0_i is singular. It allocates.
func (s *search) startFromPseudoinverse() {
	for k := 0; k < len(s.first) && s.ns > 0; k++ {
		s.fill(&s.full, s.first[k], s.of)
		current, lag := mat.NewDense(s.n, s.n, nil), mat.NewDense(s.n, s.ns, nil)
		for i := range s.n {
			current.SetRow(i, s.full.Row(i)[:s.n])
			lag.SetRow(i, s.full.Row(i)[s.atZ:][:s.ns])
		}
		var svd mat.SVD
		if !svd.Factorize(current, mat.SVDThin) || svd.Rank(singular) == 0 {
			continue
		}
		var t mat.Dense
		svd.SolveTo(&t, lag, svd.Rank(singular))
		for f, v := range s.forward {
			negate(s.g.Row(k*s.nf+f), t.RawRowView(s.position[v]))
		}
	}
}
