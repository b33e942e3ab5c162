package posterior

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/kalman"
)

// CheckDataFile is for data that came from the model's own datafile. It refuses them if the model
// file writes that file first, since what is on disk is then left over from some earlier run.
//
// The exception is a file that simulates its own data. No program but Dynare could repeat its random
// numbers, so a stored sample serves as well as a new one, provided that it passes for such a simulation.
func (p *Posterior) CheckDataFile() error {
	rewrite := p.model.DataRewrite
	if rewrite == nil {
		return nil
	}
	why := "may be out of date"
	if rewrite.Simulated > 0 {
		if why = p.unlikeSimulation(rewrite.Simulated); why == "" {
			return nil
		}
	}
	return badinput.Errorf("%s: this line writes the datafile anew, which Lastro does not do, and the %s on disk %s: "+
		"take the line out, or name the data with --data", rewrite.Place, p.model.Options.DataFile, why)
}

// unlikeSimulation says why the data are no simulation of the calibration, or returns "" if they may be.
func (p *Posterior) unlikeSimulation(periods int) string {
	o, rows := p.model.Options, p.table.Len()
	if last := o.FirstObs - 1 + rows; last > periods || last < periods && o.Observations == 0 {
		return fmt.Sprintf("does not have the %d periods that stoch_simul simulates", periods)
	}
	forecast, s, err := p.calibratedForecast()
	if err != nil {
		return "cannot be compared with the calibration (" + err.Error() + ")"
	}
	y := p.Deviations(s)
	for i, name := range p.table.Names() {
		squares := 0.0
		for t := range rows {
			z := (y.At(t, i) - forecast.Mean.At(t, i)) / forecast.SD.At(t, i)
			squares += z * z
		}
		// The mean square is χ²(n)/n, whose logarithm has a variance near 2/n.
		if n := float64(rows); !(math.Abs(math.Log(squares/n)) < 4*math.Sqrt(2/n)) {
			return fmt.Sprintf("is no simulation of this calibration (the surprises in %s are %.2g times their due size)", name, math.Sqrt(squares/n))
		}
	}
	return ""
}

func (p *Posterior) calibratedForecast() (*kalman.Predictions, *StateSpace, error) {
	at, err := p.model.Calibrated()
	if err != nil {
		return nil, nil, err
	}
	s, err := Solve(p.model, at)
	if err != nil {
		return nil, nil, err
	}
	forecast, err := kalman.Predict(s.System(), p.Deviations(s), kalman.Options{})
	return forecast, s, err
}
