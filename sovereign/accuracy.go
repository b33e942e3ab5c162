package sovereign

import (
	"context"
	"math"

	"github.com/lastro/lastro/internal/parallel"
)

// Accuracy compares, between the nodes, each schedule with the expectation that defines it. The points
// follow a simulated path. Next quarter's productivity is normal, not on the grid, and at each of its
// values the government's problem is solved afresh. All errors are in percent.
type Accuracy struct {
	Pricing  Errors `json:"pricing"`           // of the lenders' break-even price, relative
	Euler    Errors `json:"euler,omitzero"`    // of the households' expected marginal utility, relative
	Phillips Errors `json:"phillips,omitzero"` // of the expectation in the Phillips curve, absolute
}

// Errors are absolute values, over the points.
type Errors struct {
	Mean float64 `json:"mean"`
	Max  float64 `json:"max"`
}

func (e *Errors) add(share, err float64) {
	e.Mean, e.Max = e.Mean+share*100*math.Abs(err), max(e.Max, 100*math.Abs(err))
}

// Accuracy measures the errors at 48 points, each halfway between nodes of both productivity and debt.
func (s *Solution) Accuracy(ctx context.Context, seed uint64) (a Accuracy, err error) {
	const count, apart = 48, 50
	type point struct {
		node, debt   float64
		held, wanted outlook
	}
	g, t := s.grid, 0
	var points []point
	for q := range s.Path(100*count*apart, seed) {
		if t++; t%apart == 0 && q.next >= 0 {
			z, b := min(q.z, g.ZNodes-2), min(q.next, g.DebtNodes-2)
			if points = append(points, point{node: float64(z) + 0.5, debt: (g.debt[b] + g.debt[b+1]) / 2}); len(points) == count {
				break
			}
		}
	}
	err = parallel.For(ctx, len(points), func(i int) error {
		p := &points[i]
		p.held, p.wanted = g.interpolate(s.government(p.node, 0).ahead, p.debt), s.expect(p.node, p.debt)
		return nil
	})
	for _, p := range points {
		share := 1 / float64(len(points))
		a.Pricing.add(share, (p.wanted[price]-p.held[price])/max(p.held[price], 1e-12))
		if p.held[forward] != 0 {
			a.Euler.add(share, p.wanted[forward]/p.held[forward]-1)
		}
		a.Phillips.add(share, p.wanted[forward+1]-p.held[forward+1])
	}
	return a, err
}

// expect integrates over next quarter's productivity, in thirds of a standard deviation.
func (s *Solution) expect(node, debt float64) (mean outlook) {
	g, total := s.grid, 0.0
	for k := -12; k <= 12; k++ {
		shock := float64(k) / 3
		next := s.government(min(max(g.expectedNode(node)+shock*g.SigmaZ/g.spacing, 0), float64(g.ZNodes-1)), 0)
		next.exclude()
		d, weight := next.decide(debt, new(Allocation)), math.Exp(-shock*shock/2)
		total += weight
		for i, x := range d.outlook {
			mean[i] += weight * x
		}
	}
	for i := range mean {
		mean[i] /= total
	}
	return mean
}
