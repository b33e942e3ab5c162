package perturb

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/sylvester"
	"github.com/lastro/lastro/model"
)

// secondOrder solves, in scaled variables,
//
//	U_i X_i + Σ_j P_ij [Ap_ij X_j (J_ij ⊗ J_ij + E) + H_ij (V_ij ⊗ V_ij + risk)] = 0.
//
// J_ij gives next period's z from this one's, E adds the variance of its shocks, and V_ij gives the
// equations' arguments from z. A row of X is held as the nz × nz matrix of one variable's second derivatives.
type secondOrder struct {
	*Solver
	model  *model.Model
	ns, nf int
	first  []linalg.Matrix // [T_i R_i c_i], by variable
	direct []linalg.Matrix // X_i if every X_j were zero, by position
	ahead  linalg.Matrix   // the forward variables' rows of X, by regime, as far as they are known
}

// solveSecond returns X by regime and variable, in the model's units, or nil if it is not determined.
func (s *Solver) solveSecond(m *model.Model) [][][]float64 {
	o := &secondOrder{Solver: s, model: m, ns: len(s.states), nf: len(s.forward), ahead: linalg.New(s.regimes()*len(s.forward), s.nz*s.nz)}
	for i := range s.solved {
		o.first = append(o.first, linalg.New(s.n, s.nz))
		for v, position := range s.position {
			negate(o.first[i].Row(v), s.solved[i].Row(position)[s.atZ:])
		}
	}
	for i := range s.solved {
		o.direct = append(o.direct, o.curvature(i))
	}
	if !o.solveAhead() {
		return nil
	}
	all := make([][][]float64, s.regimes())
	for i := range all {
		x := o.implied(i)
		for v, position := range s.position {
			row := x.Row(position)
			for k := range s.nz {
				for l := k; l < s.nz; l++ {
					value := (row[k*s.nz+l]+row[l*s.nz+k])/2*s.unit[v]/(s.unitOfZ(k)*s.unitOfZ(l)) + 0
					row[k*s.nz+l], row[l*s.nz+k] = value, value
				}
			}
			all[i] = append(all[i], row)
		}
	}
	return all
}

// next returns J_ij's rows for the states, and for the 1 below them. Its rows for the shocks are zero.
func (o *secondOrder) next(i, j int) linalg.Matrix {
	next := linalg.New(o.ns+1, o.nz)
	for k, v := range o.states {
		copy(next.Row(k), o.first[i].Row(v))
		next.Row(k)[o.nz-1] -= o.gap(v, i, j)
	}
	next.Set(o.ns, o.nz-1, 1)
	return next
}

// inZ is the place in z of row k of next.
func (o *secondOrder) inZ(k int) int {
	if k == o.ns {
		return o.nz - 1
	}
	return k
}

// curvature returns -U_i⁻¹ Σ_j P_ij H_ij (V_ij ⊗ V_ij + risk).
func (o *secondOrder) curvature(i int) linalg.Matrix {
	nz := o.nz
	sum, identity := linalg.New(o.n, nz*nz), linalg.New(nz, nz)
	identity.Identity()
	for j, p := range o.row(i) {
		if p == 0 {
			continue
		}
		leads := o.leads(i, j)
		argument := func(a model.Argument) []float64 {
			switch a.Timing {
			case model.Lag:
				return identity.Row(o.state(a.Variable))
			case model.Current:
				return o.first[i].Row(a.Variable)
			case model.Lead:
				return leads.Row(a.Variable)
			default:
				return identity.Row(o.ns + a.Variable)
			}
		}
		for k, e := range o.point.HessianEntries {
			h := p * o.point.Regimes[i].Toward[j].Hessian[k] * o.weight[e.Equation] * o.unitOf(e.By[0]) * o.unitOf(e.By[1])
			if e.By[0] != e.By[1] {
				h *= 2 // for the other order too; symmetrise shares it out
			}
			row, second := sum.Row(e.Equation), argument(e.By[1])
			for l, first := range argument(e.By[0]) {
				if first != 0 && h != 0 {
					floats.AddScaled(row[l*nz:][:nz], h*first, second)
				}
			}
			if e.By[0].Timing == model.Lead && e.By[1].Timing == model.Lead {
				row[nz*nz-1] += h * o.surprise(j, e.By[0].Variable, e.By[1].Variable)
			}
		}
	}
	for equation := range o.n {
		square := linalg.Matrix{Rows: nz, Cols: nz, Stride: nz, Data: sum.Row(equation)}
		square.Symmetrize()
	}
	u, both := o.newMatrix(o.regimes()), linalg.New(o.n, o.atZ+o.n)
	o.expect(&u, i)
	for row := range o.n {
		copy(both.Row(row), u.Row(row)[:o.n])
		both.Set(row, o.atZ+row, 1)
	}
	both.Reduce(o.n)
	inverse, direct := both.Block(0, o.atZ, o.n, o.n), linalg.New(o.n, nz*nz)
	direct.AddMul(nil, -1, &inverse, &sum)
	return direct
}

