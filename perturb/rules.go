package perturb

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
)

// rules is the memory in which the whole first order follows from the forward variables' rows of T.
type rules struct {
	// solved is each regime's equations, by position, times U_i⁻¹: -[T_i R_i c_i] stands in z's
	// columns, and P_ij F_ij in those of the leads.
	solved    []linalg.Matrix
	unscaled  []linalg.Matrix // [T_i R_i c_i], by variable
	each      []int           // every regime as a group of its own
	future    linalg.Matrix   // what each next regime's leads are expected to be, by state and for z's 1
	expected  linalg.Matrix
	constants linalg.Matrix
	forwardC  []float64
}

func newRules(q *equations, regimes int) rules {
	leads, ns := regimes*len(q.forward), len(q.states)
	r := rules{
		future: linalg.New(leads, ns+1), expected: linalg.New(q.n, ns+1),
		constants: linalg.New(leads, leads+1), forwardC: make([]float64, leads),
	}
	for i := range regimes {
		r.solved, r.unscaled, r.each = append(r.solved, q.newMatrix(regimes)), append(r.unscaled, linalg.New(q.n, q.nz)), append(r.each, i)
	}
	return r
}

// expect writes regime i's equations with expectations that follow the rules, so that U_i stands in the
// current variables' columns. With the gap term, z's 1 gets Σ_j P_ij Ap_ij (I - T_j)(s_j - s_i).
func (s *Solver) expect(m *linalg.Matrix, i int) {
	ns, nf := len(s.states), len(s.forward)
	for row := range s.future.Rows {
		j, f := row/nf, row%nf
		g, gap := s.search.g.Row(s.of[j]*nf+f), 0.0
		if copy(s.future.Row(row), g); s.gapTerm {
			gap = s.gap(s.forward[f], i, j)
			for k, state := range s.states {
				gap -= g[k] * s.gap(state, i, j)
			}
		}
		s.future.Set(row, ns, gap)
	}
	s.fill(m, i, s.each)
	leads := m.Block(0, s.atLeads, s.n, s.future.Rows)
	s.expected.Mul(&leads, &s.future)
	for row := range s.n {
		equation, expected := m.Row(row), s.expected.Row(row)
		floats.Add(equation[s.n-ns:s.n], expected[:ns])
		equation[s.atZ+s.nz-1] += expected[ns]
	}
}

// complete fills solved and unscaled, and reports false if they are not determined.
func (s *Solver) complete() bool {
	one, largest := s.atZ+s.nz-1, 0.0
	for i := range s.solved {
		m := &s.solved[i]
		s.expect(m, i)
		for row := range s.n {
			largest = max(largest, math.Abs(m.At(row, one)))
		}
		if _, smallest := m.Reduce(s.n); smallest == 0 {
			return false
		}
	}
	// A steady state's rounding must not be taken for a constant, which a unit root would leave undetermined.
	constant := !(largest <= 1e-12)
	for row := range s.forwardC {
		s.forwardC[row] = -s.forwardRow(row)[one]
	}
	if constant && !s.solveConstants(s.forwardC) {
		return false
	}
	for i := range s.solved {
		for v, position := range s.position {
			row, rule := s.solved[i].Row(position), s.unscaled[i].Row(v)
			if row[one] += floats.Dot(row[s.atLeads:], s.forwardC); !constant {
				row[one] = 0
			}
			for k := range rule {
				rule[k] = 0 - row[s.atZ+k]*s.unit[v]/s.unitOfZ(k) // from 0, so that no zero is negative
			}
		}
	}
	return true
}

// forwardRow returns the row of solved for a forward variable, counted on through the regimes.
func (s *Solver) forwardRow(row int) []float64 {
	nf := len(s.forward)
	return s.solved[row/nf].Row(s.position[s.forward[row%nf]])
}

// solveConstants replaces d by the c, over regimes and forward variables, with c_i + Σ_j P_ij F_ij c_j = d_i.
func (s *Solver) solveConstants(d []float64) bool {
	for k, known := range d {
		row := s.constants.Row(k)
		copy(row, s.forwardRow(k)[s.atLeads:])
		row[k]++
		row[len(d)] = known
	}
	_, smallest := s.constants.Reduce(len(d))
	for k := range d {
		d[k] = s.constants.At(k, len(d))
	}
	return smallest >= singular
}
