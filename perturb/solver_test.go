package perturb

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/model"
)

// randomModel is linear, with switching lags, leads and means. A second chain moves only a shock's size.
func randomModel(r *rand.Rand) *model.Model {
	n, lead := 1+r.IntN(3), []string{"b", "b(+1)"}[r.IntN(2)]
	text := "varexo e; parameters(c, 2) a b mu; parameters(v, 2) size; parameters c_tp_1_2 c_tp_2_1 v_tp_1_2 v_tp_2_1;\n"
	for _, name := range strings.Fields("a(c,1) a(c,2) b(c,1) b(c,2) mu(c,1) size(v,1) size(v,2)") {
		text += fmt.Sprintf("%s = %v;\n", name, 0.2+1.3*r.Float64())
	}
	for _, name := range strings.Fields("mu(c,2) c_tp_1_2 c_tp_2_1 v_tp_1_2 v_tp_2_1") {
		text += fmt.Sprintf("%s = %v;\n", name, 0.6*r.Float64())
	}
	equations := ""
	for i := range n {
		text += fmt.Sprintf("var y%d;\n", i)
		equations += fmt.Sprintf("y%d = mu + size*e", i)
		for j := range n {
			equations += fmt.Sprintf(" + %v*a*y%d(-1) + %v*%s*y%[2]d(+1)", r.NormFloat64()/float64(1+n), j, r.NormFloat64()/float64(1+n), lead)
		}
		equations += ";\n"
	}
	return parse(text + "model;\n" + equations + "end; shocks; var e = 1; end;")
}

// textbook writes out the method's equations in dense matrices. It returns the largest residual of the
// expected equations at a random z, and the radii from Kronecker products.
func textbook(s *Solution, r *rand.Rand) (residual float64, radii []float64) {
	n, regimes := len(s.Model.Variables), len(s.Rules)
	jacobian := func(i, j int, timing model.Timing) *mat.Dense {
		a := mat.NewDense(n, n, nil)
		for k, e := range s.Model.Entries {
			if e.Timing == timing {
				a.Set(e.Equation, e.Variable, s.Point.Regimes[i].Toward[j].Jacobian[k])
			}
		}
		return a
	}
	transition := func(j int) *mat.Dense {
		t := mat.NewDense(n, n, nil)
		t.Apply(func(v, k int, _ float64) float64 { return s.Rules[j].First[v][k] }, t) // Every variable is a state.
		return t
	}
	big := [2]*mat.Dense{mat.NewDense(regimes*n*n, regimes*n*n, nil), mat.NewDense(regimes*n*n, regimes*n*n, nil)}
	for i := range regimes {
		lag, shock := make([]float64, n), r.NormFloat64()
		for v := range lag {
			lag[v] = r.NormFloat64()
		}
		now, u, sum := follow(s, i, lag, []float64{shock}), mat.NewDense(n, n, nil), make([]float64, n)
		for j, p := range s.Point.Transition[i*regimes:][:regimes] {
			x, next := s.Point.Regimes[i].Toward[j], follow(s, j, now, []float64{0})
			for k, e := range s.Model.Entries {
				value := shock
				if e.Timing != model.Shock {
					value = [][]float64{lag, now, next}[e.Timing][e.Variable] - s.Rules[i].SteadyState[e.Variable]
				}
				sum[e.Equation] += p * x.Jacobian[k] * value
			}
			for v := range sum {
				sum[v] += p * x.Residual[v]
			}
			var term mat.Dense
			term.Mul(jacobian(i, j, model.Lead), transition(j))
			term.Add(&term, jacobian(i, j, model.Current))
			term.Scale(p, &term)
			u.Add(u, &term)
		}
		residual = max(residual, slices.Max(sum), -slices.Min(sum))
		for j, p := range s.Point.Transition[i*regimes:][:regimes] {
			var f mat.Dense
			_ = f.Solve(u, jacobian(i, j, model.Lead))
			for which, a := range []*mat.Dense{transition(j), &f} {
				block := big[which].Slice(i*n*n, (i+1)*n*n, j*n*n, (j+1)*n*n).(*mat.Dense)
				if which == 0 {
					block = big[which].Slice(j*n*n, (j+1)*n*n, i*n*n, (i+1)*n*n).(*mat.Dense)
				}
				block.Kronecker(a, a)
				block.Scale(p, block)
			}
		}
	}
	for _, a := range big {
		var eigen mat.Eigen
		eigen.Factorize(a, mat.EigenNone)
		radii = append(radii, cmplx.Abs(slices.MaxFunc(eigen.Values(nil), func(x, y complex128) int { return int(math.Copysign(1, cmplx.Abs(x)-cmplx.Abs(y))) })))
	}
	return residual, radii
}

// follow applies a regime's first-order rule to the lagged levels.
func follow(s *Solution, regime int, lag, shocks []float64) []float64 {
	rule, z := s.Rules[regime], zOf(s, regime, lag, shocks)
	y := slices.Clone(rule.SteadyState)
	for v := range y {
		for k, c := range rule.First[v] {
			y[v] += c * z[k]
		}
	}
	return y
}

