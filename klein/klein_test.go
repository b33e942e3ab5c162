package klein

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

func calibrated(source string) (*model.Model, []float64) {
	m, err := model.LoadFS(fstest.MapFS{"m.mod": {Data: []byte(source)}}, "m.mod")
	if err != nil {
		panic(err)
	}
	at, err := m.Calibrated()
	if err != nil {
		panic(err)
	}
	return m, at.Jacobian
}

func bothWays(m *model.Model, jacobian []float64) []*Solution {
	solver := NewSolver(m, 0)
	solver.Solve(jacobian)
	return []*Solution{Solve(m, jacobian), solver.Solution()}
}

// Each status follows from the roots, which can be read off the equations.
func TestEachFailureHasItsOwnStatus(t *testing.T) {
	for _, c := range []struct {
		equations string
		want      Status
	}{
		{"k = 0.5*k(-1) + e; x = 0.5*x(+1) + k;", Determinate},
		{"k = k(-1) + e; x = 0.5*x(+1) + k;", Determinate},
		{"k = e; x = 2*k;", Determinate},
		{"k = 0.5*k(-1) + e; x = 2*x(+1) + k;", Indeterminate},
		{"k = 2*k(-1) + e; x = 0.5*x(+1);", NoStableSolution},
		{"k = 2*k(-1) + x + e; x = 0.5*x(+1);", NoStableSolution},
		{"k = 2*k(-1) + e; x = 2*x(+1);", RankFailure},
		{"k + x = 0.5*k(-1) + e; 2*k + 2*x = k(-1) + 2*e;", Singular},
		{"k + x = e; 3*k + 3*x = e;", Singular},
	} {
		for way, s := range bothWays(calibrated("var k x; varexo e; model(linear); " + c.equations + " end;")) {
			if s.Status != c.want {
				t.Errorf("%s (way %d): %v, want %v", c.equations, way, s.Status, c.want)
			}
		}
	}
}

// The expected responses are the undetermined coefficients of the three-equation model (Galí, 2008, chapter 3).
func TestNewKeynesianClosedForm(t *testing.T) {
	const beta, kappa, phi, rho = 0.99, 0.2, 1.5, 0.6
	lambda := 1 / ((1-beta*rho)*(1-rho) + kappa*(phi-rho))
	want := []float64{-(1 - beta*rho) * lambda, -kappa * lambda, 1 - phi*kappa*lambda, 1}
	for way, s := range bothWays(calibrated(`var x pi i v; varexo e; model(linear);
		x = x(+1) - i + pi(+1); pi = 0.99*pi(+1) + 0.2*x; i = 1.5*pi + v; v = 0.6*v(-1) + e; end;`)) {
		for i, w := range want {
			if math.Abs(s.Impact.At(i, 0)-w)+math.Abs(s.Transition.At(i, 0)-rho*w) > 1e-13 {
				t.Errorf("way %d, variable %d: impact %v and transition %v, want %v and %v", way, i, s.Impact.At(i, 0), s.Transition.At(i, 0), w, rho*w)
			}
		}
	}
}

// randomModel mixes exogenous, static, backward, forward and two-sided variables, in units that
// differ by up to spread orders of magnitude.
func randomModel(r *rand.Rand, spread float64) (m *model.Model, jacobian, unit []float64) {
	return randomModelOf(r, 1+r.IntN(25), spread)
}

func randomModelOf(r *rand.Rand, n int, spread float64) (m *model.Model, jacobian, unit []float64) {
	shocks := 1 + r.IntN(4)
	exogenous := r.IntN(n/2 + 1)
	m = &model.Model{Variables: make([]model.Symbol, n), Declared: n, Shocks: make([]model.Symbol, shocks)}
	order, kinds := r.Perm(n), make([]int, n)
	unit = make([]float64, n)
	for v := range n {
		kinds[v], unit[v] = r.IntN(4), math.Pow(10, spread*(r.Float64()-0.5))
	}
	for equation, v := range r.Perm(n) {
		size := math.Pow(10, spread*(r.Float64()-0.5))
		add := func(v int, timing model.Timing, value float64) {
			if timing != model.Shock {
				value, v = value/unit[order[v]], order[v]
			}
			m.Entries = append(m.Entries, model.Entry{Equation: equation, Variable: v, Timing: timing})
			jacobian = append(jacobian, size*value)
		}
		add(v, model.Current, 1)
		add(r.IntN(shocks), model.Shock, r.NormFloat64())
		for other := range n {
			if v < exogenous && other > v {
				break
			}
			for timing, allowed := range []bool{kinds[other]&1 != 0, other != v, kinds[other]&2 != 0 && v >= exogenous} {
				if allowed && (other == v || r.IntN(n) < 2) {
					add(other, model.Timing(timing), 0.35*r.NormFloat64())
				}
			}
		}
	}
	return m, jacobian, unit
}

