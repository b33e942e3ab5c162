package reports

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/posterior"
)

// Value is null in JSON when it is not finite.
type Value float64

// MarshalJSON implements json.Marshaler.
func (n Value) MarshalJSON() ([]byte, error) {
	if v := float64(n); !math.IsNaN(v) && !math.IsInf(v, 0) {
		return json.Marshal(v + 0) // adding zero drops the sign of -0
	}
	return []byte("null"), nil
}

// ByName holds a number for each of a model's names.
type ByName map[string]Value

func byName(names []string, values []float64) ByName {
	m := make(ByName, len(names))
	for i, name := range names {
		m[name] = Value(values[i])
	}
	return m
}

// Eigenvalue is a root of the model. All three numbers are null for an infinite one.
type Eigenvalue struct {
	Modulus   Value `json:"modulus"`
	Real      Value `json:"real"`
	Imaginary Value `json:"imaginary"`
}

// Identification is the outcome of the rank test, or the reason that it was not run.
type Identification struct {
	Skipped      string     `json:"skipped,omitempty"`
	Parameters   int        `json:"parameters"`
	Rank         int        `json:"rank"`
	Unidentified []string   `json:"unidentified"`
	NoEffect     []string   `json:"no_effect,omitempty"`
	Confounded   [][]string `json:"confounded,omitempty"`
}

// ModelCheck explains a model at its calibration. What does not apply is empty.
type ModelCheck struct {
	Status      string   `json:"status"`
	Explanation string   `json:"explanation,omitempty"` // of the verdict on determinacy
	Error       string   `json:"error,omitempty"`
	Model       string   `json:"model"`
	Variables   []string `json:"variables"` // in declared order
	Parameters  ByName   `json:"parameters,omitempty"`
	SteadyState ByName   `json:"steady_state,omitempty"`

	Eigenvalues []Eigenvalue `json:"eigenvalues,omitempty"`

	Std             ByName            `json:"std,omitempty"`
	Autocorrelation ByName            `json:"autocorrelation,omitempty"`
	Correlations    map[string]ByName `json:"correlations,omitempty"`
	UnitRoot        []string          `json:"unit_root,omitempty"`

	Observables    []string        `json:"observables,omitempty"`
	Disturbances   int             `json:"disturbances"` // shocks and measurement errors that are not always zero
	Singular       bool            `json:"stochastically_singular"`
	Identification *Identification `json:"identification,omitempty"`
	Notices        []string        `json:"notices,omitempty"`

	logs bool
}

// status names the reason for an error of evaluating or solving a model, if it has one.
func status(err error) string {
	var unsolved *posterior.SolveError
	switch {
	case err == nil:
		return klein.Determinate.String()
	case errors.As(err, &unsolved):
		return unsolved.Status.String()
	case errors.Is(err, model.ErrSteadyState):
		return "no_steady_state"
	case errors.Is(err, model.ErrNotFinite):
		return "not_finite"
	}
	return ""
}

// CheckModel explains m. A model that cannot be linearised gives both a report and an error.
func CheckModel(m *model.Model) (*ModelCheck, error) {
	r := &ModelCheck{Model: m.Name, Variables: names(m.Variables[:m.Declared]), Notices: m.Notices, logs: m.Options.LogLinear}
	for _, i := range m.Observed {
		r.Observables = append(r.Observables, r.Variables[i])
	}
	point, err := m.Calibrated()
	if err != nil {
		if r.Status, r.Error = status(err), err.Error(); r.Status == "" {
			return nil, err
		}
		return r, badinput.Wrap(err)
	}
	r.Parameters, r.SteadyState = byName(names(m.Parameters), point.Parameters), byName(r.Variables, point.SteadyState)
	r.countDisturbances(m, point)

	space, err := posterior.Solve(m, point)
	var unsolved *posterior.SolveError
	switch r.Status = status(err); {
	case errors.As(err, &unsolved):
		r.Explanation, r.Eigenvalues = unsolved.Error(), eigenvalues(unsolved.Eigenvalues)
		return r, nil
	case err != nil:
		return nil, badinput.Wrap(err)
	}
	r.Explanation, r.Eigenvalues = "the model has exactly one stable solution", eigenvalues(space.Eigenvalues)
	return r, r.addMoments(space)
}

func eigenvalues(roots []complex128) []Eigenvalue {
	list := make([]Eigenvalue, len(roots))
	for i, z := range roots {
		if cmplx.Abs(z) > 1e13 { // infinite but for rounding
			list[i] = Eigenvalue{Value(math.Inf(1)), Value(math.NaN()), Value(math.NaN())}
			continue
		}
		list[i] = Eigenvalue{Value(cmplx.Abs(z)), Value(real(z)), Value(imag(z))}
	}
	return list
}

func (r *ModelCheck) countDisturbances(m *model.Model, point *model.Point) {
	r.Disturbances = len(m.MeasurementErrors)
	for i, shock := range m.Shocks {
		estimated := slices.ContainsFunc(m.Estimated, func(e model.Estimated) bool { return e.Name == "stderr_"+shock.Name })
		enters := slices.ContainsFunc(m.Entries, func(e model.Entry) bool { return e.Timing == model.Shock && e.Variable == i })
		if enters && (estimated || point.ShockCov[i*len(m.Shocks)+i] != 0) {
			r.Disturbances++
		}
	}
	r.Singular = len(m.Observed) > r.Disturbances
}

func (r *ModelCheck) addMoments(space *posterior.StateSpace) error {
	moments, err := analysis.ModelMoments(space, 1)
	if err != nil {
		return fmt.Errorf("moments: %w", err)
	}
	r.Std, r.Autocorrelation = byName(r.Variables, moments.Std), byName(r.Variables, moments.Autocorrelation.RawRowView(0))
	r.Correlations = map[string]ByName{}
	for i, name := range r.Variables {
		r.Correlations[name] = byName(r.Variables, moments.Correlation.RawRowView(i))
		if moments.UnitRoot[i] {
			r.UnitRoot = append(r.UnitRoot, name)
		}
	}
	return nil
}

// Identify adds the rank test at the initial values, for a model with observables and estimated parameters.
func (r *ModelCheck) Identify(ctx context.Context, m *model.Model) error {
	if len(m.Observed) == 0 || len(m.Estimated) == 0 {
		return nil
	}
	theta := make([]float64, len(m.Estimated))
	for i, e := range m.Estimated {
		theta[i] = e.Initial
	}
	test, err := analysis.Identify(ctx, m, theta)
	if err != nil {
		r.Identification = &Identification{Skipped: err.Error()}
		return ctx.Err()
	}
	r.Identification = &Identification{
		Parameters: test.Parameters, Rank: test.Rank, NoEffect: test.NoEffect, Confounded: test.Confounded,
		Unidentified: append([]string{}, slices.Concat(test.NoEffect, slices.Concat(test.Confounded...))...),
	}
	return nil
}
