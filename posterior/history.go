package posterior

import (
	"errors"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/kalman"
)

var errOneRegime = errors.New("posterior: the model has no Markov chain")

// withSwitching lends an evaluator that has just taken the likelihood at theta.
func (p *Posterior) withSwitching(theta []float64, use func(*switching) error) error {
	return p.borrow(theta, func(e evaluator) error {
		w, ok := e.(*switching)
		if !ok {
			return errOneRegime
		}
		if _, cause := w.likelihood(theta); cause != 0 {
			return badinput.Wrap(w.explain(theta, cause))
		}
		return use(w)
	})
}

// Probabilities returns those of a switching model's regimes at theta, for the cost of one evaluation.
func (p *Posterior) Probabilities(theta []float64) (out kalman.Probabilities, err error) {
	err = p.withSwitching(theta, func(w *switching) error {
		out = w.filter.Probabilities()
		return nil
	})
	return out, err
}

// History is what the sample says of a switching model, one row a period. It is not safe for concurrent use.
type History struct {
	kalman.Probabilities
	// These are expectations given the whole sample, over all regimes: the declared variables in
	// levels, without measurement error, and the shocks in their own units. Shocks is nil if there is none.
	Variables, Shocks *mat.Dense

	end      *kalman.End
	declared *kalman.Switching // has every declared variable for an output
	factor   *mat.Dense        // of the shocks' covariance
}

// History runs Kim's filter and smoother at theta.
func (p *Posterior) History(theta []float64) (*History, error) {
	m, h := p.model, new(History)
	err := p.withSwitching(theta, func(w *switching) error {
		inference, err := kalman.Kim(w.system, p.y, p.options.Presample)
		if err != nil {
			return err
		}
		all := make([]int, m.Declared)
		for v := range all {
			all[v] = v
		}
		h.declared = w.emptySwitching(all, w.point.NewTransitions(), slices.Clone(w.point.Regimes[0].SteadyState))
		w.write(h.declared, all)
		if k := len(m.Shocks); k > 0 {
			h.factor = mat.DenseCopyOf(mat.NewDense(k, k, w.shocks))
		}
		h.smooth(inference, p.table.Len())
		return nil
	})
	if err != nil {
		return nil, err
	}
	return h, nil
}

func (h *History) smooth(inference *kalman.Inference, periods int) {
	_, variables, k := h.declared.Regimes[0].Dims()
	h.Probabilities, h.end, h.Variables = inference.Probabilities, inference.End(), mat.NewDense(periods, variables, nil)
	disturbances, y := mat.NewDense(periods, k, nil), make([]float64, variables)
	inference.Smooth(func(t, regime int, probability float64, x, e []float64) {
		h.declared.Regimes[regime].Apply(nil, y, x, e, t)
		floats.AddScaled(h.Variables.RawRowView(t), probability, y)
		floats.AddScaled(disturbances.RawRowView(t), probability, e)
	})
	h.Shocks = h.inOwnUnits(disturbances)
}

func (h *History) inOwnUnits(disturbances *mat.Dense) *mat.Dense {
	if h.factor == nil {
		return nil
	}
	var shocks mat.Dense
	shocks.Mul(disturbances.Slice(0, disturbances.RawMatrix().Rows, 0, h.factor.RawMatrix().Rows), h.factor.T())
	return &shocks
}

// Path is one future of a switching model, in the units of [History]. Regimes count from 0.
type Path struct {
	Variables, Shocks *mat.Dense
	Regimes           []int
}

// Continue draws the last period's regime and state given the data, and then the periods after it.
// It fails if a probability leaves [0, 1] on the way.
func (h *History) Continue(r *rand.Rand, periods int) (Path, error) {
	if periods < 1 {
		return Path{}, badinput.Errorf("a path needs at least 1 period, not %d", periods)
	}
	regime, state := h.end.Draw(r)
	path, err := h.declared.Simulate(r, regime, state, h.Variables.RawMatrix().Rows, periods)
	if err != nil {
		return Path{}, badinput.Errorf("%s", err.Error()) // The probabilities reuse their error.
	}
	return Path{Variables: path.Observables, Shocks: h.inOwnUnits(path.Disturbances), Regimes: path.Regimes}, nil
}