// leads returns each variable's expected value in next regime j, less regime i's steady state, by z.
func (o *secondOrder) leads(i, j int) linalg.Matrix {
	leads, next := linalg.New(o.n, o.nz), o.next(i, j)
	onStates, states := o.first[j].Block(0, 0, o.n, o.ns), next.Block(0, 0, o.ns, o.nz)
	leads.Mul(&onStates, &states)
	for v := range o.n {
		if leads.Row(v)[o.nz-1] += o.first[j].At(v, o.nz-1); o.gapTerm {
			leads.Row(v)[o.nz-1] += o.gap(v, i, j)
		}
	}
	return leads
}

// surprise is the covariance of two leads' forecast errors in next regime j. Those of more than one
// period have an error for each.
func (o *secondOrder) surprise(j, a, b int) (sum float64) {
	shocks := o.nz - 1 - o.ns
	for unit := o.unit[a] * o.unit[b]; a >= 0 && b >= 0; a, b = o.model.Foresees(a), o.model.Foresees(b) {
		for k, r := range o.unscaled[j].Row(a)[o.ns:][:shocks] {
			sum += r * floats.Dot(o.point.ShockCov[k*shocks:][:shocks], o.unscaled[j].Row(b)[o.ns:][:shocks]) / unit
		}
	}
	return sum
}

// implied returns X_i, by position, given ahead.
func (o *secondOrder) implied(i int) linalg.Matrix {
	nz, ns, shocks := o.nz, o.ns, o.nz-1-o.ns
	expected, x := linalg.New(o.ahead.Rows, nz*nz), linalg.New(o.n, nz*nz)
	inner, half, whole := linalg.New(ns+1, ns+1), linalg.New(ns+1, nz), linalg.New(nz, nz)
	for j, p := range o.row(i) {
		next := o.next(i, j)
		for row := j * o.nf; row < (j+1)*o.nf && p != 0; row++ {
			from, to := o.ahead.Row(row), expected.Row(row)
			for k := range ns + 1 {
				copy(inner.Row(k), from[o.inZ(k)*nz:][:ns])
				inner.Set(k, ns, from[o.inZ(k)*nz+nz-1])
			}
			half.Mul(&inner, &next)
			whole.MulT(&next, &half)
			for k := range nz {
				copy(to[k*nz:], whole.Row(k))
			}
			for k := range shocks {
				to[nz*nz-1] += floats.Dot(from[(ns+k)*nz+ns:][:shocks], o.point.ShockCov[k*shocks:][:shocks])
			}
		}
	}
	f := o.solved[i].Block(0, o.atLeads, o.n, o.ahead.Rows)
	x.AddMul(&o.direct[i], -1, &f, &expected)
	return x
}

// solveAhead fills ahead one block at a time, since each depends on itself and on those before it:
// the states with each other, then with the 1, then the 1 with itself, which takes in the shocks' block.
func (o *secondOrder) solveAhead() bool {
	nz := o.nz
	var squares, slopes []int
	for k := range o.ns {
		for l := range o.ns {
			squares = append(squares, k*nz+l)
		}
		slopes = append(slopes, k*nz+nz-1)
	}
	blocks := [...]struct {
		columns []int
		solve   func(d []float64) bool
	}{
		{squares, func(d []float64) bool { return o.sylvester(2).Solve(d, 1e-8, 2) }},
		{slopes, func(d []float64) bool { return o.sylvester(1).Solve(d, 1e-8, 2) }},
		{[]int{nz*nz - 1}, o.solveConstants},
	}
	for stage, block := range blocks {
		known := o.direct
		if stage > 0 {
			known = nil
			for i := range o.direct {
				known = append(known, o.implied(i))
			}
		}
		var d []float64
		for row := range o.ahead.Rows {
			from := known[row/o.nf].Row(o.position[o.forward[row%o.nf]])
			for _, column := range block.columns {
				d = append(d, from[column])
			}
			for k := o.ns; k < nz-1 && stage == 1; k++ { // the shocks' block follows from the states'
				copy(o.ahead.Row(row)[k*nz+o.ns:], from[k*nz+o.ns:k*nz+nz-1])
			}
		}
		if slices.ContainsFunc(d, func(v float64) bool { return v != 0 }) && !block.solve(d) {
			return false
		}
		for k, v := range d {
			row, column := o.ahead.Row(k/len(block.columns)), block.columns[k%len(block.columns)]
			if row[column] = v; stage == 1 {
				row[(nz-1)*nz+column/nz] = v
			}
		}
	}
	return true
}

// sylvester returns the map from X to -Σ_j P_ij F_ij X_j T_i^⊗power, on the forward variables.
func (o *secondOrder) sylvester(power int) *sylvester.Operator {
	op := sylvester.New(o.regimes(), o.nf, o.ns, power)
	for row := range op.Mix.Rows {
		negate(op.Mix.Row(row), o.forwardRow(row)[o.atLeads:])
	}
	for i := range op.Right {
		for k, v := range o.states {
			copy(op.Right[i].Row(k), o.first[i].Row(v))
		}
	}
	return op
}
