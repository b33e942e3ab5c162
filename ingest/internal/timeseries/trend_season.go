package timeseries

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/x11"
)

// points returns the positions and values of s that are not missing, or an error if there are too few.
func (s Series) points(need int) (t, y []float64, err error) {
	for i, v := range s.Values {
		if !math.IsNaN(v) {
			t, y = append(t, float64(i)), append(y, v)
		}
	}
	if len(y) < need {
		return nil, nil, fmt.Errorf("it has %d values to fit and needs %d", len(y), need)
	}
	return t, y, nil
}

// Mean returns the mean of s in every period of s.
func (s Series) Mean() (Series, error) {
	_, y, err := s.points(1)
	if err != nil {
		return Series{}, err
	}
	mean := stat.Mean(y, nil)
	return s.fill(func(data.Period) float64 { return mean }), nil
}

// Line returns the least-squares line through s, in every period of s.
func (s Series) Line() (Series, error) {
	t, y, err := s.points(2)
	if err != nil {
		return Series{}, err
	}
	level, slope := stat.LinearRegression(t, y, nil, false)
	return s.fill(func(p data.Period) float64 { return level + slope*float64(p.Sub(s.Start)) }), nil
}

// HPTrend returns the Hodrick-Prescott trend in every period of s, in linear time. It solves
// (W + λD'D)τ = Ws, where D takes second differences and W gives missing values no weight.
func (s Series) HPTrend(lambda float64) (Series, error) {
	// The trend of a line is that line. Taking it out first keeps rounding small when λ is large.
	trend, err := s.Line()
	if err != nil {
		return Series{}, err
	}
	n := len(s.Values)
	diagonal, first, second := make([]float64, n), make([]float64, n), make([]float64, n)
	rest := make([]float64, n)
	for i, v := range s.Values {
		if !math.IsNaN(v) {
			diagonal[i]++
			rest[i] = v - trend.Values[i]
		}
		if i+2 < n {
			diagonal[i] += lambda
			diagonal[i+1] += 4 * lambda
			diagonal[i+2] += lambda
			first[i] -= 2 * lambda
			first[i+1] -= 2 * lambda
			second[i] = lambda
		}
	}
	solvePentadiagonal(diagonal, first, second, rest)
	for i, v := range rest {
		trend.Values[i] += v
	}
	return trend, nil
}

// solvePentadiagonal overwrites b with the solution of a positive definite system, given by its
// diagonal and the two bands beside it, which it also overwrites.
func solvePentadiagonal(diagonal, first, second, b []float64) {
	n := len(b)
	for i := range n - 1 {
		l1, l2 := first[i]/diagonal[i], second[i]/diagonal[i]
		diagonal[i+1] -= l1 * first[i]
		first[i+1] -= l1 * second[i]
		b[i+1] -= l1 * b[i]
		if i+2 < n {
			diagonal[i+2] -= l2 * second[i]
			b[i+2] -= l2 * b[i]
		}
	}
	var next, afterNext float64
	for i := n - 1; i >= 0; i-- {
		b[i] = (b[i] - first[i]*next - second[i]*afterNext) / diagonal[i]
		next, afterNext = b[i], next
	}
}

// SeasonalFactors returns the X-11 factors in every period of a monthly or quarterly s.
func (s Series) SeasonalFactors(mode x11.Mode) (Series, error) {
	method := x11.Method{Mode: mode, Phase: s.Start.Sub(s.Start.In(data.Annual).In(s.Frequency()))}
	switch s.Frequency() {
	case data.Monthly:
		method.Period = 12
	case data.Quarterly:
		method.Period = 4
	default:
		return Series{}, fmt.Errorf("it takes monthly or quarterly data, not %s", s.Frequency())
	}
	factors, err := method.Factors(s.Values)
	return Series{s.Start, factors}, err
}
