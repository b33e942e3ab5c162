package mcmc

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/lastro/lastro/mcmc/internal/dense"
)

// forces returns, for each draw, the gradient of the log density in the space's coordinates z.
func (s space) forces(z [][]float64, draws []visit) [][]float64 {
	forces := make([][]float64, len(draws))
	for r, v := range draws {
		forces[r] = make([]float64, len(s.Free))
		for j, i := range s.Free {
			_, logSlope := s.Margins[j].parameter(z[r][j])
			forces[r][j] = s.Margins[j].pull(z[r][j], logSlope, v.Gradient[i])
		}
	}
	return forces
}

// match moves the component to the normal density whose gradients are nearest to the forces at the draws z,
// which are worth about effective independent ones. Its covariance Σ solves Σ Cov(force) Σ = Cov(z). For a normal
// target that is exact once the draws outnumber the parameters, where Cov(z) alone needs many times more.
func (c *component) match(z, forces [][]float64, effective float64) {
	n := len(c.Mean)
	weight := effective / (effective + 5)
	mean, spread := dense.Moments(z)
	_, stiffness := dense.Moments(forces)
	blend(spread, c.Covariance, 1-weight)
	blend(stiffness, dense.Inverse(positiveFactor(c.Covariance, n), n), 1-weight)

	// With Cov(z) = L L', Σ = L (L' Cov(force) L)^-½ L'.
	l := mat.NewTriDense(n, mat.Lower, positiveFactor(spread, n))
	var inner, root mat.Dense
	inner.Product(l.T(), mat.NewDense(n, n, stiffness), l)
	var eigen mat.EigenSym
	if !finite(mat.Sum(&inner)) || !eigen.Factorize(mat.NewSymDense(n, inner.RawMatrix().Data), true) {
		return
	}
	eigen.VectorsTo(&inner)
	values := eigen.Values(nil)
	// One draw on a cliff must not shrink the density to a point.
	inner.Apply(func(_, j int, v float64) float64 { return v * math.Pow(min(max(values[j], 0.25), 400), -0.25) }, &inner)
	root.Mul(l, &inner)
	inner.Mul(&root, root.T())
	c.Covariance = inner.RawMatrix().Data
	blend(c.Mean, mean, weight)
}