func zOf(s *Solution, regime int, lag, shocks []float64) (z []float64) {
	for _, v := range s.States {
		z = append(z, lag[v]-s.Rules[regime].SteadyState[v])
	}
	return append(append(z, shocks...), 1)
}

func sameRules(t *testing.T, what string, tolerance float64, got, want *Solution) {
	t.Helper()
	for i := range want.Rules {
		within(t, what, tolerance, slices.Concat(got.Rules[i].First...), slices.Concat(want.Rules[i].First...)...)
	}
}

func TestRandomModels(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(1, 2)), map[Status]int{}
	for range 150 {
		m := randomModel(r)
		s, plain := solve(m, 1), must(Solve(m, Options{Iterations: maxIterations}))
		if seen[s.Status]++; plain.Rules != nil && (plain.Stable() || !s.Stable()) {
			wantStatus(t, s, plain.Status)
			sameRules(t, "Newton's method beside the plain iteration", 1e-7, s, plain)
		}
		if s.Rules == nil {
			continue
		}
		residual, want := textbook(s, r)
		within(t, "residual", 1e-8, []float64{residual}, 0)
		within(t, "radii", 1e-8*max(1, slices.Max(want)), radii(s), want...)
		if (want[0] < 1) != s.Stable() || s.Stable() && (want[1] < 1) != (s.Status == Determinate) {
			t.Errorf("got %v with the radii %v", s.Status, want)
		}
	}
	if seen[Determinate] == 0 || seen[Indeterminate] == 0 || seen[Unstable] == 0 || seen[NotFound] == 0 {
		t.Errorf("the models do not cover the verdicts: %v", seen)
	}
}

