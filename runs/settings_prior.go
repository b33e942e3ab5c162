package runs

import (
	"errors"
	"fmt"
	"math"

	"github.com/lastro/lastro/internal/badinput"
	"github.com/lastro/lastro/model"
	"github.com/lastro/lastro/priors"
)

// Prior is one entry of [jobs.NAME.priors]. It replaces the model file's prior of that parameter.
// It has a family and one of: low, high and mass; mean and sd; shape and scale.
type Prior struct {
	Parameter string        `toml:"-" json:"parameter"`
	Family    priors.Family `toml:"family" json:"family"`
	Low       *float64      `toml:"low" json:"low,omitempty"`
	High      *float64      `toml:"high" json:"high,omitempty"`
	Mass      *float64      `toml:"mass" json:"mass,omitempty"`
	Mean      *float64      `toml:"mean" json:"mean,omitempty"`
	SD        *float64      `toml:"sd" json:"sd,omitempty"`
	Shape     *float64      `toml:"shape" json:"shape,omitempty"`
	Scale     *float64      `toml:"scale" json:"scale,omitempty"`
}

// Distribution returns the one distribution that meets the request.
func (p Prior) Distribution() (priors.Prior, error) {
	if p.Family == 0 {
		return priors.Prior{}, errors.New(`the prior has no family, such as family = "beta"`)
	}
	given := 0
	for _, v := range []*float64{p.Low, p.High, p.Mass, p.Mean, p.SD, p.Shape, p.Scale} {
		if v == nil {
			continue
		}
		if math.IsNaN(*v) || math.IsInf(*v, 0) {
			return priors.Prior{}, fmt.Errorf("%v is not a finite number", *v)
		}
		given++
	}
	none := math.NaN()
	switch {
	case given == 3 && p.Low != nil && p.High != nil && p.Mass != nil:
		if *p.Mass > 1 && *p.Mass <= 100 {
			return priors.Prior{}, fmt.Errorf("mass is a fraction, not a percentage: write %.6g", *p.Mass/100)
		}
		return priors.FromInterval(p.Family, *p.Low, *p.High, *p.Mass)
	case given == 2 && p.Low != nil && p.High != nil && p.Family == priors.Uniform:
		return priors.FromMoments(p.Family, none, none, *p.Low, *p.High)
	case given == 2 && p.Mean != nil && p.SD != nil:
		return priors.FromMoments(p.Family, *p.Mean, *p.SD, none, none)
	case given == 2 && p.Shape != nil && p.Scale != nil:
		return priors.FromShape(p.Family, *p.Shape, *p.Scale)
	}
	return priors.Prior{}, errors.New("state a prior by low, high and mass; or by mean and sd; or by shape and scale")
}

// SetPriors puts the job's priors in place of the model's own.
func (j Settings) SetPriors(m *model.Model) error {
	for _, p := range j.Priors {
		prior, err := p.Distribution()
		if err == nil {
			err = m.SetPrior(p.Parameter, prior)
		}
		if err != nil {
			return badinput.Errorf("jobs.%s.priors.%s: %w", j.Name, p.Parameter, err)
		}
	}
	return nil
}
