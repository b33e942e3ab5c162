package perturb

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/internal/stationary"
)

// removeTrends takes the unit roots that all regimes share out of the states, and marks the variables that load on them.
func (p *process) removeTrends() error {
	const limit = stationary.UnitRoot * stationary.UnitRoot
	if p.ns == 0 {
		return nil
	}
	average := mat.NewDense(p.ns, p.ns, nil)
	for j, onward := range p.onward {
		average.Apply(func(k, l int, sum float64) float64 { return sum + p.share[j]*onward.At(k, l) }, average)
	}
	stable := func() bool {
		op := p.operator(2)
		op.Balance()
		yes, _ := below(op, limit)
		return yes
	}
	if len(p.Rules) > 1 && stable() {
		return nil
	}
	parts, ok := stationary.Split(average, stationary.UnitRoot)
	p.trends = parts.Trends
	for j, onward := range p.onward {
		for l := range p.nz {
			onward.SetCol(l, append(p.stationaryPart(mat.Col(nil, l, onward)[:p.ns]), mat.Col(nil, l, onward)[p.ns:]...))
		}
		for k := range p.ns {
			ok = ok && !p.loads(onward.RawRowView(k), 1)
		}
		for v, row := range p.Rules[j].First {
			p.trending[v] = p.trending[v] || p.loads(row, 0)
		}
	}
	if !ok || len(p.Rules) > 1 && !stable() {
		return fmt.Errorf("%w: the regimes do not share their unit roots, or the solution is not stable under the true probabilities", ErrNoMoments)
	}
	return nil
}

// stationaryPart projects the trends out of the states x, in place.
func (p *process) stationaryPart(x []float64) []float64 {
	for _, trend := range p.directions() {
		floats.AddScaled(x, -floats.Dot(x, trend), trend)
	}
	return x
}

func (p *process) directions() (all [][]float64) {
	for k := 0; p.trends != nil && k < p.trends.RawMatrix().Cols; k++ {
		all = append(all, mat.Col(nil, k, p.trends))
	}
	return all
}

// loads reports whether coefficients on z respond to a trend by more than rounding, at their own size or at size.
func (p *process) loads(row []float64, size float64) bool {
	noise := max(1e-8*max(floats.Norm(row[:p.ns], 2), size), 1e-12)
	return slices.ContainsFunc(p.directions(), func(trend []float64) bool { return math.Abs(floats.Dot(row[:p.ns], trend)) > noise })
}

// markCurvedTrends marks the variables whose second order involves a trend. If a stationary state's does, all are marked.
func (p *process) markCurvedTrends() {
	if p.trends == nil {
		return
	}
	curved := make([]bool, len(p.trending))
	for _, r := range p.Rules {
		for v, x := range r.Second {
			for row := range slices.Chunk(x, p.nz) {
				curved[v] = curved[v] || p.loads(row, floats.Norm(x, 2))
			}
		}
	}
	spreads := false
	for k, v := range p.States {
		unit := make([]float64, p.ns)
		unit[k] = 1
		spreads = spreads || curved[v] && floats.Norm(p.stationaryPart(unit), 2) > 1e-8
	}
	for v := range curved {
		p.trending[v] = p.trending[v] || curved[v] || spreads
	}
}
