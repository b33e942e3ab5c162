package reports

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/lastro/lastro/analysis"
	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/klein"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/perturb"
	"github.com/lastro/lastro/posterior"
	"github.com/lastro/lastro/runs"
)

// ByName holds a number for each of a model's names.
type ByName map[string]runs.Number

func byName(names []string, values []float64) ByName {
	m := make(ByName, len(names))
	for i, name := range names {
		m[name] = runs.Number(values[i] + 0) // adding zero drops the sign of -0
	}
	return m
}

// Eigenvalue is a root of the model. All three numbers are null for an infinite one.
type Eigenvalue struct {
	Modulus   runs.Number `json:"modulus"`
	Real      runs.Number `json:"real"`
	Imaginary runs.Number `json:"imaginary"`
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
	Status      string `json:"status"`
	Explanation string `json:"explanation,omitempty"` // of the verdict on determinacy
	Error       string `json:"error,omitempty"`
	Model       string `json:"model"`
	Approximation
	Variables   []string `json:"variables"`            // in declared order
	Parameters  ByName   `json:"parameters,omitempty"` // those that are the same in every regime
	SteadyState ByName   `json:"steady_state,omitempty"`

	Eigenvalues []Eigenvalue `json:"eigenvalues,omitempty"`

	MSSRadius     *runs.Number  `json:"mss_radius,omitempty"`
	ForwardRadius *runs.Number  `json:"forward_radius,omitempty"`
	Regimes       []RegimeCheck `json:"regimes,omitempty"` // with chains, or at order 2

	Sample    *Sample `json:"simulation,omitempty"` // behind the moments, unless they are exact
	NoMoments string  `json:"no_moments,omitempty"` // why a stable solution lacks some

	Mean            ByName            `json:"mean,omitempty"`
	MeanError       ByName            `json:"mean_error,omitempty"`
	Std             ByName            `json:"std,omitempty"`
	Autocorrelation ByName            `json:"autocorrelation,omitempty"`
	Correlations    map[string]ByName `json:"correlations,omitempty"`
	UnitRoot        []string          `json:"unit_root,omitempty"`

	Observables    []string        `json:"observables,omitempty"`
	Disturbances   int             `json:"disturbances"` // shocks and measurement errors that are not always zero
	Singular       bool            `json:"stochastically_singular"`
	Identification *Identification `json:"identification,omitempty"`
	Notices        []string        `json:"notices,omitempty"`

	model *model.Model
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
	case errors.Is(err, model.ErrProbability):
		return "bad_probability"
	}
	return ""
}

// CheckModel explains m at order 1 or 2. A model that cannot be expanded gives both a report and an error.
func CheckModel(ctx context.Context, m *model.Model, order int) (*ModelCheck, error) {
	r := &ModelCheck{Model: m.Name, Approximation: approximation(m, order), Variables: names(m.Variables[:m.Declared]), Notices: m.Notices, model: m}
	for _, i := range m.Observed {
		r.Observables = append(r.Observables, r.Variables[i])
	}
	var err error
	if m.Chains == nil {
		err = r.addFirstOrder()
	}
	if err == nil && (m.Chains != nil || order != 1) {
		err = r.addPerturbation(ctx)
	}
	if err == nil {
		return r, nil
	}
	if r.Status, r.Error = status(err), err.Error(); r.Status == "" {
		return nil, err
	}
	return r, badinput.Wrap(err)
}

// addFirstOrder explains a model with one regime.
func (r *ModelCheck) addFirstOrder() error {
	m := r.model
	point, err := m.Calibrated()
	if err != nil {
		return err
	}
	r.Parameters, r.SteadyState = byName(names(m.Parameters), point.Parameters), byName(r.Variables, point.SteadyState)
	r.countDisturbances(point.ShockCov)

	space, err := posterior.Solve(m, point)
	var unsolved *posterior.SolveError
	switch r.Status = status(err); {
	case errors.As(err, &unsolved):
		r.Explanation, r.Eigenvalues = unsolved.Error(), eigenvalues(unsolved.Eigenvalues)
		return nil
	case err != nil:
		return badinput.Wrap(err)
	}
	r.Explanation, r.Eigenvalues = "the model has exactly one stable solution", eigenvalues(space.Eigenvalues)
	return r.addMoments(space)
}

func eigenvalues(roots []complex128) []Eigenvalue {
	list := make([]Eigenvalue, len(roots))
	for i, z := range roots {
		if cmplx.Abs(z) > 1e13 { // infinite but for rounding
			list[i] = Eigenvalue{runs.Number(math.Inf(1)), runs.Number(math.NaN()), runs.Number(math.NaN())}
			continue
		}
		list[i] = Eigenvalue{runs.Number(cmplx.Abs(z)), runs.Number(real(z)), runs.Number(imag(z))}
	}
	return list
}

func (r *ModelCheck) countDisturbances(shockCov []float64) {
	m := r.model
	r.Disturbances = len(m.MeasurementErrors)
	for i, shock := range m.Shocks {
		estimated := slices.ContainsFunc(m.Estimated, func(e model.Estimated) bool { return e.Name == "stderr_"+shock.Name })
		enters := slices.ContainsFunc(m.Entries, func(e model.Entry) bool { return e.Timing == model.Shock && e.Variable == i })
		if enters && (estimated || shockCov[i*len(m.Shocks)+i] != 0) {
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
	r.setMoments(&perturb.Moments{Mean: moments.Mean, Std: moments.Std, Autocorrelation: moments.Autocorrelation.RawRowView(0), Correlation: moments.Correlation})
	return nil
}

func (r *ModelCheck) setMoments(m *perturb.Moments) {
	r.Mean, r.Std, r.Autocorrelation = byName(r.Variables, m.Mean), byName(r.Variables, m.Std), byName(r.Variables, m.Autocorrelation)
	r.Correlations = map[string]ByName{}
	for i, name := range r.Variables {
		r.Correlations[name] = byName(r.Variables, m.Correlation.RawRowView(i))
		if math.IsNaN(m.Std[i]) {
			r.UnitRoot = append(r.UnitRoot, name)
		}
	}
}

// Identify adds the rank test at the initial values, for a model with observables and estimated parameters.
func (r *ModelCheck) Identify(ctx context.Context) error {
	m := r.model
	if len(m.Observed) == 0 || len(m.Estimated) == 0 {
		return nil
	}
	if m.Chains != nil {
		r.Identification = &Identification{Skipped: "the rank test is for models with one regime"}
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
