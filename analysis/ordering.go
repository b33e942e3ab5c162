package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/internal/linalg"
	"github.com/lastro/lastro/internal/suggest"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Shock is one orthogonal shock: the part of a declared shock that those before it do not explain.
type Shock struct {
	Name  string // as declared
	Label string // for display; Name when empty

	// Variable, when set, scales the impulse responses so that it moves by Impact in the first period.
	// Otherwise the impulse is one standard deviation.
	Variable string
	Impact   float64
}

// Ordering is the order of the Cholesky factorisation that makes the shocks orthogonal. Shocks that
// it leaves out follow in declared order, so nil is Dynare's. Results list shocks in this order.
type Ordering []Shock

// Complete checks the ordering, and returns it with every shock listed and labelled.
func (o Ordering) Complete(m *model.Model) (Ordering, error) {
	var all Ordering
	listed := make([]bool, len(m.Shocks))
	for _, shock := range o {
		j, err := find(m.Shocks, "shock", shock.Name)
		if err != nil {
			return nil, err
		}
		if listed[j] {
			return nil, badinput.Errorf("shock %s is listed twice", shock.Name)
		}
		if err := shock.checkScale(m); err != nil {
			return nil, err
		}
		listed[j] = true
		shock.Label = cmp.Or(shock.Label, shock.Name)
		all = append(all, shock)
	}
	for j, shock := range m.Shocks {
		if !listed[j] {
			all = append(all, Shock{Name: shock.Name, Label: shock.Name})
		}
	}
	return all, nil
}

func (s Shock) checkScale(m *model.Model) error {
	if s.Variable == "" && s.Impact == 0 {
		return nil
	}
	if s.Variable == "" || s.Impact == 0 || !finite(s.Impact) {
		return badinput.Errorf("to scale shock %s, give both a variable and a finite impact other than 0", s.Name)
	}
	_, err := find(m.Variables[:m.Declared], "variable", s.Variable)
	return err
}

// Weights returns the Cholesky factor: column j holds the declared shocks that one standard deviation
// of the j-th orthogonal shock stands for. It is nil for a model without shocks.
func (o Ordering) Weights(s *posterior.StateSpace) (*mat.Dense, error) {
	order, err := o.indices(s.Model)
	if err != nil || len(order) == 0 {
		return nil, err
	}
	return cholesky(s.ShockCov, order), nil
}

// indices returns the declared position of each orthogonal shock.
func (o Ordering) indices(m *model.Model) ([]int, error) {
	all, err := o.Complete(m)
	order := make([]int, len(all))
	for j, shock := range all {
		order[j] = index(m.Shocks, shock.Name)
	}
	return order, err
}

// cholesky returns W with W W' = cov, lower triangular once its rows are put in the given order.
// A shock that the earlier ones explain wholly gets a column of zeros.
func cholesky(cov mat.Symmetric, order []int) *mat.Dense {
	k := len(order)
	permuted, factor := make([]float64, 0, k*k), make([]float64, k*k)
	for _, i := range order {
		for _, j := range order {
			permuted = append(permuted, cov.At(i, j))
		}
	}
	linalg.Cholesky(factor, permuted, k)
	w := mat.NewDense(k, k, nil)
	for row, i := range order {
		w.SetRow(i, factor[row*k:][:k])
	}
	return w
}

// orthogonalise returns the first len(order) elements of η in w η = shocks, for w from cholesky.
func orthogonalise(w *mat.Dense, order []int, shocks []float64) []float64 {
	eta := make([]float64, len(order))
	for j, i := range order {
		if row := w.RawRowView(i); row[j] != 0 {
			eta[j] = (shocks[i] - floats.Dot(row[:j], eta[:j])) / row[j]
		}
	}
	return eta
}

func index(symbols []model.Symbol, name string) int {
	return slices.IndexFunc(symbols, func(s model.Symbol) bool { return s.Name == name })
}

// find is index with an error for the user.
func find(symbols []model.Symbol, kind, name string) (int, error) {
	if i := index(symbols, name); i >= 0 {
		return i, nil
	}
	names := make([]string, len(symbols))
	for i, s := range symbols {
		names[i] = s.Name
	}
	return 0, badinput.Errorf("the model has no %s %q%s", kind, name, suggest.Hint(name, names))
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
