package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/kalman"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/mcmc"
	"github.com/lastro/lastro/model"
)

// adjoint is one goroutine's memory for the gradient. It evaluates the density, and then takes the
// derivatives back through the same stages: filter, solution, and model.
type adjoint struct {
	*workspace
	ofFilter   *kalman.Adjoint
	ofSolution *klein.Adjoint
	ofModel    *model.Adjoint

	// The rows of [A; C] and [B; D] are those of the states, then the observables. [B; D] begins with
	// RL, for their impact R and the shocks' factor L.
	variables                     []int
	impact, byImpact, byProduct   linalg.Matrix // R, and the derivatives by R and RL
	factorTransposed, byOneFactor linalg.Matrix // L', and the derivatives by L, in one episode
	byFactors                     factors
	onVariances                   []float64 // nil without the endogenous prior
}

func (p *Posterior) newAdjoint() *adjoint {
	w := p.newWorkspace()
	ofFilter, err := w.filter.NewAdjoint(w.system)
	if err != nil {
		panic(err) // NoGradient has checked the start.
	}
	variables := slices.Concat(w.solver.States(), p.model.Observed)
	n, k := len(variables), len(p.model.Shocks)
	a := &adjoint{
		workspace: w, ofFilter: ofFilter, ofSolution: w.solver.NewAdjoint(), ofModel: w.evaluator.NewAdjoint(), variables: variables,
		impact: linalg.New(n, k), byImpact: linalg.New(n, k), byProduct: linalg.New(n, k),
		factorTransposed: linalg.New(k, k), byOneFactor: linalg.New(k, k), byFactors: newFactors(p.model),
	}
	if w.variances != nil {
		a.onVariances = make([]float64, len(p.model.Observed))
	}
	return a
}

// differentiate is the function that mcmc.Target.NewGradient returns.
func (a *adjoint) differentiate(theta, gradient []float64) (mcmc.Density, bool) {
	d := a.density(a.workspace, theta)
	if d.Rejected != 0 {
		return d, false
	}
	if a.variances != nil {
		a.variances.slopes(a.onVariances)
	}
	by, err := a.ofFilter.Derivatives(a.system, a.onVariances)
	if err != nil {
		return d, false
	}
	a.throughLevels(by)
	a.throughSystem(by)
	for i, x := range theta {
		if gradient[i] = 0; a.model.Estimated[i].HasPrior {
			gradient[i] = a.model.Estimated[i].Prior.LogPDFSlope(x)
		}
	}
	// Both run whatever the first reports, as they clear the derivatives for the next call.
	regular := a.ofSolution.Reverse(a.ofModel.By.Jacobian, a.ofModel.Point().Jacobian)
	smooth := a.ofModel.Reverse(gradient)
	return d, regular && smooth && math.Abs(floats.Sum(gradient)) <= math.MaxFloat64
}

// throughLevels undoes level.
func (a *adjoint) throughLevels(by *kalman.Derivatives) {
	if !a.model.Options.Prefilter {
		copy(a.ofModel.By.Mean, by.Constant)
	}
	floats.AddScaledTo(a.ofModel.By.Trend, by.Slope, a.trendStart(), by.Constant)
}

// throughSystem undoes what solve makes of the rules and the covariances.
func (a *adjoint) throughSystem(by *kalman.Derivatives) {
	m, n := a.model, len(a.solver.States())
	for i, v := range a.variables {
		copy(a.impact.Row(i), a.solver.Rule(v)[n:])
	}
	a.byImpact.Zero()
	clear(a.byFactors.shocks)
	clear(a.byFactors.errors)
	a.throughImpact(by.B, by.D, nil)
	for i, e := range by.Episodes {
		a.throughImpact(e.B, e.D, &a.episodes[i])
	}
	for i, v := range a.variables {
		byRule := a.ofSolution.ByRule(v)
		if n > 0 {
			floats.Add(byRule[:n], stackedRow(by.A, by.C, i, n))
		}
		floats.Add(byRule[n:], a.byImpact.Row(i))
	}
	linalg.ReverseCholesky(a.ofModel.By.ShockCov, a.byFactors.shocks, a.shocks, len(m.Shocks))
	if len(m.MeasurementErrors) > 0 {
		linalg.ReverseCholesky(a.ofModel.By.ErrorCov, a.byFactors.errors, a.errors, len(m.Observed))
	}
}

// throughImpact passes on the derivatives by B and D of an episode, or of the usual periods for nil.
func (a *adjoint) throughImpact(byB, byD *mat.Dense, e *episode) {
	m, factor := a.model, a.shocks
	k := len(m.Shocks)
	if e != nil {
		factor = a.scaled
		e.scale(factor, a.shocks)
	}
	for i := range a.variables {
		copy(a.byProduct.Row(i), stackedRow(byB, byD, i, len(a.solver.States())))
	}
	a.factorTransposed.Transpose(&linalg.Matrix{Rows: k, Cols: k, Stride: k, Data: factor})
	a.byImpact.AddMul(&a.byImpact, 1, &a.byProduct, &a.factorTransposed)
	a.byOneFactor.MulT(&a.impact, &a.byProduct)
	for j := range k {
		byRow := a.byOneFactor.Row(j)[:j+1]
		if e != nil {
			e.sizes[j].reverse(byRow, a.shocks[j*k:][:j+1])
		}
		floats.Add(a.byFactors.shocks[j*k:][:j+1], byRow)
	}
	for _, i := range m.MeasurementErrors {
		for column, j := range m.MeasurementErrors {
			a.byFactors.errors[i*len(m.Observed)+j] += byD.At(i, k+column)
		}
	}
}

// stackedRow returns row i of upper, which has the given height, on top of lower.
func stackedRow(upper, lower *mat.Dense, i, height int) []float64 {
	if i < height {
		return upper.RawRowView(i)
	}
	return lower.RawRowView(i - height)
}
