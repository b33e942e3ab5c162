package posterior

import (
	"errors"
	"fmt"
	"math"

	"github.com/lastro/lastro/kalman"
)

var errTied = fmt.Errorf("%w: the model ties some observables to the others or to the past; observe fewer, or add measurement errors", kalman.ErrSingular)

func (w *workspace) explain(theta []float64, cause int) error {
	at, err := w.evaluator.At(theta)
	if cause == brokenCode {
		return err
	}
	if err == nil {
		if err := w.checkUnitRoots(at); err != nil {
			return err
		}
	}
	if _, err := w.stateSpace(theta); err != nil {
		return err
	}
	switch cause {
	case badCovariance:
		return w.factorise(w.model, at.ShockCov, at.ErrorCov)
	case outsideCalibration:
		return w.moments.explainCalibration()
	case nonstationary:
		return kalman.ErrNonstationary
	}
	if w.options.Start == kalman.Conditional {
		return fmt.Errorf("%w: conditional_likelihood cannot recover the shocks from the data, as the model is not invertible here", kalman.ErrSingular)
	}
	return errTied
}

func (p *Posterior) explainBounds(theta []float64) error {
	for i, e := range p.model.Estimated {
		if x := theta[i]; !(x >= e.Lower && x <= e.Upper) {
			return fmt.Errorf("%s = %g is outside its bounds, %.6g to %.6g, which estimated_params and prior_trunc set", e.Name, x, e.Lower, e.Upper)
		} else if e.HasPrior && !(math.Abs(e.Prior.LogPDF(x)) <= math.MaxFloat64) {
			return fmt.Errorf("the prior of %s, %v, has no finite density at %g", e.Name, e.Prior, x)
		}
	}
	return errors.New("the prior density is not finite")
}
