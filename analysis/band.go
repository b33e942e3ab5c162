package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/quantile"
)

// Band describes the distribution of each element of a matrix: Q05 to Q95 holds 90% of it, and Q16 to
// Q84 holds 68%. An element that is NaN at any draw is NaN throughout.
type Band struct {
	Mean, Q05, Q16, Median, Q84, Q95 *mat.Dense

	// Low to High is the central interval that holds the share Level: 0.9 unless another is asked for.
	Level     float64
	Low, High *mat.Dense
}

const usualLevel = 0.9

// NewBand summarises matrices of one shape. It is the zero Band when they are none, or nil.
func NewBand(sample []*mat.Dense) Band { return bandOf(sample, usualLevel) }

func bandOf(sample []*mat.Dense, level float64) Band {
	if len(sample) == 0 || sample[0] == nil {
		return Band{}
	}
	rows, columns := sample[0].Dims()
	band := emptyBand(rows, columns, level)
	cells := mat.NewDense(columns, len(sample), nil)
	for i := range rows {
		for d, m := range sample {
			cells.SetCol(d, m.RawRowView(i))
		}
		for j := range columns {
			values := cells.RawRowView(j)
			mean := floats.Sum(values) / float64(len(values))
			slices.Sort(values)
			band.set(i, j, mean, func(mass float64) float64 { return quantileOrNaN(values, mass) })
		}
	}
	return band
}

func emptyBand(rows, columns int, level float64) Band {
	if !(level > 0 && level < 1) {
		level = usualLevel
	}
	m := matrices(8, rows, columns)
	return Band{Mean: m[0], Q05: m[1], Q16: m[2], Median: m[3], Q84: m[4], Q95: m[5], Level: level, Low: m[6], High: m[7]}
}

func (b Band) set(i, j int, mean float64, quantile func(mass float64) float64) {
	low, high := quantile(0.05), quantile(0.95)
	b.Mean.Set(i, j, mean)
	b.Q05.Set(i, j, low)
	b.Q16.Set(i, j, quantile(0.16))
	b.Median.Set(i, j, quantile(0.5))
	b.Q84.Set(i, j, quantile(0.84))
	b.Q95.Set(i, j, high)
	if b.Level != usualLevel {
		low, high = quantile((1-b.Level)/2), quantile((1+b.Level)/2)
	}
	b.Low.Set(i, j, low)
	b.High.Set(i, j, high)
}

// quantileOrNaN is NaN if any value is. Sorting puts NaN first.
func quantileOrNaN(sorted []float64, mass float64) float64 {
	if math.IsNaN(sorted[0]) {
		return math.NaN()
	}
	return quantile.Of(sorted, mass)
}
