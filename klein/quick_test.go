package klein

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/model"
)

// twins returns a solver that tries the quick method at any size, and one that never does.
func twins(m *model.Model, limit float64) (quick, byQZ *Solver) {
	quick, byQZ = NewSolver(m, limit), NewSolver(m, limit)
	if byQZ.quick = nil; quick.lagged > 0 && len(quick.forward) > 0 {
		quick.quick = newQuick(quick.lagged, len(quick.forward), quick.drivers.Rows)
	}
	return quick, byQZ
}

// agree holds the quick method to the QZ, and reports whether it did without the QZ.
func agree(t *testing.T, name string, m *model.Model, jacobian, unit []float64, limit float64) (Status, bool) {
	t.Helper()
	quick, byQZ := twins(m, limit)
	status, want := quick.Solve(jacobian), byQZ.Solve(jacobian)
	alone := status == Determinate && !quick.decomposed
	got, reference := quick.Solution(), byQZ.Solution()
	if status != want || got.Unstable != reference.Unstable || !slices.EqualFunc(got.Eigenvalues, reference.Eigenvalues, sameModulus) {
		t.Errorf("%s: %v with roots %.3g, want %v with %.3g", name, status, got.Eigenvalues, want, reference.Eigenvalues)
	} else if status == Determinate {
		a, b := inUnits(got, unit), inUnits(reference, unit)
		if a.Sub(a, b); !(mat.Norm(a, 2) <= 1e-9*mat.Norm(b, 2)) {
			t.Errorf("%s: the solutions differ by %g in %g", name, mat.Norm(a, 2), mat.Norm(b, 2))
		}
	}
	return status, alone
}

func sameModulus(a, b complex128) bool {
	return math.Abs(math.Atan(cmplx.Abs(a))-math.Atan(cmplx.Abs(b))) < 1e-6
}

// withRootsTimes returns the Jacobian of the model whose roots are all factor times as large.
func withRootsTimes(factor float64, m *model.Model, jacobian []float64) []float64 {
	moved := slices.Clone(jacobian)
	for k, e := range m.Entries {
		moved[k] *= [...]float64{model.Lag: factor, model.Current: 1, model.Lead: 1 / factor, model.Shock: 1}[e.Timing]
	}
	return moved
}

func TestQuickMethodAgreesWithTheQZ(t *testing.T) {
	var determinate, alone int
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 3))
		m, jacobian, unit := randomModelOf(r, 10+r.IntN(50), float64(seed%2*4))
		restore := linalg.Use(linalg.Supported()[int(seed/2)%len(linalg.Supported())])
		status, quick := agree(t, fmt.Sprint("seed ", seed), m, jacobian, unit, 0)
		restore()
		if status == Determinate {
			determinate++
		}
		if quick {
			alone++
		}
	}
	if determinate < 200 || alone < determinate*9/10 {
		t.Errorf("%d determinate models, of which the quick method solved %d", determinate, alone)
	}
}

// The last stable root, or the first unstable one, is put at a known distance to either side of the limit.
func TestQuickMethodNearTheLimit(t *testing.T) {
	var seen [NotConverged + 1]int
	var unitRoots int
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 4))
		m, jacobian, unit := randomModelOf(r, 10+r.IntN(20), 0)
		s := Solve(m, jacobian)
		states := len(s.States)
		if s.Status != Determinate || states == 0 || s.Forward == 0 {
			continue
		}
		stable, unstable := cmplx.Abs(s.Eigenvalues[states-1]), cmplx.Abs(s.Eigenvalues[states])
		if stable < 0.1 || unstable > 10 || unstable < 1.05*stable {
			continue
		}
		limit := []float64{1 + 1e-6, 1 - 1e-6, 1.01}[seed%3]
		for _, distance := range []float64{1e-2, 1e-4, 1e-6, 1e-8, 1e-11, 1e-15, -1e-15, -1e-11, -1e-8, -1e-6, -1e-4, -1e-2} {
			for _, root := range []float64{stable, unstable} {
				name := fmt.Sprintf("seed %d, root %.3g at %g", seed, root, distance)
				status, alone := agree(t, name, m, withRootsTimes(limit*(1+distance)/root, m, jacobian), unit, limit)
				seen[status]++
				if want := (root == stable) == (distance < 0); math.Abs(distance) >= 1e-8 && want != (status == Determinate) {
					t.Errorf("%s: %v", name, status)
				}
				// An exogenous root is read off its equation, and leaves no doubt.
				if alone && root == unstable && distance <= 1e-8 {
					t.Errorf("%s: the QZ was not asked", name)
				}
				if alone && root == stable && distance == -1e-6 {
					unitRoots++
				}
			}
		}
	}
	if slices.Min(seen[:NoStableSolution+1]) < 100 || unitRoots < 30 {
		t.Errorf("statuses seen: %v; unit roots solved quickly: %d", seen, unitRoots)
	}
}

// Each status follows from the roots, which can be read off the equations.
func TestQuickMethodOnHardCases(t *testing.T) {
	for _, c := range []struct {
		name, equations string
		want            Status
		alone           bool
	}{
		{"debt that only inflation can hold", "k = 1.01*k(-1) - x + e; x(+1) = 0.5*x;", Determinate, true},
		{"no current value", "k(+1) = 0.25*k(-1) + 2*x; x = k(+1) - 2*k + 0.5*k(-1) + 0.25*x + e;", Determinate, true},
		{"a unit root", "k = k(-1) + x; x = 0.5*x(+1) + e;", Determinate, true},
		{"a root just inside", "k = 1.00000099*k(-1) + x; x = 0.5*x(+1) + e;", Determinate, false},
		{"a root just outside", "k = 1.00000101*k(-1) + x; x = 0.5*x(+1) + e;", NoStableSolution, false},
		{"roots close on both sides", "k = k(-1) + x; x = 0.99999*x(+1) + e;", Determinate, false},
		{"a unit root ahead", "k = 0.5*k(-1) + x; x = x(+1) + e;", Indeterminate, false},
		{"no means to offset", "k = 2*k(-1) + 1e-30*x + e; x = 2*x(+1);", RankFailure, false},
		{"almost no means", "k = 2*k(-1) + 1e-12*x + e; x = 2*x(+1);", RankFailure, false},
		{"a repeated equation", "k + x = 0.5*k(-1) + 0.3*x(+1) + e; 3*k + 3*x = 1.5*k(-1) + 0.9*x(+1) + 3*e;", Singular, false},
	} {
		m, jacobian := calibrated("var k x; varexo e; model(linear); " + c.equations + " end;")
		if status, alone := agree(t, c.name, m, jacobian, []float64{1, 1}, 0); status != c.want || alone != c.alone {
			t.Errorf("%s: %v, without the QZ %v; want %v, %v", c.name, status, alone, c.want, c.alone)
		}
	}
}

func BenchmarkSolver(b *testing.B) {
	m, err := model.Load("../bench/large/two_countries.mod")
	if err != nil {
		b.Fatal(err)
	}
	at, err := m.Calibrated()
	if err != nil {
		b.Fatal(err)
	}
	quick, byQZ := twins(m, 0)
	for i, s := range []*Solver{quick, byQZ} {
		b.Run([]string{"doubling", "qz"}[i], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s.Solve(at.Jacobian)
			}
		})
	}
}
