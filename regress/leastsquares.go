package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is a parameter with its standard errors. They are zero where there are none: for a probability
// that is 0 or 1, and for the classical error of two steps.
type Estimate struct {
	Value float64 `json:"estimate"`
	// Robust allows for heteroskedasticity, but not for serial correlation. Classical takes the model to be right.
	Robust    float64 `json:"robust_error,omitzero"`
	Classical float64 `json:"classical_error,omitzero"`
}

// Coefficient is the effect of one regressor.
type Coefficient struct {
	Name string `json:"name"`
	Estimate
	// P is the two-sided p-value of no effect, by the robust error.
	P float64 `json:"p_value"`
}

// Sample counts the events used, and those left out for a missing value.
type Sample struct {
	Events  int `json:"observations"`
	Dropped int `json:"dropped"`
}

// Fit is a regression by least squares.
type Fit struct {
	// LogLikelihood is that of normal errors.
	LogLikelihood float64 `json:"log_likelihood"`
	Sample
	// RSquared is centred, with or without a constant.
	RSquared float64 `json:"r_squared"`
	// Sigma is the root of the sum of squares over the degrees of freedom.
	Sigma        float64       `json:"sigma"`
	Coefficients []Coefficient `json:"coefficients"`

	covariance *mat.SymDense // the robust one
}

// LeastSquares fits d. The robust errors are HC1 (MacKinnon and White 1985, J. Econometrics 29), as Stata's are.
func LeastSquares(d Design) (*Fit, error) {
	rows, err := complete(d)
	if err != nil {
		return nil, err
	}
	p, err := project(d, rows)
	if err != nil {
		return nil, err
	}
	weights := p.weights()
	fit := newFit(d, rows, p, p.influence(weights))
	for j := range fit.Coefficients {
		fit.Coefficients[j].Classical = fit.Sigma * mat.Norm(weights.ColView(j), 2)
	}
	return fit, nil
}

// TwoStep fits d with one more regressor, of the given name: the residual of first. Its errors are the sandwich of
// both steps' normal equations (Newey 1984, Economics Letters 14), so they allow for that residual being an estimate.
func TwoStep(d, first Design, name string) (*Fit, error) {
	rows, err := complete(d, first)
	if err != nil {
		return nil, err
	}
	one, err := project(first, rows)
	if err != nil {
		return nil, err
	}
	generated := Column{Name: name, Values: make([]float64, len(d.Periods))}
	for i, t := range rows {
		generated.Values[t] = one.residual[i]
	}
	d.X = append(slices.Clone(d.X), generated)
	two, err := project(d, rows)
	if err != nil {
		return nil, err
	}

	// With W = (X'X)⁻¹X', the first step's coefficient on z moves β by  β_last Wz − (X'X)⁻¹_last z'u.
	last, weights := len(d.X)-1, two.weights()
	var inverseRow, effect mat.VecDense
	inverseRow.MulVec(weights.T(), weights.ColView(last))
	effects := mat.NewDense(len(first.X), len(d.X), nil)
	for j, c := range first.X {
		z := c.at(rows)
		effect.MulVec(weights.T(), mat.NewVecDense(len(z), z))
		effect.ScaleVec(two.beta[last], &effect)
		effect.AddScaledVec(&effect, -floats.Dot(z, two.residual), &inverseRow)
		effects.SetRow(j, effect.RawVector().Data)
	}
	var influence mat.Dense
	influence.Mul(one.influence(one.weights()), effects)
	influence.Add(&influence, two.influence(weights))
	return newFit(d, rows, two, &influence), nil
}

// influence returns each event's share of the error in β, a row an event.
func (p *projection) influence(weights *mat.Dense) *mat.Dense {
	var influence mat.Dense
	influence.Apply(func(t, _ int, w float64) float64 { return w * p.residual[t] }, weights)
	return &influence
}

func newFit(d Design, rows []int, p *projection, influence *mat.Dense) *Fit {
	n := float64(len(rows))
	freedom := n - float64(len(d.X))
	fit := &Fit{
		LogLikelihood: p.logLikelihood(), Sample: Sample{len(rows), len(d.Periods) - len(rows)},
		Sigma: math.Sqrt(p.variance() * n / freedom), covariance: new(mat.SymDense),
	}
	if total := stat.PopVariance(d.Y.at(rows), nil); total > 0 {
		fit.RSquared = 1 - p.variance()/total
	}
	fit.covariance.SymOuterK(n/freedom, influence.T())
	for j, c := range d.X {
		e := Estimate{Value: p.beta[j], Robust: math.Sqrt(fit.covariance.At(j, j))}
		fit.Coefficients = append(fit.Coefficients, Coefficient{c.Name, e, e.pValue(distuv.StudentsT{Sigma: 1, Nu: freedom}.CDF)})
	}
	return fit
}

func (e Estimate) pValue(cdf func(float64) float64) float64 {
	if e.Value == 0 {
		return 1
	}
	return 2 * cdf(-math.Abs(e.Value/e.Robust))
}

// Sum returns coefficient i plus coefficient j, with its robust error: the effect in a group, given a base and a difference.
func (f *Fit) Sum(i, j int) Estimate {
	v := f.covariance
	return Estimate{Value: f.Coefficients[i].Value + f.Coefficients[j].Value, Robust: math.Sqrt(v.At(i, i) + v.At(j, j) + 2*v.At(i, j))}
}
