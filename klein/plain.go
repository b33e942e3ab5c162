package klein

import (
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/qz"
	"github.com/lastro/lastro/model"
)

// Solve solves m for one value of its Jacobian, listed as m.Entries is. A root is stable when its
// modulus is below m.Options.QZCriterion, which defaults to 1.000001.
func Solve(m *model.Model, jacobian []float64) *Solution {
	s := &Solution{States: appearing(m, model.Lag), Forward: len(appearing(m, model.Lead))}
	n, states := len(m.Variables), len(s.States)
	scale := newScaling(n)
	if !scale.fit(m.Entries, jacobian) {
		s.Status = NotConverged
		return s
	}
	var f [model.Shock + 1]*mat.Dense
	for timing := range f {
		f[timing] = mat.NewDense(n, max(n, len(m.Shocks)), nil)
	}
	for k, e := range m.Entries {
		v := jacobian[k] * scale.equation[e.Equation]
		if e.Timing != model.Shock {
			v *= scale.variable[e.Variable]
		}
		f[e.Timing].Set(e.Equation, e.Variable, v)
	}

	pencil := fullPencil(f[model.Lag], f[model.Current], f[model.Lead], s.States)
	stable, status := decompose(pencil, criterion(m))
	if s.Status = status; status != Determinate {
		return s
	}
	s.setRoots(pencil.Reciprocals(), criterion(m))
	if s.Status = verdict(stable, states); s.Status != Determinate {
		return s
	}
	rule, status := policy(pencil, states)
	if s.Status = status; status != Determinate {
		return s
	}

	// Expectations follow the rule, so (Current + Lead Transition) y = −Shock e.
	response := mat.DenseCopyOf(f[model.Current].Slice(0, n, 0, n))
	for j, state := range s.States {
		for i := range n {
			for k := range n {
				response.Set(i, state, response.At(i, state)+f[model.Lead].At(i, k)*rule.At(j, k))
			}
		}
	}
	var impact mat.Dense
	if impact.Solve(response, f[model.Shock]) != nil {
		s.Status = Singular
		return s
	}
	s.Transition = tabulate(n, states, func(i, j int) float64 {
		return rule.At(j, i) * scale.variable[i] / scale.variable[s.States[j]]
	})
	s.Impact = tabulate(n, len(m.Shocks), func(i, j int) float64 { return -impact.At(i, j) * scale.variable[i] })
	return s
}

// fullPencil writes the model as A k(+1) = B k, for k = (y[states](-1), y).
func fullPencil(lag, current, lead *mat.Dense, states []int) *qz.Pencil {
	n, _ := current.Dims()
	p := qz.New(len(states) + n)
	for j, state := range states {
		p.SetA(j, j, 1)
		p.SetB(j, len(states)+state, 1)
	}
	for i := range n {
		row := len(states) + i
		for j, state := range states {
			p.SetB(row, j, -lag.At(i, state))
		}
		for j := range n {
			p.SetA(row, len(states)+j, lead.At(i, j))
			p.SetB(row, len(states)+j, -current.At(i, j))
		}
	}
	return p
}