// residual puts the solution into the equations, and returns the worst error relative to their terms.
func residual(m *model.Model, jacobian []float64, s *Solution) float64 {
	n, states := len(m.Variables), len(s.States)
	worst := 0.0
	for input := range states + len(m.Shocks) {
		var values [model.Shock + 1]*mat.VecDense
		for timing := range values {
			values[timing] = mat.NewVecDense(max(n, len(m.Shocks)), nil)
		}
		if input < states {
			values[model.Lag].SetVec(s.States[input], 1)
			values[model.Current].CopyVec(s.Transition.ColView(input))
		} else {
			values[model.Shock].SetVec(input-states, 1)
			values[model.Current].CopyVec(s.Impact.ColView(input - states))
		}
		for j, v := range s.States {
			for i := range n {
				values[model.Lead].SetVec(i, values[model.Lead].AtVec(i)+s.Transition.At(i, j)*values[model.Current].AtVec(v))
			}
		}
		sums, gross := make([]float64, n), 1.0
		for k, e := range m.Entries {
			term := jacobian[k] * values[e.Timing].AtVec(e.Variable)
			sums[e.Equation] += term
			gross = max(gross, math.Abs(term))
		}
		worst = max(worst, slices.Max(sums)/gross, -slices.Min(sums)/gross)
	}
	return worst
}

func inUnits(s *Solution, unit []float64) *mat.Dense {
	n, shocks := s.Impact.Dims()
	return tabulate(n, shocks+len(s.States), func(i, j int) float64 {
		if j < shocks {
			return s.Impact.At(i, j) / unit[i]
		}
		return s.Transition.At(i, j-shocks) * unit[s.States[j-shocks]] / unit[i]
	})
}

func TestSolverAgreesWithFullPencilAndSolvesTheEquations(t *testing.T) {
	var seen [NotConverged + 1]int
	for seed := range uint64(1500) {
		spread := float64(seed % 2 * 4)
		m, jacobian, unit := randomModel(rand.New(rand.NewPCG(seed, 1)), spread)
		restore := linalg.Use(linalg.Supported()[int(seed/2)%len(linalg.Supported())])
		both := bothWays(m, jacobian)
		restore()
		plain, fast := both[0], both[1]
		seen[plain.Status]++
		if fast.Status != plain.Status || fast.Unstable != plain.Unstable || len(fast.Eigenvalues) != len(plain.Eigenvalues) {
			t.Errorf("seed %d: %v with %d unstable roots, want %v with %d", seed, fast.Status, fast.Unstable, plain.Status, plain.Unstable)
			continue
		}
		for i, root := range plain.Eigenvalues {
			if size := cmplx.Abs(root); size > 0.1 && size < 10 && math.Abs(cmplx.Abs(fast.Eigenvalues[i])-size) > 1e-6 {
				t.Errorf("seed %d: root %v, want %v", seed, fast.Eigenvalues[i], root)
			}
		}
		if plain.Status != Determinate {
			continue
		}
		if !mat.EqualApprox(inUnits(fast, unit), inUnits(plain, unit), 1e-7) {
			t.Errorf("seed %d: the two solutions differ", seed)
		}
		if worst := max(residual(m, jacobian, plain), residual(m, jacobian, fast)); spread == 0 && !(worst < 1e-10) {
			t.Errorf("seed %d: residual %g", seed, worst)
		}
	}
	if slices.Min(seen[:RankFailure+1]) == 0 {
		t.Errorf("statuses seen: %v; the cases should cover the first four", seen)
	}
}

func TestSolverRecoversFromABadJacobianWithoutAllocating(t *testing.T) {
	for seed := range uint64(200) {
		m, jacobian, _ := randomModelOf(rand.New(rand.NewPCG(seed, 2)), 1+int(seed%40), 0)
		solver := NewSolver(m, 0)
		want := solver.Solve(jacobian)
		rule := slices.Clone(solver.Rule(0))
		for _, bad := range []float64{math.NaN(), 1e308, 1e-308, 0} {
			spoilt := slices.Clone(jacobian)
			spoilt[0], spoilt[len(spoilt)-1] = bad, bad
			if status := solver.Solve(spoilt); math.IsNaN(bad) && status != NotConverged {
				t.Errorf("seed %d: a NaN gave %v", seed, status)
			}
		}
		solver.Solve(withRootsTimes(30, m, jacobian))
		solver.Solve(withRootsTimes(0.03, m, jacobian))
		var got Status
		allocs := testing.AllocsPerRun(1, func() { got = solver.Solve(jacobian) })
		if allocs > 0 || got != want || got == Determinate && !slices.Equal(rule, solver.Rule(0)) {
			t.Errorf("seed %d: %v allocations; %v %v after %v %v", seed, allocs, got, solver.Rule(0), want, rule)
		}
	}
}
