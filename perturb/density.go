package perturb

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// bins is the resolution of a Density over its statistic's range.
const bins = 1 << 14

// Density is a statistic's distribution over the simulated periods.
type Density struct {
	Estimate
	// X and Y are the Epanechnikov kernel estimate, with Silverman's bandwidth, between the quantiles 0.001
	// and 0.999. They are nil if the statistic does not vary, or is not finite.
	X, Y []float64

	low, width float64
	cumulative []float64 // the share of periods up to each bin's end
}

// Densities is Ergodic with each statistic's distribution. It simulates twice, first to learn the ranges.
func (r *Simulator) Densities(ctx context.Context, statistics ...Statistic) ([]Density, []Trouble, error) {
	e, err := r.Ergodic(ctx, statistics...)
	if err != nil {
		return nil, nil, err
	}
	for k := len(statistics); k < len(e.Estimates); k++ {
		statistics = append(statistics, func(p *Period) (float64, bool) { return p.Y[k], true })
	}
	densities, counts := make([]Density, len(statistics)), make([][]atomic.Int64, len(statistics))
	for k := range densities {
		d := Density{Estimate: e.Estimates[k], low: e.low[k], width: (e.high[k] - e.low[k]) / bins}
		if densities[k] = d; d.Std > 1e-12*max(1, math.Abs(d.Mean)) && d.width <= math.MaxFloat64 {
			counts[k] = make([]atomic.Int64, bins)
		}
	}
	_, err = r.eachPath(ctx, func(_, path int) (*Trouble, error) {
		return r.Path(ctx, path, func(p *Period) {
			for k, statistic := range statistics {
				if v, ok := statistic(p); ok && counts[k] != nil {
					counts[k][min(max(int((v-densities[k].low)/densities[k].width), 0), bins-1)].Add(1)
				}
			}
		})
	})
	for k := range densities {
		if counts[k] != nil && err == nil {
			densities[k].smooth(counts[k])
		}
	}
	return densities, e.Troubles, err
}

func (d *Density) smooth(counts []atomic.Int64) {
	const points = 200
	shares := make([]float64, bins)
	for i := range counts {
		shares[i] = float64(counts[i].Load())
	}
	n := floats.Sum(shares)
	floats.Scale(1/n, shares)
	d.cumulative = floats.CumSum(make([]float64, bins), shares)
	spread, from, to := min(d.Std, (d.Quantile(0.75)-d.Quantile(0.25))/1.349), d.Quantile(0.001), d.Quantile(0.999)
	// No narrower than the grid, between whose points a spike would fall.
	h := max(2.345*spread*math.Pow(n, -0.2), 2*(to-from)/points, 2*d.width)
	d.X, d.Y = floats.Span(make([]float64, points), from-h, to+h), make([]float64, points)
	for j, x := range d.X {
		for i := max(int((x-h-d.low)/d.width), 0); i < min(int((x+h-d.low)/d.width)+1, bins); i++ {
			u := (d.low + (float64(i)+0.5)*d.width - x) / h
			d.Y[j] += shares[i] * 0.75 * max(1-u*u, 0) / h
		}
	}
}

// Quantile is exact to one part in 16,384 of the statistic's range.
func (d *Density) Quantile(mass float64) float64 {
	below := 0.0
	for i, share := range d.cumulative {
		if share > below && (share >= mass || i == bins-1) {
			return d.low + d.width*(float64(i)+min((mass-below)/(share-below), 1))
		}
		below = share
	}
	return d.Mean
}
