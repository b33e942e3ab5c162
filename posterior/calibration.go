package posterior

import (
	"fmt"
	"math"

	"github.com/lastro/lastro/model"
)

// calibrated reports whether the solution meets irf_calibration and moment_calibration.
func (m *moments) calibrated() bool {
	for i := range m.model.ResponseBounds {
		if _, met := m.response(&m.model.ResponseBounds[i]); !met {
			return false
		}
	}
	for i := range m.model.MomentBounds {
		if _, met := m.moment(&m.model.MomentBounds[i]); !met {
			return false
		}
	}
	return true
}

// explainCalibration names the first line that the solution does not meet.
func (m *moments) explainCalibration() error {
	name := func(v int) string { return m.model.Variables[v].Name }
	for _, b := range m.model.ResponseBounds {
		if value, met := m.response(&b); !met {
			return fmt.Errorf("the response of %s to %s is %.6g in period %d, but irf_calibration on %s asks for %g to %g",
				name(b.Variable), m.model.Shocks[b.Shock].Name, value, b.To, b.Place, b.Low, b.High)
		}
	}
	for _, b := range m.model.MomentBounds {
		value, met := m.moment(&b)
		switch {
		case met:
		case math.IsNaN(value):
			return fmt.Errorf("moment_calibration on %s needs %s and %s to be stationary and to vary", b.Place, name(b.First), name(b.Second))
		default:
			return fmt.Errorf("the moment of %s and %s is %.6g, but moment_calibration on %s asks for %g to %g",
				name(b.First), name(b.Second), value, b.Place, b.Low, b.High)
		}
	}
	return nil
}

// response reports whether one of the bound's periods meets it, and returns the last value tried.
func (m *moments) response(b *model.ResponseBound) (value float64, met bool) {
	size := 100.0
	if !b.Relative {
		size = math.Sqrt(m.shockCov[b.Shock*(len(m.model.Shocks)+1)])
	}
	m.strike(b.Shock, size)
	return m.seek(b.Variable, b.From-1, b.To-1, 1, b.Low, b.High)
}

// moment is as response.
func (m *moments) moment(b *model.MomentBound) (value float64, met bool) {
	first := m.varianceOf(b.First)
	scale := math.Sqrt(first * m.varianceOf(b.Second))
	if b.From <= 0 && b.To >= 0 {
		if value = first; b.First != b.Second {
			m.cover(b.First)
			value = m.value(b.Second) / scale
		}
		met = b.Low < value && value < b.High
	}
	if !met && b.To > 0 {
		m.cover(b.First)
		value, met = m.seek(b.Second, max(b.From, 1), b.To, scale, b.Low, b.High)
	}
	if !met && b.From < 0 {
		m.cover(b.Second)
		value, met = m.seek(b.First, max(-b.To, 1), -b.From, scale, b.Low, b.High)
	}
	return value, met
}

// seek looks, from and to periods after the origin, for a value over scale between low and high.
func (m *moments) seek(variable, from, to int, scale, low, high float64) (value float64, met bool) {
	for t := 0; t <= to && !met; t++ {
		value = m.value(variable) / scale
		met = t >= from && low < value && value < high
		m.advance()
	}
	return value, met
}