func TestNewtonLandsWhereIterationDoesOnAmaral(t *testing.T) {
	grid := must(NewGrid(shared(t, "amaral_switching"), Axis{"phi_pi", []float64{0.5, 1, 1.5, 3}}, Axis{"gamma_tau", []float64{0, 0.09, 0.1, 0.125, 0.3}}))
	err := grid.Sweep(t.Context(), Options{}, func(c Cell) error {
		plain := must(SolveAt(c.Solution.Model, c.Solution.Point, Options{Iterations: maxIterations}))
		if plain.Rules != nil && plain.Status != c.Solution.Status {
			return fmt.Errorf("at %v: got %v, and by iteration %v", c.Values, c.Solution.Status, plain.Status)
		}
		sameRules(t, fmt.Sprint(c.Values), 1e-8, c.Solution, plain)
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestSolverDependsOnThePointAloneAndDoesNotAllocate(t *testing.T) {
	m := must(own("keynesian").Varying("psi_pol_1", "psi_pol_2"))
	e, s := must(m.NewRegimeEvaluator(1)), NewSolver(m)
	rule := func(theta ...float64) []float64 {
		status := s.Solve(must(e.At(theta)))
		return append(slices.Clone(s.Rule(1, 0)), float64(status))
	}
	want := rule(3.1, 0.9)
	for _, theta := range [][]float64{{2, 2}, {3.1, 0.7}, {0.5, 0.4}, {3.1, 0.9}} {
		point := must(e.At(theta))
		if allocations := testing.AllocsPerRun(2, func() { s.Solve(point) }); allocations > 0 {
			t.Errorf("at %v, Solve allocates %v times", theta, allocations)
		}
		within(t, "after another point", 0, rule(3.1, 0.9), want...)
	}
}

const twoStates = "varexo e; parameters(c, 2) a; parameters c_tp_1_2 c_tp_2_1; c_tp_1_2 = 0.1; c_tp_2_1 = 0.3; shocks; var e = 1; end;\n"

// The expected values are worked by hand.
func TestSmallModels(t *testing.T) {
	s := solve(parse(twoStates+"var y; a(c,1) = 1; a(c,2) = 2; model; a*y = 1 + e; end;"), 2)
	within(t, "no states and no leads", 1e-15, coefficient(s, "y", "e"), 1, 0.5)

	s = solve(parse(twoStates+"var y; a(c,1) = 0.5; a(c,2) = 1.1; model; y = a*y(-1) + e; end;"), 1)
	wantStatus(t, s, Determinate) // although regime 2 alone explodes
	trace, determinant := 0.9*0.25+0.7*1.21, 0.6*0.25*1.21
	within(t, "no leads", 1e-12, radii(s), (trace+math.Sqrt(trace*trace-4*determinant))/2, 0)

	// q_i = 1 + Σ_j P_ij a_j q_j.
	s = solve(parse(twoStates+"var q; a(c,1) = 0.5; a(c,2) = 0.9; model; q = 1 + a(+1)*q(+1) + e; end;"), 1)
	determinant = 0.55*0.37 - 0.09*0.15
	within(t, "next period's value", 1e-12, append(follow(s, 0, nil, []float64{0}), follow(s, 1, nil, []float64{0})...), 0.46/determinant, 0.70/determinant)

	// The current variables' matrix is singular, so the plain iteration starts from its pseudoinverse.
	m := parse(twoStates + "var x k u; a(c,1) = 0.5; a(c,2) = 0.8; model; x = a*x(-1) + e; u = k(-1); u(+1) = x(+1); end;")
	for _, limit := range []int{0, 100} {
		within(t, "k, which is E x(+1)", 1e-12, coefficient(must(Solve(m, Options{Iterations: limit})), "k", "e"), 0.53, 0.71)
	}
	wantStatus(t, solve(parse(twoStates+"var x y; a(c,1) = 0.5; a(c,2) = 0.8; model; x + y = e; a*x + a*y = a*e; end;"), 1), Singular)
}

func TestUnitsDoNotMatter(t *testing.T) {
	text := string(own("keynesian").Source())
	scaled := strings.NewReplacer("share*Y/", "share*(Y/1e9)/", "Y(+1)", "(Y(+1)/1e9)", "share*Y +", "share*Y/1e9 +", "Y = (eta", "Y = 1e9*(eta").Replace(text)
	s, want := solve(parse(scaled), 2), solve(parse(text), 2)
	wantStatus(t, s, Determinate)
	within(t, "radii", 1e-10, radii(s), radii(want)...)
	within(t, "Pi on R, R", 1e-10, coefficient(s, "Pi", "R", "R"), coefficient(want, "Pi", "R", "R")...)
	within(t, "sd", 1e-13, must(s.Moments()).Std[1:], must(want.Moments()).Std[1:]...)
}

// q is E x(+1)², a quadratic, so with the gap term the second order is exact.
func TestSecondOrderIsExactForAQuadratic(t *testing.T) {
	s := solve(parse(twoStates+"var x q; a(c,1) = 1; a(c,2) = -2; model; x = a + 0.5*x(-1) + e; q = x(+1)^2; end;"), 2)
	r := must(s.NewSimulator(Simulation{Paths: 1, Periods: 50}))
	must(r.Path(t.Context(), 0, func(p *Period) {
		want, row := 1.0, s.Point.Transition[2*p.Regime:]
		for j, mu := range []float64{1, -2} {
			next := mu + 0.5*p.Y[0]
			want += row[j] * next * next
		}
		within(t, "q", 1e-12, p.Y[1:], want)
	}))
	m := must(s.Moments())
	within(t, "mean of q", 1e-12, m.Mean[1:], m.Mean[0]*m.Mean[0]+m.Std[0]*m.Std[0])
}

func TestBeliefs(t *testing.T) {
	got := must(Solve(own("fisher"), Options{Beliefs: []Belief{{"pol", 1, 2, 0.6}}}))
	sameRules(t, "as if it were true", 1e-12, got, solve(with(own("fisher"), "pol_tp_1_2", 0.6), 1))
	within(t, "time in each regime", 1e-15, must(got.Moments()).Time, 0.2, 0.8)
	_, err := Solve(own("fisher"), Options{Beliefs: []Belief{{"pol", 1, 2, 1.1}}})
	wantError(t, err, "the belief that pol_tp_1_2 is 1.1")
	_, err = Solve(own("fisher"), Options{Beliefs: []Belief{{"pol", 1, 3, 0.1}}})
	wantError(t, err, "has no probability pol_tp_1_3")
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		twoStates + "var x q; a(c,1) = 1; a(c,2) = 2; model; x = a + e; q = x(+2)^2; end;":           "equation 2 is not linear in leads of more than one period",
		"var x; varexo e; model; x = exp(e); end; initval; x = 1; end; stoch_simul(loglinear);":      "loglinear is for first order only",
		"var x y; varexo e; model; x = e; y = x^1.5; end;":                                           "a second derivative of equation 2 (m.mod:1) is",
		"var x; varexo e u; model; x = e + u; end; shocks; var e = 1; var u = 1; var e, u = 2; end;": "not positive semidefinite",
	} {
		_, err := Solve(parse(text), Options{Order: 2})
		wantError(t, err, want)
	}
}

func TestSweepIsSet(t *testing.T) {
	m := own("keynesian")
	grid := must(NewGrid(m, Axis{"psi_pol_2", []float64{0.7, 1.2}}, Axis{"pol_tp_1_2", []float64{0.3, 2}}, Axis{"stderr_e", []float64{3}}))
	cells := make([]Cell, grid.Cells)
	if err := grid.Sweep(t.Context(), Options{Order: 2}, func(c Cell) error { cells[c.Index] = c; return nil }); err != nil {
		t.Fatal(err)
	}
	want := solve(with(with(with(own("keynesian"), "psi_pol_2", 1.2), "pol_tp_1_2", 0.3), "stderr_e", 3), 2)
	within(t, "means", 1e-13, must(cells[2].Solution.Moments()).Mean, must(want.Moments()).Mean...)
	wantError(t, cells[3].Err, "pol_tp_1_2 is 2")
	sameRules(t, "the model itself afterwards", 0, solve(m, 1), solve(own("keynesian"), 1))
	_, err := NewGrid(m, Axis{"stderr_e", []float64{-1}})
	wantError(t, err, "stderr_e cannot be -1")
}
